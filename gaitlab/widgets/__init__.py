"""Jupyter widgets that show why each number is what it is.

Each works with no argument, on a simulated walk. Its settings are traits, and `.result` is what
it shows. Pass one widget to another to link them.
"""

from gaitlab.widgets.builder import HarmonicBuilder
from gaitlab.widgets.cohort import CohortExplorer
from gaitlab.widgets.comparison import WalkComparison
from gaitlab.widgets.figures import show
from gaitlab.widgets.golden import GoldenRatioExplorer
from gaitlab.widgets.harmonic import HarmonicExplorer
from gaitlab.widgets.phase import PhaseExplorer
from gaitlab.widgets.picker import StridePicker
from gaitlab.widgets.rms import RmsExplorer
from gaitlab.widgets.slope import SlopeFitter
from gaitlab.widgets.spectrum import SpectrumExplorer
from gaitlab.widgets.walker import Walker
from gaitlab.widgets.workbench import Workbench

__all__ = [
    "CohortExplorer",
    "GoldenRatioExplorer",
    "HarmonicBuilder",
    "HarmonicExplorer",
    "PhaseExplorer",
    "RmsExplorer",
    "SlopeFitter",
    "SpectrumExplorer",
    "StridePicker",
    "WalkComparison",
    "Walker",
    "Workbench",
    "show",
]
