"""`Walk`: the strides of one recording and everything measured on them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gaitlab.errors import GaitError, doubts
from gaitlab.events.phases import outside_gates
from gaitlab.measures.slope import HarmonicSlope, pooled_slope
from gaitlab.measures.spectrum import RecordingHarmonics, band_harmonics, recording_harmonics
from gaitlab.measures.stability import pooled_exponent
from gaitlab.recording import Array, Recording
from gaitlab.signals import AXES, Floats, axis_index
from gaitlab.walk import card, checks, display, remarks, summary
from gaitlab.walk.context import Measures, context
from gaitlab.walk.edits import EditsLike, edits_for, replay
from gaitlab.walk.harmonics import resample_strides, short_pieces, stride_measures
from gaitlab.walk.strides import Evidence, Steps, Strides, cut_strides, steady_stretches


@dataclass(frozen=True)
class Basis:
    """What detection settled, and edits leave alone. `acc` has the rows AP, VT and ML."""

    recording: Recording
    acc: Floats
    frame: Array
    steps: Steps
    evidence: Evidence
    phases: pd.DataFrame | None
    speed_mps: float | None
    settings: dict[str, Any]
    notes: tuple[str, ...]


class Walk:
    """The result of `analyze`.

    Attributes
    ----------
    steps : a row a heel strike, turns included: `time_s`, `side`.
    strides : a row a stride: `start_s`, `end_s`, `side`, its measures, and `excluded`, the reason
        why it does not count or "".
    summary : the walk's numbers. `name_low` and `name_high` bound a 95 % interval.
    notes : what was assumed, repaired or doubted, in plain sentences. The warnings come first.
    warnings : those notes that put the numbers in doubt. Empty for a sound walk.
    phases : the `gait_phases` table, or None without leg sensors.
    time_s, acc, sampling_rate_hz : the evenly sampled acceleration, shape (n, 3), in m/s² along
        AP, VT and ML, levelled and without gravity.
    frame : the rotation that was applied: rows AP, VT and ML in the sensor's x, y, z.
    stretches_s : start and end of each steady stretch, shape (m, 2).
    recording, settings, edits : what went in.
    """

    def __init__(self, basis: Basis, edits: EditsLike, unedited: Strides | None = None) -> None:
        self._basis = basis
        self.recording = basis.recording
        self.settings = dict(basis.settings)
        self.frame = basis.frame
        self.time_s = basis.evidence.samples.time_s
        self.sampling_rate_hz = basis.evidence.samples.rate_hz
        self.edits = edits_for(basis.recording, basis.steps, edits)
        steps, edit_notes = replay(self.edits, basis.steps, basis.recording.duration_s)
        self.notes = [*basis.notes, *edit_notes]
        evidence = basis.evidence.between(self.edits.span_s)
        self.phases = basis.phases
        if basis.phases is not None and evidence.gates_s is not None:
            self.phases = outside_gates(basis.phases, evidence.gates_s)

        self._cut = cut = unedited if unedited and not self.edits else cut_strides(steps, evidence)
        remarks.require_steady(cut, self.notes)
        sides = np.array(["right", "left"], dtype=object)[steps.is_left.astype(int)]
        start_s, end_s = steps.time_s[cut.first], steps.time_s[cut.last]
        count = self.settings["n_harmonics"]
        measures = stride_measures(basis.acc, cut.start, cut.end, self.sampling_rate_hz, count)
        columns = {"start_s": start_s, "end_s": end_s, "side": sides[cut.first]} | measures
        self.steps = pd.DataFrame({"time_s": steps.time_s, "side": sides})
        self.strides = pd.DataFrame(columns | {"excluded": cut.excluded})

        self._position = basis.evidence.samples.position(steps.time_s)
        self._stretches = steady_stretches(cut, len(sides))
        self.stretches_s = steps.time_s[self._stretches]
        kept = {name: values[cut.excluded == ""] for name, values in columns.items()}
        self.summary = self._summarise(kept, steps)
        self.notes.sort(key=lambda note: not doubts([note]))
        self.warnings = doubts(self.notes)

    @cached_property
    def acc(self) -> Array:
        return self._basis.acc.T.astype(np.float64)

    def context(self, measures: Measures = None) -> pd.DataFrame:
        """A row a measure: its `value`, and where that lies among the public walks.

        `percentile` is the percentage of `n_healthy` healthy adults with a lower value, and
        `stroke_percentile` that of `n_stroke` people after a stroke. Each group's `median`, `p5`
        and `p95` follow. An asymmetry is placed by its size. Where `comparable` is False, `notes`
        says how this walk differs from the healthy adults'. These are small samples, not norms,
        and never a diagnosis. `measures` picks rows, and may ask for "divergence_exponent".
        """
        return context(self, measures)

    def stride(self, index: int, axis: str | None = None, *, nudge_s: float = 0.0) -> Array:
        """Row `index` of `strides` as exactly one stride: shape (n,) for an axis, else (n, 3).

        `nudge_s` moves its end, to show how much the stride's length matters.
        """
        if not isinstance(index, int | np.integer) or not -len(self.strides) <= index < len(
            self.strides
        ):
            raise GaitError(f"There is no stride {index!r}. Use 0 to {len(self.strides) - 1}.")
        start = self._cut.start[[index]]
        length = self._cut.end[[index]] - start + nudge_s * self.sampling_rate_hz
        if not 2 <= length[0] <= len(self.time_s):
            raise GaitError(f"nudge_s is {nudge_s}, which leaves no stride. Use a smaller one.")
        cut = resample_strides(self._basis.acc, start, length, int(np.round(length[0])))[:, 0]
        return (cut.T if axis is None else cut[axis_index(axis)]).astype(np.float64)

    def slope(
        self,
        *,
        band_width: float = 0.5,
        top_harmonic: int = 6,
        abscissa: str = "h+1",
        fit_limits: Iterable[int] | None = None,
    ) -> HarmonicSlope:
        """`harmonic_slope` over the steady stretches, whose band powers are pooled."""
        pieces = [
            (self._basis.acc[:, start:end].T, n_strides)
            for first, last in self._stretches.tolist()
            for start, end, n_strides in short_pieces(self._position[first : last + 1 : 2])
        ]
        rate = self.sampling_rate_hz
        return pooled_slope(pieces, rate, band_width, top_harmonic, abscissa, fit_limits)

    def spectrum(
        self,
        *,
        recipe: str = "corrected",
        stride_hz: float | None = None,
        low_hz: float = 0.3,
        high_hz: float = 15.0,
        n_harmonics: int = 10,
    ) -> RecordingHarmonics:
        """`recording_harmonics` of this walk, with all but the steady stretches set to zero.

        The "published" recipe takes the recording whole, as the post does.
        """
        if recipe == "corrected":
            stride_hz = self.summary["cadence_spm"] / 120 if stride_hz is None else stride_hz
            return self._spectrum(self._steady()[0], stride_hz, low_hz, high_hz, n_harmonics)
        return recording_harmonics(
            self.acc,
            sampling_rate_hz=self.sampling_rate_hz,
            recipe=recipe,
            stride_hz=stride_hz,
            low_hz=low_hz,
            high_hz=high_hz,
            n_harmonics=n_harmonics,
        )

    def divergence_exponent(self) -> float:
        """`measures.divergence_exponent` over the steady stretches. Lower is more stable.

        It is not in the summary, because it takes longer than all the rest.
        """
        return pooled_exponent(self._steady()[1])

    @property
    def profile(self) -> pd.DataFrame:
        """A row for each `axis` and `harmonic`: its band `amplitude`, and that over the first's."""
        return summary.profile_table(self._bands, AXES)

    def edited(self, edits: EditsLike) -> "Walk":
        """This walk with `edits` in place of its own: a quicker ``analyze(..., edits=edits)``."""
        return Walk(self._basis, edits)

    def between(self, start_s: float, end_s: float) -> "Walk":
        """This walk with only the strides between two times counted. Its axes stay as they are."""
        span_s = checks.gates((start_s, end_s), self.recording.duration_s)
        evidence = self._basis.evidence.between(span_s)
        note = "Only the time from {:.2f} to {:.2f} s counts.".format(*evidence.gates_s or span_s)
        notes = (*self._basis.notes, note)
        return Walk(replace(self._basis, evidence=evidence, notes=notes), self.edits)

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return card.as_html(self)

    def _steady(self) -> tuple[Floats, list[tuple[Floats, float]]]:
        """The walk with zeros outside its stretches, and a zero-mean view of each of those."""
        ends = np.round(self._position[self._stretches]).astype(int)
        offset = ends[0, 0]
        whole, stretches = np.zeros((3, ends[-1, 1] - offset), np.float32), []
        for (start, end), (first, last) in zip(
            ends.tolist(), self._stretches.tolist(), strict=True
        ):
            part, view = self._basis.acc[:, start:end], whole[:, start - offset : end - offset]
            np.subtract(part, part.mean(axis=1, keepdims=True), out=view)
            stretches.append((view, 2 * (end - start) / (last - first)))
        return whole, stretches

    def _spectrum(
        self, whole: Floats, stride_hz: float, low_hz: float, high_hz: float, n_harmonics: int
    ) -> RecordingHarmonics:
        n_counted = int(np.diff(np.round(self._position[self._stretches])).sum())
        rate = self.sampling_rate_hz
        return band_harmonics(whole, n_counted, rate, stride_hz, low_hz, high_hz, n_harmonics)

    def _summarise(self, kept: dict[str, Array], steps: Steps) -> pd.Series:
        n_kept = len(kept["start_s"])
        numbers: summary.Numbers = {"n_strides": n_kept, "n_excluded": len(self.strides) - n_kept}
        whole, stretches = self._steady()
        if not whole.any():
            raise GaitError("The acceleration is constant in every stride. Check the heel strikes.")
        numbers |= summary.stride_numbers(kept) | summary.stretch_numbers(stretches, kept)
        self.notes += remarks.on_strides(numbers, kept, self._cut, self.settings["n_harmonics"])
        try:
            fit = self.slope()
            numbers |= {"slope": fit.slope, "slope_r": fit.r}
        except GaitError as error:
            numbers |= {"slope": np.nan, "slope_r": np.nan}
            self.notes.append(f"There is no slope. {error}")
        self._bands = self._spectrum(whole, numbers["cadence_spm"] / 120, 0.3, 15.0, 10)
        self.notes += self._bands.notes
        numbers |= {f"band_hr_{axis}": self._bands.ratio[i] for i, axis in enumerate(AXES)}
        cut, counted = self._cut, self._cut.excluded == ""
        numbers |= summary.asymmetry_numbers(
            steps, cut.first[counted & (cut.last - cut.first == 2)]
        )
        numbers["sparc"] = summary.smoothness(
            self._basis.acc, cut.start[counted], cut.end[counted], self.sampling_rate_hz
        )
        if self._basis.speed_mps is not None:
            numbers |= summary.speed_numbers(numbers, self._basis.speed_mps)
        if self.phases is not None:
            numbers |= summary.phase_numbers(self.phases)
        return pd.Series(numbers, dtype=np.float64)
