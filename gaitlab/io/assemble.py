"""Put one sensor's streams on one clock and into SI units, and say what was assumed."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.io import devices, units
from gaitlab.io.clock import Clock, clock_columns, time_rows
from gaitlab.io.names import ACCELERATIONS, clock_role, triples
from gaitlab.io.sources import Export
from gaitlab.io.streams import Stream, listing
from gaitlab.io.table import Table, count
from gaitlab.recording import GAP_S, GRAVITY_FROM, Array, G, Recording, lasting_level


@dataclass
class Assembly:
    """The user's overrides, and the notes that gather while a recording is put together."""

    export: Export
    rate_hz: float | None
    acc_unit: str | None
    gyro_unit: str | None
    time_unit: str | None
    has_gravity: bool | None
    notes: list[str] = field(default_factory=list)

    def recording(self, streams: list[Stream]) -> Recording:
        """The recording from one sensor's streams, which come in order of preference."""
        gravity, gyro = (_first(streams, kind) for kind in ("gravity", "gyro"))
        main = self._acceleration(streams, gravity) or gyro or streams[0]
        table = main.table
        clock = self._clock(main, self.time_unit)
        values = main.values if clock.rows is None else main.values[clock.rows]
        self._note_source(main, streams)
        self.notes += table.notes + clock.notes
        info: dict[str, Any] = {"device": table.device.name, "acc_unit": None, "gyro_unit": None}
        if clock.first_packet is not None:
            info["first_packet"] = clock.first_packet
        acc, turning, has_gravity = None, values if main is gyro else None, False
        if main.kind == "increment":
            values = values * (self.rate_hz or clock.rate_hz or 1)
        if main is not gyro:
            acc, info["acc_unit"], reason = self._in_si(main, values, gravity=gravity)
            self.notes.append(f"Acceleration is in {info['acc_unit']}, {reason}.")
            acc, has_gravity = self._with_gravity(main, acc, gravity, clock, info["acc_unit"])
            acc = self._android_signs(main, acc)
            turning = self._aligned(gyro, main, clock) if gyro else None
        time_s = clock.time_s
        signals = [signal for signal in (acc, turning) if signal is not None]
        if any(np.isnan(signal.min()) for signal in signals):
            whole = np.isfinite(np.hstack(signals)).all(axis=1)
            time_s, acc, turning = (x if x is None else x[whole] for x in (time_s, acc, turning))  # type: ignore[assignment]
        if gyro and turning is not None:
            turning, info["gyro_unit"], reason = self._in_si(gyro, turning, acc)
            self.notes.append(f"Angular velocity is in {info['gyro_unit']}, {reason}.")
        time_s, rate_hz = self._at_given_rate(time_s, clock)
        group = self._group(table)
        return Recording(
            acc,
            turning,
            time_s=time_s,
            sampling_rate_hz=rate_hz,
            has_gravity=has_gravity,
            name=self.export.name,
            group=group,
            simulated=any(x.lower() in ("1", "true", "yes") for x in table.distinct("simulated")),
            notes=self.export.notes + self.notes,
            info=info,
        )

    def _note_source(self, main: Stream, streams: list[Stream]) -> None:
        """Say which columns were read, where there was a choice or they are not plain."""
        is_open = main.is_guess and (main.stem or not main.table.named)
        has_rival = any(s.kind == "acc" and not s.is_linear and s is not main for s in streams)
        if is_open or has_rival or len(self.export.tables) > 1:
            what = "Angular velocity" if main.kind == "gyro" else "Acceleration"
            self.notes.append(f"{what} was taken from {main}.")
        if main.kind == "increment":
            self.notes.append("Acceleration was worked out from the velocity increments.")
        if main.stem.startswith("free") and main.table.device.name.startswith("Xsens"):
            self.notes.append(
                "FreeAcc is along the earth's axes, so forward and sideways mix when the walk "
                "turns. Export Acc too."
            )

    def _group(self, table: Table) -> str:
        labels = table.distinct("group") or table.distinct("label")
        if len(labels) > 1:
            self.notes.append("The label changes from row to row, so it was not taken as a group.")
        return labels[0] if len(labels) == 1 else ""

    def _acceleration(self, streams: list[Stream], gravity: Stream | None) -> Stream | None:
        """The best accelerometer: one with gravity, or to which gravity can be added."""
        found = [s for s in streams if s.kind in ACCELERATIONS]
        if len(found) < 2:
            return found[0] if found else None
        usable = []
        for stream in found:
            if len(stream.complete) > 1 and stream.complete.any():
                usable.append(stream)
                if (gravity and gravity.gravity_unit) or (
                    not stream.is_linear and stream.gravity_unit
                ):
                    usable = [stream]
                    break
        best = (usable or found)[0]
        twins = [s for s in found if s.rank == best.rank and s.units == best.units]
        twins = [s for s in twins if s is best or s.stem == best.stem or s.table is not best.table]
        if len(twins) > 1:
            raise GaitError(
                f"There are {len(twins)} accelerometers here: {listing([*map(str, twins)])}. "
                "Pass sensor= with a file's name, or columns= with positions."
            )
        return best

    def _clock(self, stream: Stream, unit: str | None) -> Clock:
        columns = stream.clock or clock_columns(stream.table, stream.columns[0])
        return time_rows(stream.table, stream.values, columns, rate_hz=self.rate_hz, unit=unit)

    def _in_si(
        self,
        stream: Stream,
        values: Array,
        acc: Array | None = None,
        *,
        gravity: Stream | None = None,
    ) -> tuple[Array, str, str]:
        """Values in m/s² or rad/s, the unit that they were in, and how that is known."""
        quantity = "gyro" if stream.kind == "gyro" else "acc"
        given = self.gyro_unit if quantity == "gyro" else self.acc_unit
        stated, device = [unit for unit in stream.units if unit], stream.table.device
        if given:
            stated, reason = [given], "as given"
        elif stated:
            reason = "as the file states"
        elif quantity == "gyro":
            if self.acc_unit and self.acc_unit not in units.ACC_UNITS:
                raise GaitError(
                    "The acceleration is in raw counts, so the gyroscope may be too. Pass "
                    'gyro_unit=, such as "deg/s/16.4" for 16.4 to one deg/s.'
                )
            unit, reason = units.judge_gyro_unit(values, acc, device.gyro_unit)
            stated = [unit]
        else:
            habit = device.acc_unit or (gravity.gravity_unit if gravity else None)
            unit, reason = units.judge_acc_unit(values, habit, is_linear=stream.is_linear)
            stated = [unit]
        sizes = np.array([units.size(unit, quantity) for unit in stated])
        return values if (sizes == 1).all() else values * sizes, stated[0], reason

    def _with_gravity(
        self, main: Stream, acc: Array, gravity: Stream | None, clock: Clock, unit: str | None
    ) -> tuple[Array, bool]:
        level = lasting_level(acc)
        if level > 5 * G or (unit == "m/s²" and 0.9 < level < 1.15):
            self.notes.append(
                f"In {unit} the acceleration's lasting part is {level / G:.2g} times gravity, so "
                "that unit looks wrong. Pass acc_unit= to change it."
            )
        if self.has_gravity is not None:
            has_gravity, reason = bool(self.has_gravity), "as given"
        else:
            has_gravity, reason = level > GRAVITY_FROM, "judging by the signal"
            if not has_gravity and main.is_linear:
                reason = "as the file states"
            pull = self._aligned(gravity, main, clock) if gravity and not has_gravity else None
            if gravity and pull is not None:
                size = units.size(gravity.gravity_unit or "m/s²", "acc")
                acc = acc + pull * size
                has_gravity, reason = True, f"added from {gravity}"
        self.notes.append(f"Gravity is {'' if has_gravity else 'not '}included, {reason}.")
        return acc, has_gravity

    def _android_signs(self, main: Stream, acc: Array) -> Array:
        device, apple_signs = main.table.device, self.export.apple_signs
        if device is not devices.SENSOR_LOGGER or apple_signs is None:
            self.notes += [device.caveat] if device.caveat else []
        elif apple_signs:
            self.notes.append(
                "iOS gives acceleration the opposite sign on every axis. The signs were turned, "
                "so that left and right come out as on any other sensor."
            )
            return -acc
        return acc

    def _aligned(self, other: Stream, main: Stream, clock: Clock) -> Array | None:
        """Another stream at the main one's stamps, NaN where it has a gap, or None if unfit."""
        what = "gyroscope" if other.kind == "gyro" else "gravity signal"
        rows = slice(None) if clock.rows is None else clock.rows
        if not other.complete.any():
            self.notes.append(f"The {what} is empty or holds only zeros, and was not used.")
            return None
        if _share_a_clock(other, main) and len(other.complete) >= 0.9 * len(main.complete):
            values = other.values[rows]
            if other.complete is other.values:
                return values
            whole = np.abs(values).max(axis=1) < 1e9
            if whole.all():
                return values
            if whole.mean() > 0.9:
                lost = count(int((~whole).sum()), "row")
                self.notes.append(f"{lost} without the {what} had to be left out as a gap.")
                return np.where(whole[:, None], values, np.nan)
        try:
            own = self._clock(other, clock.unit if not other.table.named else self.time_unit)
        except GaitError as error:
            self.notes.append(f"The {what} ({other}) was not used. {error}")
            return None
        values = other.values if own.rows is None else other.values[own.rows]
        stamps, time_s = own.time_s + (own.origin_s - clock.origin_s), clock.time_s
        # Sensors start and stop a moment apart, so the outermost values are held for that long.
        reach = max(GAP_S, 2.5 / (own.rate_hz or np.inf))
        edges = np.r_[stamps[0] - 4 * reach, stamps, stamps[-1] + 4 * reach]
        holes = np.r_[True, False, np.diff(stamps) > reach, False, True]
        covered = ~holes[np.searchsorted(edges, time_s)] | np.isin(time_s, stamps)
        slack = max(1.0, 0.05 * (time_s[-1] - time_s[0]))
        is_stranger = other.table in self.export.companions and (
            max(abs(stamps[0] - time_s[0]), abs(stamps[-1] - time_s[-1])) > slack
        )
        if covered.mean() < 0.9 or is_stranger:
            self.notes.append(f"The {what} ({other}) spans another time and was not used.")
            return None
        if other.kind == "gyro":
            self.notes.append(f"The gyroscope ({other}) was aligned to the accelerometer's stamps.")
        aligned = np.column_stack([np.interp(time_s, stamps, axis) for axis in values.T])
        if not covered.all():
            lost = count(int((~covered).sum()), "row")
            self.notes.append(f"{lost} without the {what} had to be left out as a gap.")
            aligned[~covered] = np.nan
        return aligned

    def _at_given_rate(self, time_s: Array, clock: Clock) -> tuple[Array, float | None]:
        rate_hz = clock.rate_hz
        if self.rate_hz and rate_hz and abs(rate_hz / self.rate_hz - 1) > 1e-9:
            self.notes.append(f"The stamps were scaled to the given {self.rate_hz:g} Hz.")
            time_s = time_s * (rate_hz / self.rate_hz)
        rate_hz = self.rate_hz or rate_hz
        steps = np.diff(time_s)
        gaps = steps[steps > max(GAP_S, 2.5 / (rate_hz or np.inf))]
        if len(gaps):
            self.notes.append(
                f"The recording has {count(len(gaps), 'gap')}, {gaps.sum():.4g} s in all."
            )
        return time_s, rate_hz


