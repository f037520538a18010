"""Find a table's clock, work out what it counts, and time the rows by it."""

import re
from dataclasses import dataclass, field

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.io import stamps, units
from gaitlab.io.names import clock_role, triples, words
from gaitlab.io.repair import Rows, repair, unwrap, usual_step
from gaitlab.io.table import Table, count, to_numbers
from gaitlab.io.ticks import judge_unit
from gaitlab.recording import Array, measured_rate_hz


@dataclass
class Clock:
    """When the kept `rows` of a table (None for all) were sampled: `origin_s` + `time_s`."""

    time_s: Array
    rows: Rows | None
    origin_s: float = 0.0
    unit: str | None = None
    rate_hz: float | None = None
    first_packet: int | None = None
    notes: list[str] = field(default_factory=list)


def clock_columns(table: Table, signal: int) -> tuple[int | None, int | None]:
    """The columns that hold the stamps and the packet counter for the column `signal`."""
    axes = {column for triple in triples(tuple(table.names)) for column in triple.columns}
    times: list[tuple[tuple[bool, float, int, int], int]] = []
    counter = None
    # Where each sensor has a clock of its own, that is the last one before its columns.
    own_axes = next((t.columns for t in triples(tuple(table.names)) if signal in t.columns), ())
    for index, name in enumerate(table.names):
        role, unit = ("", None) if index in axes else clock_role(name)
        if not role and (index in axes or index > 1):
            continue
        head = table.column(index).iloc[:400]
        is_text = stamps.looks_like_stamps(head)
        ticks = stamps.to_seconds(head)[0] if is_text else to_numbers(head, table.decimal)
        steps = np.diff(ticks[np.isfinite(ticks)])
        rising = max(np.mean(steps > 0), np.mean(steps < 0)) if len(steps) else 0.0
        if not role and not is_text:  # a leading column of any name, if it does nothing but rise
            if rising < 0.2 or np.mean(steps < 0) > 0.02:
                continue
            role = "counter" if np.median(steps) == 1 and rising > 0.9 else "time"
        if role == "counter" and not is_text and not _is_index_of_seconds(steps):
            is_whole = rising > 0.9 and not np.any(steps % 1)
            if is_whole and table.device.counts_samples and (counter is None or name):
                counter = index
        elif len(steps) and re.search(table.device.clock, words(name)):
            trust = 0 if unit else 1 if is_text else 2 if clock_role(name)[0] else 3
            between = sum(index < c < signal or signal < c < index for c in axes - {*own_axes})
            doubt = 0.0 if rising > 0.8 else 1 - rising
            times.append(((trust == 3, doubt, between + 3 * (index > signal), trust), index))
    return (min(times)[1] if times else None), counter


def _is_index_of_seconds(steps: Array) -> bool:
    # Steps of 0.001 are row numbers such as 1.001 and 1.002, with a point between the thousands.
    return bool(len(steps) and 0.0011 < np.median(steps) < 1)


def time_rows(
    table: Table,
    values: Array,
    columns: tuple[int | None, int | None],
    *,
    rate_hz: float | None,
    unit: str | None,
) -> Clock:
    """Time the rows in which `values` are complete. `rate_hz` and `unit` are the user's."""
    rows = None
    if not -1e9 < values.min(initial=0) <= values.max(initial=0) < 1e9:
        rows = np.flatnonzero((np.abs(values) < 1e9).all(axis=1))
    kept = values if rows is None else values[rows]
    if len(kept) < 2:
        raise GaitError(
            "The file is empty of samples: fewer than two rows have a number for each of x, y "
            "and z (the rest are blank, NaN or text). Record and export again."
        )
    time, counter = columns
    clock, refusal = None, None
    if time is not None:
        try:
            clock = _by_stamps(table, time, rows, kept, rate_hz, unit)
        except GaitError as error:
            refusal = error
    if clock is None:
        stated_hz, source = _rate(table, rate_hz)
        if stated_hz is None:
            raise refusal or GaitError(
                "The file has no clock and states no rate. Pass sampling_rate_hz=."
                + table.device.hint
            )
        clock = _by_count(table, counter, rows, kept, stated_hz, is_given=rate_hz is not None)
        clock.notes.insert(0, f"The rate is {stated_hz:.6g} Hz, {source}.")
        if refusal and counter is None:
            clock.notes.append("The stamps were of no use, so the rows are spaced evenly.")
    if rows is not None:
        clock.rows = rows if clock.rows is None else rows[clock.rows]
        lost = count(len(values) - len(rows), "row")
        clock.notes.append(f"{lost} with missing values had to be left out as a gap.")
    if len(clock.time_s) < 2:
        raise GaitError("Fewer than two rows have a usable stamp. Pass sampling_rate_hz=.")
    return clock


def _ticks(table: Table, index: int, rows: Rows | None, notes: list[str]) -> tuple[Array, float]:
    """A column of numbers, counted from its first and through any overflow, and that first."""
    column = table.column(index)
    if column.dtype == np.int64:  # nanoseconds since 1970 have more digits than a float
        whole = column.to_numpy() if rows is None else column.to_numpy()[rows]
        ticks, origin = (whole - whole[0]).astype(np.float64), float(whole[0])
        return unwrap(ticks, ticks.max() + origin, notes), origin
    ticks = table.numbers(index) if rows is None else table.numbers(index)[rows]
    known = np.abs(ticks) < 1e20
    origin = float(ticks[known.argmax()]) if known.any() else 0.0
    ticks = ticks - origin
    if known.all():
        return unwrap(ticks, ticks.max() + origin, notes), origin
    if known.any():
        ticks[known] = unwrap(ticks[known], ticks[known].max() + origin, notes)
    return np.where(known, ticks, np.nan), origin


