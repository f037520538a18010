"""The Workbench's Setup tab: what was detected, and a draft of corrections to it."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import ipywidgets as ipw

from gaitlab.opening import LEGS, Source, is_file, name_of
from gaitlab.options import OPTIONS, Stage
from gaitlab.session.open_walk import SETTINGS
from gaitlab.widgets.core.base import Wiring
from gaitlab.widgets.core.controls import hint, page, row
from gaitlab.widgets.workbench.fields import SETUP, field_for


class SetupForm(ipw.VBox):
    """A field for each option. `source` is the open one, or one that was refused since.

    The fields stay as typed when a file is refused, since it may need several corrections.
    """

    def __init__(self, wiring: Wiring, apply: Callable[[], None]) -> None:
        self.source: Source = None
        self.fields = {name: field_for(OPTIONS[name], wiring, apply) for name in SETTINGS}
        self._about, self._notes = hint(), page()
        by_stage: dict[Stage, list[ipw.Widget]] = {stage: [] for stage in Stage}
        for name, field in self.fields.items():
            stage = Stage.READ_LEGS if name in LEGS else field.option.stage
            by_stage[stage] += field.controls
        rows = [row(*controls).add_class("gl-fields") for controls in by_stage.values()]
        button = wiring.button("Apply", apply).add_class("mod-active")
        super().__init__([self._about, *rows, row(button), self._notes])

    def fill(self, source: Source, options: Mapping[str, Any]) -> None:
        """Start a draft for this source from these options."""
        self.source = source
        self._about.value = f"Correct how <b>{escape(name_of(source))}</b> is read."
        for name, field in self.fields.items():
            field.show(options.get(name))
            if field.option.stage is Stage.READ:
                for control in field.controls:
                    control.disabled = not is_file(source)

    def options(self) -> dict[str, Any]:
        """The draft, with None for each option that is left to detection."""
        return {name: field.value() for name, field in self.fields.items()}

    def tell(self, notes: list[Any], how_long_it_lasts: str) -> None:
        """Show what was detected, assumed and repaired."""
        items = "".join(f"<li>{escape(SETUP.of(note))}</li>" for note in notes)
        self._notes.value = (
            f"<p>{escape(how_long_it_lasts)}</p>"
            f'<b>What was detected</b><ul class="gl-notes">{items}</ul>'
        )
