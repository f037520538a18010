"""The harmonics of many strides at once, whose ends lie between samples."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from gaitlab.measures import speed
from gaitlab.measures.harmonic import harmonics_available, ratios
from gaitlab.recording import Array
from gaitlab.signals import AXES, ML, Floats, nearest

_BATCH_SAMPLES = 40_000  # few enough to stay in the processor's cache
_LONGEST_S = 10.0
_STRIDES_A_PIECE = np.arange(20, 41)


def resample_strides(acc: Floats, start: Array, length: Array, n: int) -> Floats:
    """Strides of about `n` samples from rows (3, N), stretched to exactly `n`: shape (3, m, n).

    Rounding a stride to whole samples would change its length by up to 5 ms at 100 Hz, and its
    harmonic ratio by several percent. No sample has to move by more than a quarter of the
    interval, so a parabola through its neighbours is accurate enough.
    """
    first = np.round(start + (length - n) / 2).astype(np.intp) - 1
    if first.min() >= 0 and first.max() + n + 2 <= acc.shape[1]:
        wide = sliding_window_view(acc, n + 2, axis=1)[:, first]
    else:
        wide = acc[:, np.clip(first[:, None] + np.arange(n + 2), 0, acc.shape[1] - 1)]
    shift = np.outer(length / n - 1, np.arange(n) - n / 2).astype(acc.dtype)
    before, middle, after = wide[..., :-2], wide[..., 1:-1], wide[..., 2:]
    out = middle * (1 - shift * shift)
    out += before * (shift * (shift - 1) / 2)
    out += after * (shift * (shift + 1) / 2)
    return out


def stride_measures(
    acc: Floats, start: Array, end: Array, rate_hz: float, n_harmonics: int
) -> tuple[dict[str, Array], Array]:
    """Columns for the stride table, and the amplitudes (3, m, 4) that speed is estimated from.

    They equal `stride_harmonics` of each `Walk.stride`. A harmonic past Nyquist has amplitude 0.
    """
    length = end - start
    sizes = np.round(length).astype(np.intp)
    counts = np.minimum(harmonics_available(sizes), max(n_harmonics, speed.N_HARMONICS))
    counts[(sizes > _LONGEST_S * rate_hz) | (counts < 0)] = 0
    amplitudes = np.zeros((3, len(start), max(speed.N_HARMONICS, counts.max())))
    variance = np.full((3, len(start)), np.nan)
    for n in np.unique(sizes[counts > 0]).tolist():
        alike = np.flatnonzero(sizes == n)
        count, batch = counts[alike[0]], max(1, _BATCH_SAMPLES // n)
        for i in range(0, len(alike), batch):
            chosen = alike[i : i + batch]
            cut = resample_strides(acc, start[chosen], length[chosen], n)
            spectrum = fft.rfft(cut)[..., : count + 1]
            amplitudes[:, chosen, :count] = np.abs(spectrum[..., 1:]) * (2 / n)
            mean = spectrum[..., 0].real / n
            variance[:, chosen] = np.einsum("amn,amn->am", cut, cut) / n - mean * mean

    lowest = amplitudes[..., : speed.N_HARMONICS]
    amplitudes, counts = amplitudes[..., :n_harmonics], np.minimum(counts, n_harmonics)
    both = [ratios(amplitudes[i], sideways=i == ML) for i in range(3)]
    with np.errstate(divide="ignore", invalid="ignore"):
        coverage = np.minimum(np.einsum("amk,amk->am", amplitudes, amplitudes) / 2 / variance, 1)
    groups = {
        "hr": [ratio for ratio, _ in both],
        "ihr": [improved for _, improved in both],
        "rms": list(np.sqrt(np.maximum(variance, 0))),
        "coverage": list(coverage),
    }
    columns = {
        f"{name}_{axis}": row[i] for name, row in groups.items() for i, axis in enumerate(AXES)
    }
    return columns | {"n_harmonics": counts}, lowest


def short_pieces(bounds: Array) -> Iterator[tuple[int, int, int]]:
    """Cut a stretch, given its strides' bounds, into (start, end, strides) of 40 strides or fewer.

    In so short a piece the cadence cannot wander out of a harmonic's band. Of the possible cuts,
    the one nearest to a length with a quick FFT is taken.
    """
    done, n_strides = 0, len(bounds) - 1
    while done < n_strides:
        start, left = round(bounds[done]), n_strides - done
        count, size = left, round(bounds[-1]) - start
        if left > _STRIDES_A_PIECE[-1]:
            counts = _STRIDES_A_PIECE[left - _STRIDES_A_PIECE[0] >= _STRIDES_A_PIECE]
            sizes, quick = bounds[done + counts] - bounds[done], _quick_lengths()
            closest = quick[nearest(quick, sizes)]
            best = np.abs(closest - sizes).argmin()
            is_close = abs(closest[best] - sizes[best]) < 0.03 * sizes[best] / counts[best]
            count, size = int(counts[best]), round((closest if is_close else sizes)[best])
        yield start, start + size, count
        done += count


@cache
def _quick_lengths() -> Array:
    lengths = [64]
    while lengths[-1] < 200_000:
        lengths.append(fft.next_fast_len(lengths[-1] + 1))
    return np.array(lengths, dtype=np.float64)
