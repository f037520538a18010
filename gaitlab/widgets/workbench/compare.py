"""The Workbench's Compare tab: its open walks side by side, with a way to name and close each."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as ipw

from gaitlab.errors import GaitError
from gaitlab.session import Session
from gaitlab.walk import Walk
from gaitlab.widgets.comparison import WalkComparison
from gaitlab.widgets.core.base import Wiring
from gaitlab.widgets.core.controls import page, row, show_if, text_box
from gaitlab.widgets.workbench.fields import SETUP


class ComparePage(ipw.VBox):
    """`walks` gives the walks as they are shown, and `switch_to` puts another on show by its key.

    The comparison is made when the tab is first opened.
    """

    def __init__(
        self,
        session: Session,
        wiring: Wiring,
        walks: Callable[[], dict[str, Walk]],
        switch_to: Callable[[str], None],
    ) -> None:
        self._session, self._wiring = session, wiring
        self._walks, self._switch_to = walks, switch_to
        self._refusal = page()
        self.made: dict[str, Any] = {"refusal": self._refusal}
        name = text_box("Call this walk", "both shoes", 170)
        name.continuous_update = False
        wiring.bind(name, self._rename, lambda: session.current.name)
        self._close = wiring.button("Close this walk", self._close_walk)
        self._controls = row(name, self._close).add_class("gl-live-only")
        super().__init__([self._controls])

    def comparison(self) -> WalkComparison:
        walks = self._walks()
        if "comparison" not in self.made:
            self.made["comparison"] = WalkComparison(walks).add_class("gl-nested")
            self.made["comparison"]._nest(SETUP)
        elif self.made["comparison"].walks != walks:
            self.made["comparison"].walks = walks
        return self.made["comparison"]

    def update(self) -> None:
        """A walk that cannot be compared, such as a kept file that has moved, is named here."""
        show_if(self._controls, not self._session.is_placeholder)
        self._close.disabled = len(self._session.open) < 2
        try:
            shown = self.comparison()
        except GaitError as error:
            self._refusal.value = escape(SETUP.of(error.note))
            shown = self._refusal
        self.children = [self._controls, shown]

    def _rename(self, name: str) -> None:
        self._session.rename(name.strip())
        self._wiring.redraw()

    def _close_walk(self) -> None:
        key = self._session.current.key
        others = [other for other in self._session.open if other != key]
        self._switch_to(others[-1])
        self._session.close(key)
        self._wiring.redraw()