def _share_a_clock(one: Stream, other: Stream) -> bool:
    if one.table is not other.table:
        return False
    low, high = sorted((one.columns[0], other.columns[0]))
    if one.clock or not any(clock_role(name)[0] for name in one.table.names[low:high]):
        return True
    return clock_columns(one.table, low) == clock_columns(one.table, high)


def _first(streams: list[Stream], kind: str) -> Stream | None:
    found = [stream for stream in streams if stream.kind == kind]
    return next((s for s in found if len(s.complete) > 1), found[0] if found else None)


def nothing_to_read(export: Export, streams: list[Stream]) -> GaitError:
    """Why an export without an accelerometer or a gyroscope is refused."""
    kinds = {stream.kind for stream in streams}
    if "mag" in kinds:
        return GaitError(
            "This file holds a magnetometer's readings, not acceleration. "
            "Record and export the accelerometer."
        )
    if "gravity" in kinds:
        return GaitError(
            "This file holds only the direction of gravity, without the movement. "
            "Pass the accelerometer's file, or the whole export."
        )
    if not export.tables:
        return GaitError(
            "There is no table of samples here: the archive, workbook or folder is empty or holds "
            "other things. Pass the accelerometer's export."
        )
    table = max(export.tables, key=lambda table: len(triples(tuple(table.names))))
    if any("count" in name.lower().replace("counter", "") for name in table.names):
        return GaitError(devices.COUNTS)
    return GaitError(
        f"No x, y and z of acceleration were found among the columns {listing(table.names)}. "
        'If they are there, name them, as in columns={"time": 0, "acc": [1, 2, 3]}.'
    )
