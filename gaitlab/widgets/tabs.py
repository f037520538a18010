"""Every method's widget on one walk, a tab each. A tab costs nothing until it is opened."""

from collections.abc import Mapping

import ipywidgets as ipw

from gaitlab.walk import Walk
from gaitlab.widgets.core.controls import show_if
from gaitlab.widgets.core.shared_state import WalkExplorer
from gaitlab.widgets.golden import GoldenRatioExplorer
from gaitlab.widgets.harmonic import HarmonicExplorer
from gaitlab.widgets.phase import PhaseExplorer
from gaitlab.widgets.picker import StridePicker
from gaitlab.widgets.rms import RmsExplorer
from gaitlab.widgets.slope import SlopeFitter
from gaitlab.widgets.spectrum import SpectrumExplorer

METHODS = {
    "Strides": StridePicker,
    "Harmonics": HarmonicExplorer,
    "Phase": PhaseExplorer,
    "Spectrum": SpectrumExplorer,
    "RMS": RmsExplorer,
    "Slope": SlopeFitter,
    "Golden ratio": GoldenRatioExplorer,
}


def methods_for(walk: Walk) -> dict[str, str]:
    """The pages that are worth offering for a walk, by their captions. Phase only teaches."""
    offered = {
        "Harmonic ratio": "Harmonics",
        "Spectrum": "Spectrum",
        "RMS ratio": "RMS",
        "Slope": "Slope",
    }
    return offered | {"Golden ratio": "Golden ratio"} if walk.inputs.legs else offered


class Pages(ipw.VBox):
    """Shows one page at a time: a given one, or a method's widget linked to `leader`."""

    def __init__(self, leader: WalkExplorer, given: Mapping[str, ipw.Widget]) -> None:
        super().__init__()
        self._leader = leader
        self.made = dict(given)

    def page(self, name: str) -> ipw.Widget:
        if name not in self.made:
            self.made[name] = METHODS[name](self._leader)
            self.made[name]._asleep = True
            self.made[name]._nest(self._leader._walk_wording)
            # The leader's heading names the walk and its warnings, unless it is a page itself.
            if self._leader not in self.made.values():
                show_if(self.made[name]._heading, False)
        return self.made[name]

    def turn_to(self, name: str) -> None:
        shown = self.page(name)
        for page in self.made.values():
            if isinstance(page, WalkExplorer):
                page._asleep = page is not shown
        if isinstance(shown, WalkExplorer):
            shown._catch_up()
        self.children = [shown]
