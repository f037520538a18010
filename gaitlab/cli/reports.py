"""`--report`: a page for each walk, written as it is finished, and never over another file."""

import os
import re
from functools import partial
from itertools import count
from pathlib import Path

from gaitlab.cohort.outcomes import Outcome
from gaitlab.cohort.storage import REPORTS
from gaitlab.cohort.tabulating import short_names
from gaitlab.cohort.tasks import Task
from gaitlab.errors import GaitError
from gaitlab.files import holds, write


class Reports:
    """Ask the tasks for their pages, and write each when called with it.

    One walk's page goes beside the results `out`, or where it is `named`. Several get a folder.
    """

    def __init__(self, tasks: list[Task], out: Path, named: list[str], *, overwrite: bool) -> None:
        if len(named) > 1 or (named and len(tasks) > 1):
            raise GaitError(
                "Each recording gets a report of its own. Pass --report with no name.",
                code="conflicting-options",
            )
        if tasks[0].options.get("recipe") == "published":
            raise GaitError(
                "The published recipe finds no strides to draw. Leave out --report.",
                code="conflicting-options",
            )
        from gaitlab.plots.report import page

        for task in tasks:
            task.draw = partial(page, wording=task.wording)
        self._names = dict(zip((task.file for task in tasks), short_names(tasks), strict=True))
        self._alone = Path(os.path.expanduser(named[0])) if named else out.with_suffix(REPORTS[0])
        self._folder = out.with_suffix(REPORTS[1])
        self._overwrite = overwrite
        self._written: list[Path] = []

    def __call__(self, task: Task, outcome: Outcome) -> None:
        if not outcome.page:
            return
        content, outcome.page = outcome.page.encode(errors="replace"), ""
        wanted = self._alone
        if len(self._names) > 1 or outcome.part:
            name = re.sub(r"[^\w.-]+", "_", f"{self._names[task.file]} {outcome.part}".strip())
            wanted = self._folder / f"{name[-60:].lstrip('._')}.html"
        others = (
            wanted.with_name(re.sub(r"(?=\.)", f"-{i}", wanted.name, count=1)) for i in count(2)
        )
        path = wanted
        while not self._is_free(path, content):
            path = next(others)
        self._written.append(write(path, content, overwrite=self._overwrite))

    def summary(self) -> list[str]:
        if len(self._written) > 1:
            return [f"Wrote {len(self._written)} reports in {self._folder}."]
        return [f"Wrote the report {path}." for path in self._written]

    def _is_free(self, path: Path, content: bytes) -> bool:
        if not os.path.lexists(path) or holds(path, content):
            return True
        # Two walks' names can come to one file's, above all where case makes no difference.
        return self._overwrite and path.is_file() and not any(map(path.samefile, self._written))
