"""Which column is a signal's clock. A clock belongs to the columns beside it."""

import re

import numpy as np

from gaitlab.io import dates
from gaitlab.io.names import clock_role, kind_of, triples, words
from gaitlab.io.streams.evidence import only_rises
from gaitlab.io.table import Table, to_numbers
from gaitlab.recording import Array

# How far a column is trusted to be a clock, the surest first.
_STATES_UNIT, _HOLDS_DATES, _IS_NAMED, _HOLDS_INTERVALS, _ONLY_RISES = range(5)


def clock_columns(table: Table, signal: int) -> tuple[int | None, int | None]:
    """The columns that hold the stamps and the packet counter for the column `signal`."""
    found = triples(tuple(table.names))
    axes = {column for triple in found for column in triple.columns}
    others = axes - {*next((t.columns for t in found if signal in t.columns), ())}
    clocks: dict[int, tuple[int, float]] = {}
    counter = None
    for index, name in enumerate(table.names):
        role, unit = clock_role(name)
        # A column of any name may be a clock if it leads, or if it ends a table without names.
        is_last = index >= max(3, len(table.names) - 2) and not table.named and not clocks
        if index in axes or not (role or index <= 1 or is_last):
            continue
        head = table.column(index).iloc[:400]
        is_text = dates.looks_like_stamps(head)
        ticks = dates.to_seconds(head)[0] if is_text else to_numbers(head, table.decimal)
        ticks = ticks[np.isfinite(ticks)]
        if role == "interval" and (is_text or not are_intervals(ticks)):
            counts_rows = not unit and not is_text and np.median(np.diff(ticks)) == 1
            role = "counter" if counts_rows else "time"
        steps = ticks[1:] if role == "interval" else np.diff(ticks)
        rising = max(np.mean(steps > 0), np.mean(steps < 0)) if len(steps) else 0.0
        if role == "interval":
            trust = _HOLDS_INTERVALS
        elif unit:
            trust = _STATES_UNIT
        elif is_text:
            trust = _HOLDS_DATES
        else:
            trust = _IS_NAMED
        if not role and not is_text:
            if rising < (0.9 if is_last else 0.2) or np.mean(steps < 0) > 0.02:
                continue
            role = "counter" if np.median(steps) == 1 and rising > 0.9 else "time"
            trust = _ONLY_RISES
        if role == "counter" and not is_text and not _is_index_of_seconds(steps):
            is_whole = rising > 0.9 and not np.any(steps % 1)
            if is_whole and table.device.counts_samples and (counter is None or name):
                counter = index
        elif len(steps) and re.search(table.device.clock, words(name)):
            # A sensor's own stamp repeats when the rows come faster than its samples.
            enough = 0.2 if kind_of(words(name)) in ("acc", "gyro") else 0.8
            stalling = 0.0 if rising > enough else 1 - rising
            clocks[index] = trust, stalling

    def rank(index: int) -> tuple[float, ...]:
        trust, stalling = clocks[index]
        between = set(range(min(index, signal) + 1, max(index, signal))) - {*clocks}
        away = len(between & others)
        if index > signal:  # a clock usually stands before its signal
            away += 3
        return max(trust, _IS_NAMED), stalling, away, trust, len(between)

    return min(clocks, key=rank, default=None), counter


def are_intervals(values: Array) -> bool:
    """Whether a column with a name such as "timestep" is what it says, and no running clock."""
    head = values[:400]
    return not only_rises(head) and not only_rises(-head)


def _is_index_of_seconds(steps: Array) -> bool:
    # Steps of 0.001 are row numbers such as 1.001 and 1.002, with a point between the thousands.
    return bool(len(steps) and 0.0011 < np.median(steps) < 1)
