"""Gait analysis from wearable sensors, for research and teaching.

>>> import gaitlab as gl
>>> walk = gl.analyze(gl.simulate.walk(cadence_spm=100))
>>> round(walk.summary["cadence_spm"])
100
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gaitlab.version import __version__ as __version__

if TYPE_CHECKING:
    from gaitlab.errors import GaitError
    from gaitlab.events.phases import gait_phases
    from gaitlab.io import read
    from gaitlab.measures.golden import golden_ratios
    from gaitlab.measures.harmonic import harmonic_ratio
    from gaitlab.measures.slope import harmonic_slope
    from gaitlab.recording import Recording
    from gaitlab.walk import StrideEdits, Walk, analyze, compare_walks

__all__ = [
    "GaitError",
    "Recording",
    "StrideEdits",
    "Walk",
    "analyze",
    "compare_walks",
    "gait_phases",
    "golden_ratios",
    "harmonic_ratio",
    "harmonic_slope",
    "read",
]

# Names load on first use, so that `import gaitlab` and `gaitlab --help` start at once.
_HOMES = {
    "GaitError": "errors",
    "Recording": "recording",
    "StrideEdits": "walk",
    "Walk": "walk",
    "analyze": "walk",
    "compare_walks": "walk",
    "gait_phases": "events.phases",
    "golden_ratios": "measures.golden",
    "harmonic_ratio": "measures.harmonic",
    "harmonic_slope": "measures.slope",
    "read": "io",
}
_MODULES = (
    "cohort",
    "datasets",
    "exercises",
    "measures",
    "plots",
    "published",
    "reference",
    "simulate",
    "site",
    "survey",
    "widgets",
)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"gaitlab.{_HOMES[name]}"), name)
    if name in _MODULES:
        return import_module(f"gaitlab.{name}")
    raise AttributeError(f"module 'gaitlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES, "__version__"])
