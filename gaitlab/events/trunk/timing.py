"""Timing heel strikes to a few milliseconds, since a stride's length decides its harmonic ratio."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import solveh_banded

from gaitlab.events import tuned
from gaitlab.events.trunk.motion import Motion
from gaitlab.recording import Array
from gaitlab.signals import AP, VT, Floats, Indices, Mask, peak_offset, smooth

_BATCH = 256  # contacts at a time, to bound the memory


def align_strides(
    motion: Motion, position: Array, bout: Indices, is_left: Mask
) -> tuple[Array, Array]:
    """Shift contacts until the waveform round each matches that round the same foot's next.

    Returns the new positions, and each contact's likeness to a neighbour of the same foot.
    """
    stride = np.median(position[2:] - position[:-2])
    before = round(tuned.MATCH_BEFORE * stride)
    width = round((tuned.MATCH_BEFORE + tuned.MATCH_AFTER) * stride)
    reach = max(2, round(tuned.MATCH_REACH * stride))
    at = np.round(position).astype(np.intp)
    signal = smooth(motion.acc, tuned.MATCH_SMOOTHING_S * motion.rate_hz)
    batches = []
    for first in range(0, len(at) - 2, _BATCH):
        starts = at[first : first + _BATCH + 2] - before - reach
        batches.append(_match(_windows(signal, starts, width + 2 * reach), width))
    match = np.concatenate(batches)
    row = np.arange(len(match))
    best = np.clip(match.argmax(axis=1), 1, 2 * reach - 1)
    lag = best - reach + peak_offset(match[row, best - 1], match[row, best], match[row, best + 1])
    paired = (bout[2:] == bout[:-2]) & (is_left[2:] == is_left[:-2])
    likeness = np.where(paired, match[row, best], 0)

    # Least squares: strides should have their matched lengths, the more so the better they
    # matched, while a weak pull to the first guess keeps small errors from adding up.
    weight = np.maximum(likeness, 0) ** 2
    matched_length = at[2:] - at[:-2] + lag
    pull = weight * (matched_length - (position[2:] - position[:-2]))
    # The normal equations tie each contact to the next but one, so their matrix is banded.
    bands = np.zeros((3, len(position)))
    bands[0, 2:] = -weight
    bands[2] = tuned.FIRST_GUESS_WEIGHT + np.pad(weight, (0, 2)) + np.pad(weight, (2, 0))
    shift = solveh_banded(bands, np.pad(pull, (2, 0)) - np.pad(pull, (0, 2)))
    return position + shift, np.maximum(np.pad(likeness, (0, 2)), np.pad(likeness, (2, 0)))


def shift_to_onset(motion: Motion, position: Array, is_left: Mask) -> Array:
    """Move all of one foot's contacts alike, to where the jerk of their mean begins.

    A soft foot's jerk builds up slowly, so its peak would put that foot late.
    """
    rate, left = motion.rate_hz, is_left.astype(np.intp)
    change = np.gradient(smooth(motion.acc[:2], tuned.ONSET_SMOOTHING_S * rate), axis=1)
    feet = np.unique(left)
    shifts = np.array([_jerk_onset(change, position[left == foot], rate) for foot in feet])
    # Where a step has two peaks, one foot must not take the first and the other the second.
    most = tuned.MOST_FEET_APART / 2 * np.median(position[2:] - position[:-2])
    shifts = shifts.mean() + np.clip(shifts - shifts.mean(), -most, most)
    return position + shifts[np.searchsorted(feet, left)] + tuned.ONSET_TO_CONTACT_S * rate


def _jerk_onset(change: Floats, position: Array, rate_hz: float) -> float:
    """The onset of the mean jerk, in samples after these contacts. `change` has rows AP and VT."""
    offset = np.arange(
        -round(tuned.ONSET_BEFORE_S * rate_hz), round(tuned.ONSET_AFTER_S * rate_hz) + 1
    )
    at = np.floor(position).astype(np.intp)
    part = (position - at)[:, None]
    windows = _windows(change, at + offset[0], len(offset) + 1)
    mean = (windows[..., :-1] * (1 - part) + windows[..., 1:] * part).mean(axis=1)
    expected_s, spread_s = tuned.JERK_AFTER_CANDIDATE_S
    likely = np.exp(-0.5 * ((offset / rate_hz - expected_s) / spread_s) ** 2)
    sharpest = int(((mean[VT] - mean[AP]) * likely).argmax())
    return offset[0] + _onset(mean[VT] - tuned.BRAKING_WEIGHT * mean[AP], sharpest)


def _onset(jerk: Array, near: int) -> float:
    """Where the hump that holds sample `near` has risen to `JERK_ONSET` of its height."""
    top = near  # climb to the top of the hump, then go back down to its foot
    for way in (-1, 1):
        while 0 <= top + way < len(jerk) and jerk[top + way] > jerk[top]:
            top += way
    foot = top
    while foot > 0 and jerk[foot - 1] < jerk[foot]:
        foot -= 1
    base = max(jerk[foot], 0)
    level = base + tuned.JERK_ONSET * (jerk[top] - base)
    return float(np.interp(level, jerk[foot : top + 1], np.arange(foot, top + 1)))


def _windows(signal: Floats, starts: Indices, width: int) -> Floats:
    """Slices along the last axis, which is taken as zero past its ends."""
    low, high, n = int(starts.min()), int(starts.max()) + width, signal.shape[-1]
    padding = [(0, 0)] * (signal.ndim - 1) + [(max(-low, 0), max(high - n, 0))]
    padded = np.pad(signal[..., max(low, 0) : high], padding)
    return sliding_window_view(padded, width, axis=-1)[..., starts - low, :]


def _match(wide: Floats, width: int) -> Floats:
    """The correlation of the middle of each window (3, m, w) with the next but one, at each lag."""
    n_lags = wide.shape[2] - width + 1
    reach = n_lags // 2
    taper = np.hanning(width + 2)[1:-1].astype(np.float32)
    own = wide[:, :-2, reach:-reach] * taper
    dots = np.einsum("aiw,ailw->il", own, sliding_window_view(wide[:, 2:], width, axis=2))
    shifted_tapers = sliding_window_view(np.pad(taper, n_lags - 1), wide.shape[2])[::-1]
    energy = np.einsum("aiw,aiw->iw", wide, wide) @ shifted_tapers.T.copy()
    return dots / np.sqrt(energy[:-2, reach, None] * energy[2:] + 1e-12)
