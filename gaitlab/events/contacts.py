"""Heel strikes and their sides from the trunk's acceleration."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import solveh_banded

from gaitlab.errors import GaitError
from gaitlab.events.motion import Motion
from gaitlab.events.sequence import best_chains, left_sides
from gaitlab.measures.rhythm import NO_WALKING
from gaitlab.recording import Array
from gaitlab.signals import AP, ML, VT, Floats, Indices, Mask, peak_offset, smooth, trend

SIG=0.07; FLOOR=1.0; BIAS=0.25; REL=0.1; BEFORE=0.25; AFTER=0.35; REACH=0.1; PRIOR=0.02; FINE=0.025; MSIG=0.01; OFF=0.0; WAP=1.0; LSIG=1.5

@dataclass(frozen=True)
class Contacts:
    """Heel strikes as fractional sample numbers, with their side and their bout's number."""

    position: Array
    is_left: Mask
    bout: Indices


def find_contacts(motion: Motion) -> Contacts:
    rate = motion.rate_hz
    load = np.gradient(smooth(motion.acc[VT] - WAP*motion.acc[AP], SIG * rate)) * rate
    peaks = 1 + np.flatnonzero((load[1:-1] > load[:-2]) & (load[1:-1] >= load[2:]) & (load[1:-1] > 0.05))
    peaks = peaks[motion.upright[peaks]]
    position = peaks + peak_offset(load[peaks - 1], load[peaks], load[peaks + 1])
    time_s = position / rate
    stride_s = np.interp(time_s, motion.rhythm.time_s, motion.stride_s)
    level = np.sqrt(trend(load * load, LSIG * rate))[peaks]
    floor = FLOOR / stride_s**2
    height = load[peaks] / np.hypot(level, floor)
    reward = np.minimum(height, 2.5) - BIAS
    sway = leftness(motion, peaks, stride_s)
    chains = [c for c in best_chains(time_s, reward, stride_s, sway) if len(c) >= 4]
    if not chains:
        raise GaitError(NO_WALKING)
    chosen = np.concatenate(chains)
    bout = np.repeat(np.arange(len(chains)), [len(c) for c in chains])
    is_left = left_sides(sway[chosen], bout)
    position, likeness = _aligned(motion, position[chosen], bout, is_left)
    position = _on_the_jolt(motion, position, is_left)
    global DBG
    DBG=dict(like=likeness,load=load[peaks][chosen],height=height[chosen],sway=sway[chosen],T=stride_s[chosen],strength=np.interp(time_s[chosen],motion.rhythm.time_s,motion.rhythm.strength))
    return Contacts(motion.full_position(position), is_left, bout)


def find_sides(motion: Motion, position: Array, bout: Indices) -> Mask:
    """Which of these known heel strikes, given as sample numbers, are left ones."""
    at = motion.own_position(position)
    stride_s = np.interp(at / motion.rate_hz, motion.rhythm.time_s, motion.stride_s)
    return left_sides(leftness(motion, np.round(at).astype(np.intp), stride_s), bout)


def leftness(motion: Motion, at: Indices, stride_s: Array) -> Array:
    rate = motion.rate_hz
    sideways = motion.acc[ML]
    summed = np.append(0, np.cumsum(np.cumsum(sideways, dtype=np.float64)))
    half = np.maximum(1, np.round(SW * stride_s * rate)).astype(np.intp)
    def tri(c):
        a, b, d = (summed[np.clip(c + k * half, 0, len(summed) - 1)] for k in (-1, 0, 1))
        return (a - 2 * b + d) / half**2
    c = at + np.round(SO * stride_s * rate).astype(np.intp)
    inside = (c - 2*half >= 0) & (c + 2*half < len(summed))
    rise = np.where(inside, tri(c + half) - tri(c - half), 0)
    return np.tanh(rise / (np.median(np.abs(rise)) + 0.02))
SW=0.25; SO=0.0

def _windows(signal: Floats, starts: Indices, width: int) -> Floats:
    padded = np.pad(signal, [(0, 0)] * (signal.ndim - 1) + [(2 * width, 2 * width)])
    return sliding_window_view(padded, width, axis=-1)[..., starts + 2 * width, :]


def _aligned(motion: Motion, position: Array, bout: Indices, is_left: Mask) -> tuple[Array, Array]:
    rate = motion.rate_hz
    stride = np.median(position[2:] - position[:-2])
    before, after, reach = (round(BEFORE * stride), round(AFTER * stride), max(2,round(REACH * stride)))
    at = np.round(position).astype(np.intp)
    wide = _windows(smooth(motion.acc, MSIG * rate), at - before - reach, before + after + 2 * reach)
    taper = np.hanning(before + after + 2)[1:-1].astype(np.float32)
    own = wide[:, :-2, reach:-reach] * taper
    other = sliding_window_view(wide[:, 2:], before + after, axis=2)
    dots = np.einsum("aiw,ailw->il", own, other)
    energy = sliding_window_view(np.einsum("aiw,aiw->iw", wide, wide), before + after, axis=1) @ taper
    match = dots / np.sqrt(energy[:-2, reach, None] * energy[2:] + 1e-12)
    best = np.clip(match.argmax(axis=1), 1, 2 * reach - 1)
    row = np.arange(len(best))
    lag = best - reach + peak_offset(match[row, best - 1], match[row, best], match[row, best + 1])
    paired = (bout[2:] == bout[:-2]) & (is_left[2:] == is_left[:-2])
    likeness = np.where(paired, match[row, best], 0)
    weight = np.clip(likeness - 0.3, 0, None) ** 2
    error = at[2:] - at[:-2] + lag - (position[2:] - position[:-2])
    bands = np.zeros((3, len(position)))
    bands[2] = PRIOR + np.pad(weight, (0, 2)) + np.pad(weight, (2, 0))
    bands[0, 2:] = -weight
    pull = np.pad(weight * error, (2, 0)) - np.pad(weight * error, (0, 2))
    return position + solveh_banded(bands, pull), likeness


def _on_the_jolt(motion: Motion, position: Array, is_left: Mask) -> Array:
    rate = motion.rate_hz
    jolt = np.gradient(smooth(motion.acc[VT] - JAP*motion.acc[AP], FINE * rate))
    reach = max(2, round(0.12 * rate))
    shifted = position.copy()
    for side in (is_left, ~is_left):
        at = np.round(position[side]).astype(np.intp)
        if len(at):
            mean = _windows(jolt, at - reach, 2 * reach + 1).mean(axis=0)
            best = np.clip(mean.argmax(), 1, 2 * reach - 1)
            shifted[side] += best - reach + peak_offset(*mean[best - 1 : best + 2]) + OFF*rate + (at-position[side]).mean()
    return shifted
JAP=1.0
