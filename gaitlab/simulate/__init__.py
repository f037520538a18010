"""Seeded, simulated walks with known answers. They prove arithmetic, and nothing about people."""

from gaitlab.simulate.files import save
from gaitlab.simulate.treadmill import treadmill_cohort
from gaitlab.simulate.walker import tilted, walk

__all__ = ["save", "tilted", "treadmill_cohort", "walk"]
