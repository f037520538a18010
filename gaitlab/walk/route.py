"""Where a walk went: its turns, and the path of its steps along a lane."""

import numpy as np
import pandas as pd

from gaitlab.events import tuned
from gaitlab.events.lane import Path
from gaitlab.events.quality import typical
from gaitlab.events.turns import Turns, find_turns
from gaitlab.recording import Array
from gaitlab.signals import Mask
from gaitlab.walk.inputs import Span
from gaitlab.walk.steps import Steps
from gaitlab.walk.strides import Evidence, Strides, pauses


def gyroscope_turns(evidence: Evidence, stride_s: float) -> Turns:
    """Every turn of the upright trunk, in walking or on the spot. Without a gyroscope, none."""
    samples, yaw_rate = evidence.samples, evidence.yaw_rate
    if yaw_rate is None:
        return Turns(*np.empty((3, 0)))
    rates = np.diff(yaw_rate.sums) / yaw_rate.factor
    time_s = samples.time(np.arange(1.0, len(rates) + 1) * yaw_rate.factor - 0.5)
    turns = find_turns(rates, time_s, samples.rate_hz / yaw_rate.factor, stride_s)
    upright = evidence.upright.mean(samples.position(turns.start_s), samples.position(turns.end_s))
    return turns.only(upright >= tuned.UPRIGHT_SHARE)


def turn_table(turns: Turns, step_s: Array, stride_s: float) -> pd.DataFrame:
    """The turns that are part of the walking, with the number of heel strikes in each."""
    first, stop = np.searchsorted(step_s, turns.start_s), np.searchsorted(step_s, turns.end_s)
    padded_s = np.concatenate([[-np.inf], step_s, [np.inf]])
    idle_s = np.maximum(turns.start_s - padded_s[first], padded_s[stop + 1] - turns.end_s)
    in_walking = (stop > first) | (idle_s < tuned.HESITATION_STRIDES * stride_s)
    table = pd.DataFrame(turns._asdict() | {"n_steps": stop - first})
    return table[in_walking].reset_index(drop=True)


def path_of(
    steps: Steps, strides: Strides, step_m: Array, evidence: Evidence, span_s: Span | None
) -> Path:
    """The steps within `span_s`, from the rough step length in each of the `strides`."""
    time_s, position = steps.time_s, evidence.samples.position(steps.time_s)
    duration_s = np.diff(time_s)
    is_pause = pauses(time_s, steps.bout)

    # A step lies in two strides, one of each leg.
    is_plain = (strides.last - strides.first == 2) & (strides.excluded != "gap")
    is_plain[is_plain] = ~(is_pause[strides.first[is_plain]] | is_pause[strides.last[is_plain] - 1])
    lengths = np.where(strides.excluded == "standing", 0, step_m)[is_plain]
    own = np.concatenate([strides.first[is_plain], strides.first[is_plain] + 1])
    n_strides = np.bincount(own, minlength=len(duration_s))
    length_m = np.bincount(own, np.tile(lengths, 2), len(duration_s)) / np.maximum(n_strides, 1)

    # Where samples or a heel strike are missing, the walker is taken to have kept their pace.
    missing_s = evidence.samples.missing_s(position[:-1], position[1:])
    is_bridged = (missing_s > duration_s / 4) & (duration_s < tuned.LONGEST_BRIDGED_S)
    is_known = n_strides > 0
    is_guessed = ~is_known & (~is_pause | is_bridged)
    if is_known.any():
        pace = typical(length_m[is_known] / duration_s[is_known])
        nearby = np.interp(time_s[:-1], time_s[:-1][is_known], pace)
        length_m[is_guessed] = (nearby * duration_s)[is_guessed]

    first, last = _steps_within(time_s, is_pause, span_s)
    stride = float(np.median(strides.end - strides.start))
    n_samples = len(evidence.samples.time_s)
    usual = np.median(evidence.energy.mean(strides.start, strides.end))

    def stands(at: float, direction: int, room: float) -> bool:
        """Whether the walker stands beyond the outermost heel strike, in `room` samples."""
        beside = np.sort(at + direction * stride * np.array(tuned.REST_BESIDE_A_BOUT))
        is_quiet = evidence.energy.mean(*beside) < tuned.RESTING_RMS**2 * usual
        return bool(
            room > 1.5 * stride or (is_quiet and room > tuned.REST_BESIDE_A_BOUT[0] * stride)
        )

    from_rest = is_pause[first - 1] if first else stands(position[0], -1, position[0])
    if last < len(is_pause):
        to_rest = is_pause[last]
    else:
        to_rest = stands(position[-1], +1, n_samples - position[-1])
    is_lost = missing_s > tuned.LONGEST_HARMLESS_GAP_S
    within = slice(first, last)
    return Path(
        time_s[first : last + 1], length_m[within], is_lost[within], bool(from_rest), bool(to_rest)
    )


def lean_along(path: Path, evidence: Evidence) -> Array:
    """The mean sideways acceleration in each step."""
    position = evidence.samples.position(path.time_s)
    return evidence.lean.mean(position[:-1], position[1:])


def _steps_within(time_s: Array, is_pause: Mask, span_s: Span | None) -> tuple[int, int]:
    """The first and last heel strike of a span. A trim that only clips a start or stop keeps it."""
    opens, closes = span_s or (-np.inf, np.inf)
    first = int(np.searchsorted(time_s, opens))
    last = int(np.searchsorted(time_s, closes, side="right")) - 1
    breaks = np.concatenate([[-1], np.flatnonzero(is_pause), [len(is_pause)]])
    bout_first = int(breaks[breaks < first].max()) + 1
    bout_last = int(breaks[breaks >= last].min())
    if first - bout_first <= tuned.CLIPPED_STEPS:
        first = bout_first
    if bout_last - last <= tuned.CLIPPED_STEPS:
        last = bout_last
    return first, last
