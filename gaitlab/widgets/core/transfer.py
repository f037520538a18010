"""Files to and from the browser. Both stay in memory, so a file's name never chooses a path."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import anywidget
from traitlets import Unicode

from gaitlab.errors import GaitError
from gaitlab.widgets.core.bridge import browser_code

LARGEST_UPLOAD = 200 * 2**20

Attempt = Callable[[], AbstractContextManager[None]]


class _FileButton(anywidget.AnyWidget):
    """A button whose every request gets one reply. `attempt` shows a refusal in the owner."""

    _esm = browser_code("download.js", "transfer.js")
    description = Unicode().tag(sync=True)
    direction = Unicode().tag(sync=True)

    def __init__(self, description: str, attempt: Attempt) -> None:
        super().__init__(description=description, direction=type(self).__name__.lower())
        self._attempt = attempt
        self.on_msg(self._receive)

    def _receive(self, _widget: Any, message: str, buffers: list[Any]) -> None:
        content = json.loads(message)
        reply: dict[str, Any] = {"ok": False}
        payload: list[bytes] = []
        try:
            with self._attempt():
                name, payload = self._answer(content, buffers)
                reply = {"ok": True, "name": name}
        finally:
            self.send(json.dumps({"view": content["view"], **reply}), payload)

    def _answer(self, content: dict[str, Any], buffers: list[Any]) -> tuple[str, list[bytes]]:
        raise NotImplementedError


class Upload(_FileButton):
    """Takes a file in pieces, since Jupyter drops a message over 10 MiB without a word."""

    def __init__(
        self, description: str, attempt: Attempt, arrived: Callable[[str, bytes], None]
    ) -> None:
        super().__init__(description, attempt)
        self._arrived = arrived
        self._view = ""
        self._data = bytearray()

    def _answer(self, content: dict[str, Any], buffers: list[Any]) -> tuple[str, list[bytes]]:
        name, size = str(content["name"]), content["size"]
        if size > LARGEST_UPLOAD:
            raise GaitError(
                f"{name} is {size / 2**20:.0f} MB, and an upload can be {LARGEST_UPLOAD >> 20} MB. "
                "Put the file where the notebook runs and type its path.",
                code="past-limit",
            )
        if content.get("unreadable"):
            raise GaitError(
                f"The browser could not read {name}. Check that it is a saved file.",
                code="file-unreadable",
            )
        if content["offset"] == 0:
            self._view, self._data = content["view"], bytearray()
        elif (content["view"], content["offset"]) != (self._view, len(self._data)):
            raise GaitError(
                f"The upload of {name} was interrupted. Choose the file again.", code="file-damaged"
            )
        self._data += b"".join(buffers)
        if len(self._data) >= size:
            data, self._data = bytes(self._data), bytearray()
            self._arrived(name, data)
        return name, []


class Download(_FileButton):
    """Saves what `make` returns, a file name and its content, through the browser."""

    def __init__(
        self, description: str, attempt: Attempt, make: Callable[[], tuple[str, bytes]]
    ) -> None:
        super().__init__(description, attempt)
        self._make = make

    def _answer(self, content: dict[str, Any], buffers: list[Any]) -> tuple[str, list[bytes]]:
        name, data = self._make()
        return name, [data]


class Copy(Download):
    """Puts the text that `make` returns on the clipboard."""
