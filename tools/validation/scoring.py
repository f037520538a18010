"""Comparing detected events with reference events."""

import numpy as np
import pandas as pd

TOLERANCE_S = 0.25


def match(found, reference):
    """Index pairs (found, reference), one to one and nearest first, in the reference's order."""
    distance = np.abs(np.subtract.outer(np.asarray(found), np.asarray(reference)))
    close = np.argwhere(distance <= TOLERANCE_S)
    pairs, used = {}, set()
    for i, j in close[np.argsort(distance[tuple(close.T)], kind="stable")].tolist():
        if j not in pairs and i not in used:
            pairs[j] = i
            used.add(i)
    return np.array([(i, j) for j, i in sorted(pairs.items())], dtype=int).reshape(-1, 2)


def within(times, spans, margin=1e-6):
    times = np.asarray(times)
    return np.any([(times >= a - margin) & (times <= b + margin) for a, b in spans], axis=0)


def straight_passes(recording, *, reference=None):
    """From the second contact to the turn, and from the turn to the last contact but one."""
    times = (recording.reference if reference is None else reference)["time_s"].to_numpy()[1:-1]
    ((start, end),) = recording.info["turns_s"]
    return [(part[0], part[-1]) for part in (times[times < start], times[times > end])]


class Score:
    """Hits, misses and errors, pooled over recordings.

    Reference events inside the spans must be found. A detection within the tolerance of a span
    is false unless it matches some reference event.
    """

    def __init__(self):
        self.missed = self.false = 0
        self.errors_s, self.right_side, self.strides_s = [], [], []

    def add(self, found, reference, spans):
        found, reference = found.reset_index(drop=True), reference.reset_index(drop=True)
        times, true_times = found["time_s"].to_numpy(), reference["time_s"].to_numpy()
        pairs, scored = match(times, true_times), within(true_times, spans)
        self.false += within(np.delete(times, pairs[:, 0]), spans, TOLERANCE_S).sum()
        i, j = pairs[scored[pairs[:, 1]]].T
        self.missed += scored.sum() - len(j)
        self.errors_s += list(times[i] - true_times[j])
        self.right_side += list(found["side"].to_numpy()[i] == reference["side"].to_numpy()[j])
        for span in spans:
            at = pd.Series(times[i], index=j)[within(true_times[j], [span])]
            for first in at.index.intersection(at.index - 2):
                true_s = true_times[first + 2] - true_times[first]
                self.strides_s.append((at[first + 2] - at[first], true_s))
        return self

    @property
    def f1(self):
        hits = len(self.errors_s)
        return 2 * hits / (2 * hits + self.missed + self.false)

    @property
    def timing_ms(self):
        return 1000 * np.abs(self.errors_s).mean()

    @property
    def stride_ms(self):
        return 1000 * np.abs(np.diff(self.strides_s)).mean()

    @property
    def sides_percent(self):
        return 100 * np.mean(self.right_side)
