"""What a walk says of its own strides: a refusal if none counts, and else notes and warnings."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from gaitlab.errors import Doubt, GaitError, doubts
from gaitlab.events import tuned
from gaitlab.events.movement import ACTIVITIES
from gaitlab.events.rhythm import Rhythm
from gaitlab.recording import Array
from gaitlab.signals import AXES, EvenSamples, count_between, runs
from gaitlab.walk.strides import Strides

_TOO_FEW_STRIDES, _FEW_STRIDES = 6, 20
_SMALLEST_PART = 8  # strides
_STEP_M = (0.03, 1.2)
_LARGE_SHARE = 0.25
# These reasons take a walk's most telling strides, so the rest may flatter it.
_BIASING = {
    "clipping": "clipping, so the gentler ones count. Record with a wider range, such as ±8 g",
    "irregular": "irregular timing, so contacts may be misplaced. Look at them in StridePicker",
}
_WINDOW_REACH_S = 3.0


def require_steady(strides: Strides, notes: list[str]) -> None:
    """Refuse a walk in which nothing counts."""
    if (strides.excluded == "").any():
        return
    cause = "Found no steady walking"
    cure = "Record six or more steps in a straight line, or check gates_s= and edits="
    if (strides.excluded == "clipping").any():
        cure = "Record with a wider range, such as ±8 g"
    elif others := Counter(reason for reason in strides.excluded if reason in ACTIVITIES):
        activity = others.most_common(1)[0][0]
        cause = f"Found no level walking, only what looks like {activity}"
        cure = f'Record a walk on the level, or pass include="{activity}" to measure it anyway'
    refusal = f"{cause}: every stride is excluded ({_reasons(strides) or 'none'}). {cure}."
    raise GaitError(" ".join([refusal, *doubts(notes)]))


def on_lost_walking(rhythm: Rhythm, strides: Strides, samples: EvenSamples) -> list[str]:
    """A warning if some of the signal repeats like walking but gave no strides."""
    centre, reach = rhythm.time_s * samples.rate_hz, _WINDOW_REACH_S * samples.rate_hz
    has_none = (
        count_between(np.round(strides.start).astype(np.intp), centre - reach, centre + reach) == 0
    )
    lost = runs(has_none & (rhythm.strength > tuned.REPEATS_SURELY))
    lost = lost[np.diff(lost)[:, 0] >= tuned.LASTING_WINDOWS]
    if not len(lost):
        return []
    first, stop = lost[np.diff(lost).argmax()]
    start_s, end_s = samples.time(centre[[first, stop - 1]])
    elsewhere = f", and in {len(lost) - 1} other place(s)," * (len(lost) > 1)
    return [
        Doubt(
            f"Some walking may have been left out: from {start_s:.0f} to {end_s:.0f} s{elsewhere} "
            "the signal repeats like strides, but no contacts were found. The sensor may have sat "
            "differently then. Analyse that part as a recording of its own."
        )
    ]


def _reasons(strides: Strides) -> str:
    counts = Counter(reason for reason in strides.excluded if reason)
    return ", ".join(f"{count} {reason}" for reason, count in counts.most_common())


def on_strides(
    numbers: Mapping[str, float], kept: Mapping[str, Array], strides: Strides, wanted: int
) -> list[str]:
    """Notes and warnings on the `kept` strides, their `numbers`, and the `wanted` harmonics."""
    notes = [f"Strides left out: {_reasons(strides)}."] * bool(numbers["n_excluded"])
    if (count := numbers["n_strides"]) < _FEW_STRIDES:
        notes.append(
            (Doubt if count < _TOO_FEW_STRIDES else str)(
                f"Too few strides for a firm result: {count} count. Mind the intervals, and aim "
                f"for {_FEW_STRIDES} or more."
            )
        )
    if np.isnan(numbers["stride_regularity_vt"]):
        notes.append("There is no regularity, which needs two steady strides end to end.")
    return (
        notes
        + _on_selection(strides)
        + _on_parts(kept, strides)
        + _on_harmonics(numbers, kept, wanted)
    )


def on_speed(speed_mps: float | None, strides: Strides, rate_hz: float) -> list[str]:
    """A warning if no one covers that much ground, or that little, in such steps."""
    if speed_mps is None or not len(strides.start):
        return []
    step_m = speed_mps * np.median(strides.end - strides.start) / rate_hz / 2
    if _STEP_M[0] < step_m < _STEP_M[1]:
        return []
    return [
        Doubt(
            f"At {speed_mps:.3g} m/s each step would be {step_m:.2f} m long, which puts the "
            "normalised RMS in doubt. Check that the speed is in m/s, not km/h, and the gates."
        )
    ]


def _on_selection(strides: Strides) -> list[str]:
    counted = strides.excluded == ""
    notes: list[str] = [
        Doubt(
            f"{count} of the counted strides look like {name}. The measures are made for level "
            "walking, and do not compare with it."
        )
        for name, count in Counter(strides.activity[counted]).items()
        if name
    ]
    for reason, cure in _BIASING.items():
        if (lost := (strides.excluded == reason).sum()) > _LARGE_SHARE * (lost + counted.sum()):
            share = lost / (lost + counted.sum())
            notes.append(Doubt(f"{share:.0%} of the steady strides were lost to {cure}."))
    return notes


def _on_parts(kept: Mapping[str, Array], strides: Strides) -> list[str]:
    """A warning if the earlier strides differ from the later ones as two people's would."""
    stride_s, n = kept["end_s"] - kept["start_s"], len(kept["end_s"])
    least = max(_SMALLEST_PART, n // 6)
    if n < 2 * least:
        return []
    rms = np.array([kept[f"rms_{axis}"] for axis in AXES])
    traits = np.log([stride_s, *(rms + tuned.RMS_FLOOR)]) / np.array(tuned.UNLIKE_WALKS)[:, None]
    # For each place to cut: how far the two parts' means lie apart, beyond the spread in them.
    cuts, sums = np.arange(least, n - least + 1), np.cumsum(traits, axis=1)
    apart = sums[:, cuts - 1] / cuts - (sums[:, -1:] - sums[:, cuts - 1]) / (n - cuts)
    within = traits.var(axis=1, keepdims=True) - apart**2 * cuts * (n - cuts) / n**2
    distance = np.linalg.norm(np.maximum(abs(apart) - np.sqrt(abs(within)), 0), axis=0)
    bout = np.cumsum(np.diff(strides.first, prepend=0) > 1)[strides.excluded == ""]
    distance /= np.where(bout[cuts] == bout[cuts - 1], tuned.UNLIKE_WITHIN_A_BOUT, 1)
    if not distance.max() > 1:
        return []

    cut = cuts[distance.argmax()]
    before, after = (
        f"{120 / stride_s[part].mean():.0f} steps/min with an RMS of "
        f"{np.linalg.norm(rms[:, part].mean(axis=1)):.1f} m/s²"
        for part in (slice(cut), slice(cut, n))
    )
    return [
        Doubt(
            f"The bouts disagree: {before} until {kept['start_s'][cut]:.0f} s, then {after}. "
            "The numbers pool two paces or people. Trim the walk to one part, or pass gates_s=."
        )
    ]


def _on_harmonics(
    numbers: Mapping[str, float], kept: Mapping[str, Array], wanted: int
) -> list[str]:
    notes = []
    fewest, most = kept["n_harmonics"].min(), kept["n_harmonics"].max()
    if fewest < wanted:
        used = f"{fewest}" if fewest == most else f"{fewest} to {most}"
        notes.append(
            f"The harmonic ratio uses {used} harmonics, not {wanted}: no more lie below the "
            "Nyquist frequency. Compare it only with ratios of the same count."
        )
    reach_hz = wanted * numbers["cadence_spm"] / 120
    if numbers["cadence_spm"] <= 60.5 and reach_hz <= 10.1:
        covered = min(numbers[f"coverage_{axis}"] for axis in AXES)
        notes.append(
            f"The walk is slow, so {wanted} harmonics reach only {reach_hz:.1f} Hz and cover as "
            f"little as {covered:.0%} of the power. Raise n_harmonics to pass 10 Hz."
        )
    return notes
