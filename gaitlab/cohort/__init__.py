"""Many recordings into a study's tables, and statistics with the person as the unit.

`batch` leads: `finding` and `sheet` make `tasks`, `workers` turn them into `outcomes`, which the
`journal` keeps until the end, and `tabulating` makes those the `result`, for `display` and
`storage`. The statistics come from `gaitlab.stats`, and `write_up` words them for a paper.
"""

from gaitlab.cohort.batch import analyze
from gaitlab.cohort.result import Cohort, load
from gaitlab.cohort.write_up import methods_text, paper_table
from gaitlab.spreadsheets import table_bytes, write_table
from gaitlab.stats import change, compare, correlate, holm, people, reliability, threshold_errors

__all__ = [
    "Cohort",
    "analyze",
    "change",
    "compare",
    "correlate",
    "holm",
    "load",
    "methods_text",
    "paper_table",
    "people",
    "reliability",
    "table_bytes",
    "threshold_errors",
    "write_table",
]
