"""Whether gaitlab knows what it measured, on people who did not set its models' weights."""

from collections import defaultdict
from functools import cache
from unittest.mock import patch

import numpy as np

import gaitlab as gl
from gaitlab.events import tuned
from gaitlab.options.table import ACTIVITIES
from tools import _people as people
from tools import fit
from tools.validation.page import error, percent

TEST_HALF, FOLDS = "Test half", "Held out in turn"
MISPLACED = "sensor-not-at-lower-back"


@cache
def outcomes():
    """Each sample with its Walk or its refusal. The test half meets the weights as shipped."""
    models = [fit.fitted(without_fold=fold) for fold in range(fit.N_FOLDS)]
    found = []
    for sample in people.backs() + people.legs() + people.movements():
        own = tuned.MODELS if sample.is_test else models[fit.folds()[sample.person]]
        with patch.object(tuned, "MODELS", tuned.MODELS | own):
            try:
                found.append((sample, gl.analyze(sample.recording)))
            except gl.GaitError as refusal:
                found.append((sample, str(refusal)))
    return found


def counted_time():
    shares = defaultdict(list)
    for sample, walk in outcomes():
        if sample.place == "waist":
            is_counted = _counted(walk, sample.recording.time_s)
            for label in ("walk", "run", "stairs", "freeze"):
                shares[label] += [is_counted[sample.activity == label]]
                shares[label, sample.source] += [is_counted[sample.activity == label]]

    def share(key):
        return 100 * np.concatenate(shares[key]).mean()

    yield percent(
        "Level walking: 39 people of `hapt`, `sisfall` and `sle`", share("walk"), 85, slack=2
    )
    yield error("Jogging: 20 people of `sisfall` (%)", share("run"), 1, slack=1)
    yield error("Stairs: 15 people of `hapt` (%)", share(("stairs", "hapt")), 5, slack=1)
    yield error("Stairs: 19 people of `sisfall` (%)", share(("stairs", "sisfall")), 5, slack=1)
    yield error("Freezing: 2 people of `daphnet` (%)", share("freeze"), 25, slack=3)


def false_alarms():
    for column in (TEST_HALF, FOLDS):
        walks = [
            (sample.recording.group, walk)
            for sample, walk in outcomes()
            if sample.place == "lower back" and sample.is_test == (column == TEST_HALF)
            if isinstance(walk, gl.Walk)
        ]
        healthy = [walk for group, walk in walks if group == "healthy"]
        patients = [walk for group, walk in walks if group != "healthy"]
        stroke = [walk for group, walk in walks if group in ("stroke", "rehabilitation")]
        lost = np.concatenate([walk.strides["excluded"].isin(ACTIVITIES) for walk in stroke])
        figures = [
            percent("Healthy walks with no warning", 100 - _share(healthy), 90, slack=1.5),
            percent("Patients' walks with no warning", 100 - _share(patients), slack=2.5),
            error("Healthy lower backs doubted (%)", _share(healthy, MISPLACED), 3, slack=1.5),
            error("Patients' lower backs doubted (%)", _share(patients, MISPLACED), 3, slack=1.5),
            error(
                "Strides after stroke lost as running, stairs or freezing (%)", 100 * lost.mean(), 1
            ),
            percent("Healthy walks", len(healthy))._replace(what="Healthy walks", digits=0),
            percent("Patients' walks", len(patients))._replace(what="Patients' walks", digits=0),
        ]
        yield from (figure._replace(column=column) for figure in figures)


def other_places():
    caught = defaultdict(list)
    for sample, walk in outcomes():
        if sample.place in people.OFF_THE_TRUNK:
            caught[sample.place].append(isinstance(walk, str) or _share([walk], MISPLACED) > 0)
    for place, own in sorted(caught.items()):
        yield percent(
            f"{place.capitalize()}, {len(own)} recordings",
            100 * np.mean(own),
            slack=100 / len(own) + 0.1,
        )
    together = [hit for place, own in caught.items() if place != "foot" for hit in own]
    yield percent(f"All but the feet, {len(together)}", 100 * np.mean(together), 95, slack=2)


def _counted(walk, time_s):
    """Which samples lie in a counted stride."""
    if isinstance(walk, str):
        return np.zeros(len(time_s), bool)
    kept = walk.strides.query("excluded == ''")
    begun, ended = (np.searchsorted(np.sort(kept[edge]), time_s) for edge in ("start_s", "end_s"))
    return begun > ended


def _share(walks, code=None):
    """The percentage of walks with this warning, or with any."""
    return 100 * np.mean([any(code in (None, x.code) for x in walk.warnings) for walk in walks])


PARTS = (counted_time, other_places, false_alarms)
