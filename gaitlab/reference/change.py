"""The smallest change between two walks that is more than a retest's ordinary difference.

    detectable = 1.96 × scale(level) × √(visit + stride × (1/n₁ + 1/n₂))

`visit` is the variance that no length of walk removes: another day, and the sensor put on anew.
`stride` is what averages out over the n₁ and n₂ strides. Both are fitted for each measure to the
retests of the odd-numbered people of `voisard` and `felius`, and stored in bounds.csv.
"""

from numbers import Real
from typing import Any

import numpy as np

from gaitlab.errors import GaitError, bad_argument
from gaitlab.measure_table import MEASURES, split
from gaitlab.reference.tables import stored
from gaitlab.signals import positive

Z_95 = 1.96


def detectable_change(measure: str, level: float, n_strides: float | tuple[float, float]) -> float:
    """The change in `measure` that an unchanged person's retest seldom exceeds.

    `level` is the measure's size, best the mean of the two walks. `n_strides` is their
    ``summary["n_strides"]``: one number for both, or a pair.

    >>> detectable_change("hr_vt", 3.0, 20) > detectable_change("hr_vt", 3.0, 150)
    True
    """
    known = retested()
    if measure not in known:
        raise GaitError(
            f"No public retest has {measure!r}. Use one of {', '.join(known)}.", code="bad-argument"
        )
    if not isinstance(level, Real) or not np.isfinite(level):
        raise bad_argument("level", level, "Pass the measure's value, as a finite number.")
    counts = n_strides if isinstance(n_strides, tuple | list) else (n_strides, n_strides)
    if len(counts) != 2:
        raise bad_argument("n_strides", n_strides, "Pass one count, or one for each walk.")
    shortness = sum(1 / positive(count, "n_strides") for count in counts)
    visit, stride = (stored("bounds").at[known.index(measure), x] for x in ("visit", "stride"))
    return float(Z_95 * scale(measure, abs(level)) * np.sqrt(visit + stride * shortness))


def scale(measure: str, level: Any) -> Any:
    """What a retest's difference is proportional to, for one level or an array of them."""
    stem, _ = split(measure)
    return MEASURES[stem].retest_scale(level)


def retested() -> list[str]:
    """The measures that have a detectable change."""
    return stored("bounds")["measure"].tolist()
