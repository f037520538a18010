"""Fit the models of running, stairs, freezing, the sensor's place and step length.

The test half is never read. Validation calls `fitted` again for each fold of people.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, signal, special

import gaitlab as gl
from gaitlab.events import tuned
from gaitlab.events.movement import activity, place
from gaitlab.events.movement.shapes import stride_shapes
from gaitlab.events.quality import irregular
from gaitlab.walk import detection
from tools import _people as people
from tools import _speeds

WEIGHTS = Path(tuned.__file__).with_name("weights.json")
LABELS = {"running": "run", "stairs": "stairs", "freezing": "freeze"}
# For each model: its cases, the ridge penalty, and how much worse a miss is than a false alarm.
SETTINGS = {
    "running": (1, 3e-4, 4.0),
    "stairs": (2, 1e-4, 5.5),
    "freezing": (1, 1e-3, 30.0),
    "misplacement": (1, 1e-3, 2.8),
}
# Each of these is fitted against the lower backs by itself, and becomes one case.
PLACES = (
    ("foot", "shank"),
    ("pocket", "thigh"),
    ("held", "bag"),
    ("hand",),
    ("arm", "neck"),
    ("waist",),
)
LOW_RATES_HZ = (20, 25, 30)
N_FOLDS = 5


def main():
    WEIGHTS.write_text(as_json(fitted() | {"step length": _speeds.fitted()}), "utf-8")
    for name, rows in examples().items():
        counts = rows.groupby("is_it")["person"].agg(["size", "nunique"])
        n_rows, n_people = counts["size"], counts["nunique"]
        print(
            f"{name}: {n_rows[True]} examples from {n_people[True]} people, "
            f"against {n_rows[False]} from {n_people[False]}"
        )


def as_json(models):
    """The models with a feature a line, so that a new fit can be read as a diff."""
    blocks = []
    for name, model in models.items():
        lines = [f'    "{feature}": {json.dumps(weights)}' for feature, weights in model.items()]
        blocks.append(f'  "{name}": {{\n' + ",\n".join(lines) + "\n  }")
    return "{\n" + ",\n".join(blocks) + "\n}\n"


def fitted(without_fold=None):
    """The weights, from everyone outside the test half but one fold."""
    models = {}
    for name, rows in examples().items():
        rows = rows[rows["person"].map(lambda person: folds().get(person, -1)) != without_fold]
        parts = [rows]
        if name == "misplacement":
            parts = [rows[~rows["is_it"] | rows["place"].isin(places)] for places in PLACES]
        cases = [regression(part, *SETTINGS[name]) for part in parts]
        models[name] = {key: [w for case in cases for w in case[key]] for key in cases[0]}
    return models


@cache
def folds():
    """Each person's fold. The people of every dataset are spread over the folds."""
    persons = sorted({sample.person for sample in real()})
    return {person: index % N_FOLDS for index, person in enumerate(persons)}


def real():
    everyone = people.backs() + people.legs() + people.movements()
    return [sample for sample in everyone if not sample.is_test]


def regression(rows, n_cases, penalty, miss_cost):
    """Logistic regression whose odds are a sum over cases, with the weights in natural units."""
    features = rows.drop(columns=["person", "place", "is_it", "weight"]).astype(float)
    mean, spread = features.mean(), features.std() + 1e-9
    x = np.column_stack([(features - mean) / spread, np.ones(len(rows))])
    is_it = rows["is_it"].to_numpy()
    weight = rows["weight"].to_numpy() * np.where(is_it, miss_cost, 1)
    weight /= weight.sum()
    is_penalised = np.arange(x.shape[1]) < x.shape[1] - 1

    def loss(flat):
        slopes = flat.reshape(n_cases, -1)
        cases = x @ slopes.T
        odds = np.logaddexp.reduce(cases, axis=1)
        error = (weight * (special.expit(odds) - is_it))[:, None] * np.exp(cases - odds[:, None])
        value = weight @ (np.logaddexp(0, odds) - is_it * odds)
        ridge = penalty * slopes * is_penalised
        return value + (ridge * slopes).sum(), (error.T @ x + 2 * ridge).ravel()

    # The cases start apart in how intense they are, so that they come to differ.
    start = np.outer(np.linspace(-1, 1, n_cases), np.arange(x.shape[1]) == 1)
    slopes = optimize.minimize(loss, start.ravel(), jac=True, method="L-BFGS-B").x
    slopes = slopes.reshape(n_cases, -1)
    natural = slopes[:, :-1] / spread.to_numpy()
    model = {"intercept": slopes[:, -1] - natural @ mean.to_numpy()}
    model |= dict(zip(features.columns, natural.T, strict=True))
    return {name: values.round(3).tolist() for name, values in model.items()}


