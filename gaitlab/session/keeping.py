"""Kept walks: a JSON file for each in a folder, beside a copy of whatever was uploaded."""

import json
import os
import re
from pathlib import Path
from typing import Any

from gaitlab import files
from gaitlab.errors import GaitError
from gaitlab.opening import Uploaded
from gaitlab.recording import Recording
from gaitlab.session.open_walk import STRETCH, OpenWalk, analysed, key_of, read_trunk
from gaitlab.walk import StrideEdits, Walk

_FORMAT, _VERSION = "gaitlab-workbench-walk", 1
_ENDING = ".walk.json"
_IN_MEMORY = Recording | Walk  # which only the code that made them can bring back


class Folder:
    """`problem` says why something could not be kept or brought back, or is ""."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.problem = ""
        self._files: dict[str, Path] = {}

    def read(self) -> list[tuple[OpenWalk, StrideEdits]]:
        """Every walk here with its edits, in the order in which they were added."""
        found = []
        for file in sorted(self.path.glob(f"*{_ENDING}")):
            try:
                opened, edits = self._read(file)
            except (KeyError, OSError, TypeError, ValueError) as error:
                self.problem = (
                    f"The walk kept in {file} cannot be reopened ({error}). Open it again."
                )
                continue
            self._files[opened.key] = file
            found.append((opened, edits))
        return sorted(found, key=lambda pair: pair[0].added_at)

    def write(self, opened: OpenWalk, edits: StrideEdits) -> None:
        if opened.source is None or isinstance(opened.source, _IN_MEMORY):
            return
        content = {
            "format": _FORMAT,
            "version": _VERSION,
            "name": opened.name,
            "source": opened.source,
            "lasting": opened.lasting,
            "added_at": opened.added_at,
            "opened_at": opened.opened_at,
            "options": {k: v for k, v in opened.options.items() if not isinstance(v, _IN_MEMORY)},
            "edits": json.loads(edits.to_json()),
        }
        file = self._files.get(opened.key, self.path / f"{opened.key}{_ENDING}")
        try:
            text = json.dumps(content, indent=1, default=self._stored)
            files.write(file, text.encode(), overwrite=True)
        except GaitError as error:
            self.problem = f"{opened.name} is open, but could not be kept. {error}"

    def _stored(self, value: Any) -> Any:
        """An upload as the name of its copy, which no character of its own name can lead astray."""
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if not isinstance(value, Uploaded):
            return list(value)
        copy = f"{value.digest}-" + re.sub(r"[^\w.-]+", "-", value.name, flags=re.ASCII)[-60:]
        if not (self.path / copy).exists():
            files.write(self.path / copy, value.data)
        return {"upload": value.name, "copy": copy}

    def _restored(self, value: Any) -> Any:
        if isinstance(value, dict) and value.keys() == {"upload", "copy"}:
            return Uploaded(value["upload"], (self.path / Path(value["copy"]).name).read_bytes())
        return value

    def _read(self, file: Path) -> tuple[OpenWalk, StrideEdits]:
        content = json.loads(file.read_bytes())
        if content["format"] != _FORMAT or content["version"] > _VERSION:
            raise ValueError("a later gaitlab wrote it")
        edits = StrideEdits.from_json(json.dumps(content["edits"]))
        filed_under = file.name.removesuffix(_ENDING)
        try:
            source = self._restored(content["source"])
            options = {k: self._restored(v) for k, v in dict(content["options"]).items()}
        except OSError:
            if content["lasting"]:
                raise
            # The copy of a closed walk may be deleted. Its edits wait for another upload.
            return OpenWalk(filed_under, str(content["name"]), None, {}), edits

        opened = OpenWalk(key_of(source, options), str(content["name"]), source, options)
        opened.lasting = bool(content["lasting"])
        opened.added_at = float(content["added_at"])
        opened.opened_at = float(content["opened_at"])
        # 0.2.0 filed a walk by its stretch alone, whatever its sensor and columns.
        by_stretch = key_of(source, {k: v for k, v in options.items() if k in STRETCH})
        if filed_under in (opened.key, by_stretch):
            return opened, edits
        if opened.lasting:  # its file was moved or changed, so the edits must prove that they fit
            opened.walk = analysed(source, read_trunk(source, options), options, edits)
        else:
            opened.key = filed_under
        return opened, edits
