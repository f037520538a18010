"""Step length and speed, estimated from the first four harmonics of each stride.

The body vaults over the standing leg like an inverted pendulum, so a longer step lifts it further.
That rise is the main term. A limp or a stiff leg also lifts the trunk, without lengthening the
step, and the other three terms allow for it. The weights were fitted on adults.
"""

from collections.abc import Mapping

import numpy as np

from gaitlab.recording import Array
from gaitlab.signals import AP, ML, VT

N_HARMONICS = 4
"""They lie below about 5 Hz, which a phone at 20 Hz and a sensor that smooths both keep."""

ROUGH_BELOW_MPS = 0.4
_SHORTEST_STEP_M = 0.05
_FEW_FASTER_MPS = 1.5  # few people were fitted beyond this, so the margin grows with the speed


def displacements(amplitudes: Array, stride_s: Array) -> Array:
    """How far each harmonic moves the trunk, in m: its amplitude over its squared frequency.

    `amplitudes` has shape (3, m, 4), in m/s²: AP, VT and ML, m strides, harmonics 1 to 4.

    >>> float(displacements(np.full((3, 1, 4), 2.0), np.array([1.0]))[VT, 0, 1].round(4))
    0.0127
    """
    radians_a_second = 2 * np.pi * np.arange(1, N_HARMONICS + 1) / stride_s[:, None]
    return amplitudes / radians_a_second**2


def pendulum_steps(moved: Array) -> Array:
    """Each stride's step length but for one factor, the walker's own: the root of the rise."""
    return np.sqrt(moved[VT, :, 1])


def step_terms(moved: Array) -> dict[str, Array]:
    """What step length is linear in, for each stride of `displacements`.

    These are fourth roots: across people, steps lengthen more slowly than the pendulum has it.
    """
    sizes = {
        "rise": moved[VT, :, 1],
        "uneven rise": np.hypot(moved[VT, :, 2], moved[VT, :, 3]),
        "braking": moved[AP, :, 3],
        "lurch": moved[ML, :, 3],
    }
    return {"intercept": np.ones(moved.shape[1])} | {name: m**0.25 for name, m in sizes.items()}


def step_lengths(moved: Array, weights: Mapping[str, float]) -> Array:
    """The estimated step length in each stride of `displacements`, in m."""
    weighted = [weights[name] * term for name, term in step_terms(moved).items()]
    return np.maximum(np.sum(weighted, axis=0), _SHORTEST_STEP_M)


def speed_margin(speed_mps: float, model_mps: float, sampling_mps: float) -> float:
    """Half of the 95 % interval, from the model's margin and that of a mean over few strides.

    The model errs by as many m/s in a slow walk as in a brisk one, so a slow estimate is rough.

    >>> speed_margin(0.5, 0.2, 0.0), round(speed_margin(1.8, 0.2, 0.1), 2)
    (0.2, 0.26)
    """
    return float(np.hypot(model_mps * max(1, speed_mps / _FEW_FASTER_MPS), sampling_mps))
