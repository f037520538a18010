"""Candidate contacts: each heel strike accelerates the trunk up and back."""

from dataclasses import dataclass

import numpy as np

from gaitlab.events import tuned
from gaitlab.events.trunk.motion import Motion
from gaitlab.recording import Array
from gaitlab.signals import Floats, Indices, peak_offset, power, smooth, trend_at


@dataclass(frozen=True)
class Candidates:
    """A value for each candidate.

    `position` is its sample number. `stride_s` is the stride time expected there, and `clarity`
    (0 to 1) how sure that is. `reward` says how much it looks like a contact, `impact` whether a
    foot shakes the trunk, and `pendulum` (−1 to 1) whether that moves as an inverted pendulum.
    """

    position: Array
    stride_s: Array
    clarity: Array
    reward: Array
    impact: Array
    pendulum: Array


def find_candidates(motion: Motion) -> Candidates:
    """Every peak in the jerk of VT − AP, and what speaks for it."""
    rate = motion.rate_hz
    forward, upward = smooth(motion.acc[:2], tuned.JERK_SMOOTHING_S * rate)
    rise = np.gradient(upward) * rate
    jerk = rise - np.gradient(forward) * rate
    is_peak = (jerk[1:-1] > jerk[:-2]) & (jerk[1:-1] >= jerk[2:]) & (jerk[1:-1] > 0)
    peaks = 1 + np.flatnonzero(is_peak & motion.upright[1:-1])
    position = peaks + peak_offset(jerk[peaks - 1], jerk[peaks], jerk[peaks + 1])

    stride_s = motion.rhythm.stride_at(position / rate)
    clarity = _clarity(motion.rhythm.strength_at(position / rate), stride_s)
    # A peak is judged against its surroundings, but never against less than a walk must have.
    surroundings = np.sqrt(trend_at(jerk * jerk, 2.5 * rate, peaks))
    usual = np.sqrt(np.mean(jerk[motion.walking] ** 2))
    scale = np.hypot(surroundings, _least_jerk(usual, stride_s, clarity))
    size, activity = jerk[peaks] / scale, surroundings / scale
    impact = _impact(motion.acc, rate, peaks)
    reward = size + impact + tuned.ACTIVITY_REWARD * activity - tuned.CANDIDATE_COST
    pendulum = _local_correlation(forward, rise, 1.5 * rate, peaks)
    return Candidates(position, stride_s, clarity, reward, impact, pendulum)


def _clarity(strength: Array, stride_s: Array) -> Array:
    credited = strength * (1 + tuned.SLOW_STRIDE_CREDIT * stride_s)
    return np.clip(2 * credited / tuned.FULL_CLARITY - 1, 0, 1)


def _least_jerk(usual: float, stride_s: Array, clarity: Array) -> Array:
    """What so slow a walk has and, without a clear rhythm, part of what this person's has."""
    own = tuned.USUAL_JERK_SHARE * usual * (1 - clarity)
    return tuned.SLOW_WALK_JERK / stride_s**2 + own


def _impact(acc: Floats, rate_hz: float, at: Indices) -> Array:
    """A foot lands with an impact, which bending and swaying lack: the log of the jerk's surge."""
    change = np.diff(acc, axis=1, append=acc[:, -1:])
    shaking = np.sqrt(power(change)) + 1e-3
    just_after = smooth(shaking, 0.05 * rate_hz).take(at + round(0.04 * rate_hz), mode="clip")
    return np.log(just_after / trend_at(shaking, 0.3 * rate_hz, at))


def _local_correlation(a: Floats, b: Floats, sigma: float, at: Indices) -> Array:
    ab, aa, bb = (trend_at(product, sigma, at) for product in (a * b, a * a, b * b))
    return ab / np.sqrt(aa * bb + 1e-12)
