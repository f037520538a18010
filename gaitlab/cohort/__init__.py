"""Many recordings into a study's tables, and statistics with the person as the unit."""

from gaitlab.cohort.batch import analyze
from gaitlab.cohort.effects import holm
from gaitlab.cohort.persons import people
from gaitlab.cohort.result import Cohort, load
from gaitlab.cohort.statistics import change, compare, correlate, threshold_errors
from gaitlab.cohort.tables import table_bytes, write_table

__all__ = [
    "Cohort",
    "analyze",
    "change",
    "compare",
    "correlate",
    "holm",
    "load",
    "people",
    "table_bytes",
    "threshold_errors",
    "write_table",
]
