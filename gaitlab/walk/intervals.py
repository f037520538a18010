"""95 % intervals from the spread between strides that overlap."""

import numpy as np
from scipy.special import expit, logit, stdtrit

from gaitlab.recording import Array

Numbers = dict[str, float]


def independent_count(start: Array, end: Array) -> float:
    """How many strides would fit, end to end, into the time that these overlapping ones cover."""
    reached = np.maximum.accumulate(np.append(start[0], end[:-1]))
    covered = np.maximum(end - np.maximum(start, reached), 0).sum()
    return float(covered / (end - start).mean())


def interval(
    name: str,
    value: float,
    spread: Array,
    n_independent: float,
    least: float,
    most: float,
    lasting_margin: float = 0.0,
) -> Numbers:
    """`value` and its 95 % limits, from each stride's deviation in `spread`.

    Left and right strides share half of their samples, so only about half as many are independent.
    The margin is laid out on a scale that never reaches `least` or `most`, the ends of the
    measure's range: the logarithm for a ratio, and the logit between two ends. `lasting_margin`
    is the 95 % margin of an error that all the strides share.
    """
    margin = np.nan
    if n_independent >= 1.9 and np.isfinite(spread).all():
        variance = spread.var() / (n_independent - 1)
        by_chance = stdtrit(n_independent - 1, 0.975) * np.sqrt(variance)
        margin = float(np.hypot(by_chance, lasting_margin))
    margins = np.array([-margin, margin])
    above = value - least
    # A value at an end has no place on such a scale, and a huge margin would overflow it.
    if not least < value < most or margin > 100 * above:
        low, high = np.clip(value + margins, least, most)
    elif most == np.inf:
        low, high = least + above * np.exp(margins / above)
    else:
        share = above / (most - least)
        low, high = least + (most - least) * expit(logit(share) + margins / above / (1 - share))
    return {name: value, f"{name}_low": low, f"{name}_high": high}


def no_interval(name: str) -> Numbers:
    """The fields of a measure that has no value."""
    return {name: np.nan, f"{name}_low": np.nan, f"{name}_high": np.nan}