@cache
def examples():
    """For each model a table: its features, `person`, `place`, `is_it` and `weight`."""
    tables = {name: [] for name in SETTINGS}
    for sample, weight in variants():
        try:
            trunk = detection.prepare(sample.recording)
            motion, contacts = detection.detect(trunk.signal, "sensor")
        except gl.GaitError:
            continue
        shapes = stride_shapes(motion, contacts)
        label = np.full(len(shapes.centre), "walk")
        if sample.activity is not None:
            time_s = trunk.samples.time(motion.full_position(shapes.centre))
            at = (time_s / sample.recording.duration_s * (len(sample.activity) - 1)).astype(int)
            label = sample.activity[at]
        found = list(place_examples(sample, shapes, label))
        if sample.place not in people.OFF_THE_TRUNK:
            found += activity_examples(sample, shapes, label)
        about = {
            "person": sample.person,
            "place": "held" if "inhand" in sample.name else sample.place,
        }
        for name, rows in found:
            tables[name].append(rows.assign(**about, weight=rows["weight"] * weight))
    tables = {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}
    # One of the two people who freeze does so ten times as much, and must not count for more.
    frozen = tables["freezing"].query("is_it")["person"]
    tables["freezing"].loc[frozen.index, "weight"] = 100 / frozen.map(frozen.value_counts())
    return tables


def activity_examples(sample, shapes, label):
    is_regular = ~irregular(shapes.stride_s)
    # Few people here walk fast, so each also stands in for someone brisker.
    brisker = shapes._replace(stride_s=shapes.stride_s / 1.15, harmonics=shapes.harmonics * 1.3)
    for name, (features, is_possible) in activity.evidence(shapes).items():
        is_it = label == LABELS[name]
        # sisfall's flights of stairs are short, and would be drowned by hapt's.
        weight = np.where(is_it & (name == "stairs") & (sample.source == "sisfall"), 4.0, 1.0)
        rows = pd.DataFrame(features | {"is_it": is_it, "weight": weight})
        parts = [rows[is_possible & is_regular & (is_it | (label == "walk"))]]
        if name == "running":
            features, is_possible = activity.evidence(brisker)[name]
            rows = pd.DataFrame(features | {"is_it": False, "weight": 0.3})
            parts.append(rows[is_possible & is_regular & (label == "walk")])
        yield name, pd.concat(parts)


def place_examples(sample, shapes, label):
    for kind in sorted({*label} & {"walk", "stairs", "run"}):
        own = shapes.only(label == kind)
        rows = pd.DataFrame(place.evidence(own, place.pieces_of(own)))
        # Two datasets have a phone on one hip, which makes a walk look as lame as a pocket does.
        is_on_a_hip = sample.place == "waist" and sample.source != "sisfall"
        is_misplaced = sample.place in people.OFF_THE_TRUNK or is_on_a_hip
        if is_on_a_hip and kind != "walk":
            continue
        # A belt is only half a case either way. Feet are many and easy; phones are few.
        weight = {"waist": 0.15, "foot": 0.3}.get(sample.place, 1.0)
        weight *= 3 if sample.source == "oxford" or sample.place == "shank" else 1
        rows = rows.assign(is_it=is_misplaced, weight=weight / len(rows))
        if not is_misplaced:  # some sensors are cubes, and some files have z up by convention
            flat = rows.assign(**{"flat side up": 1.0}, weight=0.05 * rows["weight"])
            rows = pd.concat([rows, flat])
        yield "misplacement", rows


def variants():
    """Each real recording, also as lesser devices give it; and simulated walks as level ones."""
    for index, sample in enumerate(real()):
        yield sample, 1.0
        recording = sample.recording
        if sample.place != "waist" and sample.place != "foot":
            if recording.has_gravity:
                yield sample._replace(recording=people.without_gravity(recording)), 0.3
            rate_hz = LOW_RATES_HZ[index % len(LOW_RATES_HZ)]
            yield sample._replace(recording=slower(recording, rate_hz)), 0.3
    rng = np.random.default_rng(0)
    for seed in range(120):
        walk = gl.simulate.walk(
            speed_mps=rng.uniform(0.3, 2.3),
            cadence_spm=rng.choice([None, None, rng.uniform(45, 175)]),
            asymmetry=rng.choice([0.05, rng.uniform(0, 1)]),
            sway=rng.choice([1, rng.uniform(0.5, 2)]),
            noise=rng.choice([0.03, 0.03, 0.3, 1.2]),
            tremor=rng.choice([0, 0, 0.4, 1]),
            variability=rng.choice([0, 0.02, 0.06]),
            sampling_rate_hz=rng.choice([20, 30, 100, 100]),
            seed=seed,
        )
        yield people.Sample(f"simulated/{seed}", "simulated", "lower back", walk), 0.4


def slower(recording, rate_hz):
    time_s = np.arange(0, recording.duration_s, 1 / rate_hz)
    sos = signal.butter(2, 0.45 * rate_hz, fs=recording.sampling_rate_hz, output="sos")
    smooth = signal.sosfiltfilt(sos, recording.acc, axis=0)
    acc = np.column_stack([np.interp(time_s, recording.time_s, axis) for axis in smooth.T])
    return gl.Recording(acc, sampling_rate_hz=rate_hz)