def _step(ticks: Array, name: str) -> float:
    known = ticks[np.isfinite(ticks)] if np.isnan(ticks.min()) else ticks
    step = usual_step(known) * len(known) / len(ticks) if len(known) > 1 else 0.0
    if not step > 1e-15:
        raise GaitError(f"The stamps in {name!r} do not advance. Pass sampling_rate_hz=.")
    return step


def _by_stamps(
    table: Table,
    index: int,
    rows: Rows | None,
    values: Array,
    rate_hz: float | None,
    unit: str | None,
) -> Clock:
    name, column = table.names[index][:60], table.column(index)
    notes: list[str] = []
    if stamps.looks_like_stamps(column):
        ticks, origin = stamps.to_seconds(column if rows is None else column.iloc[rows])
        _step(ticks, name)
        unit, reason = "s", "which holds clock times"
    else:
        ticks, origin = _ticks(table, index, rows, notes)
        step = _step(ticks, name)
        if unit:
            reason = f"in {unit} as given"
        elif unit := clock_role(table.names[index])[1]:
            reason = f"in {unit} as the file states"
        else:
            stated_hz = rate_hz or table.rate_hz
            unit, why = judge_unit(name, step, origin, values, stated_hz, table.device.time_unit)
            reason = f"taken to count {unit} because {why}"
    size = units.size(unit, "time")
    time_s, kept = repair(ticks if size == 1 else ticks * size, values, notes)
    if len(time_s) < 2 or time_s[-1] <= time_s[0]:
        raise GaitError(f"The stamps in {name!r} do not advance. Pass sampling_rate_hz=.")
    measured = measured_rate_hz(np.diff(time_s))
    if "/" in unit and (stated_hz := rate_hz or table.rate_hz):  # ticks of the device's own
        time_s, measured = time_s * (measured / stated_hz), stated_hz
    if not 1e-6 < measured < 1e5:
        raise GaitError(
            f"The stamps in {name!r} give a rate of {measured:.3g} Hz, which no sensor has. "
            "Pass time_unit= or sampling_rate_hz=."
        )
    source = (
        "the device's stamps" if table.device.is_binary else f"{_called(table, index)}, {reason}"
    )
    notes.insert(0, f"The rate is {measured:.4g} Hz, measured from {source}.")
    if table.rate_hz and abs(measured / table.rate_hz - 1) > 0.05:
        notes.append(f"The file states {table.rate_hz:g} Hz, but its stamps were trusted.")
    return Clock(time_s, kept, origin * size, unit, measured, notes=notes)


def _called(table: Table, index: int) -> str:
    return f"column {table.names[index][:60]!r}" if table.named else table.names[index]


def _rate(table: Table, given_hz: float | None) -> tuple[float | None, str]:
    """The rate of a table without stamps, and where it comes from."""
    if given_hz:
        return given_hz, "as given"
    in_column = "|".join(table.distinct("sampling_rate_hz", "sampling_rate", "sample_rate", "fs"))
    if table.rate_hz or re.fullmatch(r"[1-9]\d{0,4}(\.\d+)?", in_column):
        return table.rate_hz or float(in_column), "as the file states"
    # Xsens gives each sample's change of velocity too: acceleration times the interval.
    found = {triple.kind: triple.columns for triple in reversed(triples(tuple(table.names)))}
    if "acc" in found and "increment" in found:
        acc, change = (
            np.linalg.norm([table.numbers(c)[:2000] for c in found[kind]], axis=0)
            for kind in ("acc", "increment")
        )
        ratios = (acc / change)[(acc > 0) & (change > 0)]
        low, rate, high = np.percentile(ratios, [25, 50, 75]) if len(ratios) else (0, 0, 0)
        if 1 < rate < 5000 and high - low < 0.01 * rate:
            rate = round(rate) if abs(rate - round(rate)) < 0.002 * rate else rate
            return float(rate), "worked out from the velocity increments beside the acceleration"
    return None, ""


def _by_count(
    table: Table,
    counter: int | None,
    rows: Rows | None,
    values: Array,
    rate_hz: float,
    *,
    is_given: bool,
) -> Clock:
    if counter is None:
        number = np.arange(len(values)) if rows is None else rows
        return Clock(number / rate_hz, None, rate_hz=rate_hz)
    notes: list[str] = []
    packets, first = _ticks(table, counter, rows, notes)
    _step(packets, table.names[counter])
    steps = np.abs(np.diff(packets[np.isfinite(packets)]))
    every = float(np.percentile(steps[steps > 0], 25, method="lower"))
    if is_given:  # the user's rate is that of the rows, a device's that of its packets
        packets /= every
    time_s, kept = packets / rate_hz, None
    if not np.diff(packets).min() > 0:
        time_s, kept = repair(time_s, values, notes)
    rate_hz = rate_hz if is_given else rate_hz / every
    dropped = int(np.sum(np.maximum(np.rint(np.diff(time_s) * rate_hz) - 1, 0)))
    if dropped:
        notes.append(
            f"The counter shows {count(dropped, 'dropped packet')}. The rest keep their time."
        )
    return Clock(time_s, kept, rate_hz=rate_hz, first_packet=int(first), notes=notes)
