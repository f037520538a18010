"""Finding a heel strike by its likeness to another of the same foot."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaitlab.events.quality import MOST_MISSING_S
from gaitlab.signals import EvenSamples, Floats

_LEAST_CORRELATION = 0.5
_FAINTEST = 0.15  # of the model's size. Less is standing
_SEARCH_STEPS = 0.4


def recurrence(
    acc: Floats, samples: EvenSamples, model_s: float, expected_s: float, step_s: float
) -> float | None:
    """When the step round `model_s` comes again near `expected_s`, or None if nothing moves.

    `acc` has a row for each axis, on the clock of `samples`.
    """
    half = round(step_s / 2 * samples.rate_hz)
    search = round(_SEARCH_STEPS * step_s * samples.rate_hz)
    model, expected = samples.position(np.array([model_s, expected_s])).round().astype(int)
    first, last = max(expected - search, half), min(expected + search, acc.shape[1] - half - 1)
    if first > last or not half <= model < acc.shape[1] - half:
        return None
    if samples.missing_s(np.array([first - half]), np.array([last + half]))[0] > MOST_MISSING_S:
        return None
    template = acc[:, model - half : model + half + 1]
    template = template - template.mean(axis=1, keepdims=True)
    windows = sliding_window_view(acc[:, first - half : last + half + 1], 2 * half + 1, axis=1)
    windows = windows - windows.mean(axis=2, keepdims=True)
    sizes = np.sqrt(np.sum(windows**2, axis=(0, 2)) * np.sum(template**2))
    correlation = np.einsum("aws,as->w", windows, template) / (sizes + 1e-9)
    found = first + int(correlation.argmax())
    if correlation.max() < _LEAST_CORRELATION:
        # A walk's closing step is gentle and unlike the others, but still has its impact.
        jerk = np.linalg.norm(np.gradient(acc[:, first : last + 2], axis=1), axis=0)
        found = first + int(jerk.argmax())
    if (
        acc[:, found - half : found + half].std(axis=1).sum()
        < _FAINTEST * template.std(axis=1).sum()
    ):
        return None
    return float(samples.time(np.array([found], float))[0])
