"""Many recordings through `analyze`, and their outcomes into tidy tables."""

import json
import os
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import closing
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

import gaitlab
from gaitlab.cohort import workers
from gaitlab.cohort.finding import Search
from gaitlab.cohort.result import KEYS, Cohort
from gaitlab.cohort.storage import STAMPS
from gaitlab.cohort.tables import PathLike, encodable
from gaitlab.cohort.tasks import (
    ANALYZE_OPTIONS,
    FILE_OPTIONS,
    READ_OPTIONS,
    Outcome,
    Task,
    as_json,
    perform,
)
from gaitlab.errors import GaitError
from gaitlab.events.orientation import given_frame
from gaitlab.io import units
from gaitlab.measures.harmonic import checked_count
from gaitlab.measures.spectrum import check_recipe
from gaitlab.recording import Recording, check_rate
from gaitlab.walk.checks import LIKE_A_LIMB

Source: TypeAlias = PathLike | Recording | pd.DataFrame
Progress = bool | Callable[[int, int], object]


def analyze(
    source: Source | Iterable[Source],
    *,
    recipe: str = "corrected",
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress = True,
    **options: Any,
) -> Cohort:
    """Analyse many recordings. A bad one becomes a row with its `error`, and the rest go on.

    Parameters
    ----------
    source : a folder (searched to any depth), a pattern such as "walks/*.csv", a participants
        sheet (CSV, workbook or DataFrame, with a `file` column), a Recording, or a list of these.
        A Recording brings its `group`, and `person`, `session`, `age` and `speed_mps` from `info`.
    recipe : "published" runs only the whole-recording recipe of "More than just a step", faults
        included, which gives numbers even where nobody walked. Its axes are the sensor's x, y
        and z unless `axes` is passed.
    jobs : how many processes. By default every core, once the work proves long enough to gain.
    executor : any `concurrent.futures.Executor` instead, such as Dask's `client.get_executor()`.
    progress : whether long work shows a bar, or a function to call with (done, total).
    options : any keyword of `gaitlab.read` or `gaitlab.analyze`. A sheet's cell comes first.

    >>> from gaitlab import simulate
    >>> recordings = simulate.treadmill_cohort(n_per_group=2, duration_s=30)
    >>> analyze(recordings, n_harmonics=10, progress=False)
    Cohort: 4 recordings of 4 people (control: 2, concussion: 2), 4 simulated
    - No person is named, so each recording counts as a person of its own.
    """
    search, settings = plan(source, recipe, options)
    return carry_out(search, settings, jobs, executor, progress)


def plan(source: Any, recipe: str, options: dict[str, Any]) -> tuple[Search, dict[str, Any]]:
    """Find the recordings and settle each one's options, refusing what could not work for any."""
    options = {name: value for name, value in options.items() if value is not None}
    _check_options(recipe, options)
    is_one = isinstance(source, str | bytes | pd.DataFrame) or not isinstance(source, Iterable)
    search = Search()
    search.add([source] if is_one else source)
    if not search.tasks:
        left_out = "".join(f" Skipped {file}: {why}." for file, why in search.skipped[:5])
        raise GaitError(f"No recordings were found.{left_out} Pass sensor files or their folder.")
    for name in FILE_OPTIONS:
        if name in options and len(search.tasks) > 1:
            raise GaitError(
                f"{name}= belongs to one recording, and there are {len(search.tasks)}. Give each "
                f"its own in a participants sheet, in a column called {name.replace('_', ' ')}."
            )
    for task in search.tasks:
        shared = dict(options)
        if {"speed_mps", "distance_m"} & set(task.options):
            shared = {k: v for k, v in shared.items() if k not in ("speed_mps", "distance_m")}
        for name in FILE_OPTIONS:
            if isinstance(shared.get(name), str | os.PathLike) and task.base != Path.cwd():
                shared[name] = Path(shared[name]).expanduser().absolute()
        task.options = shared | task.options
        if isinstance(task.source, Recording):
            speed = task.source.info.get("speed_mps")
            if pd.notna(speed) and "distance_m" not in task.options:
                task.options.setdefault("speed_mps", speed)
            if unused := [name for name in READ_OPTIONS if name in options]:
                task.notes.append(f"The recording was read already, so {unused[0]}= had no effect.")
        if recipe == "published":
            task.options["recipe"] = recipe
    return search, json.loads(as_json({"recipe": recipe} | options))


def carry_out(
    search: Search,
    settings: dict[str, Any],
    jobs: int | None,
    executor: Executor | None,
    progress: Progress,
) -> Cohort:
    """Do what `plan` laid out."""
    if jobs is not None and (not isinstance(jobs, int | np.integer) or jobs < 1):
        raise GaitError(f"jobs is {jobs!r}. Pass 1 or more, or leave it out to use every core.")
    if executor is not None and (jobs is not None or not isinstance(executor, Executor)):
        raise GaitError(
            "executor= takes a concurrent.futures.Executor, such as Dask's client.get_executor(), "
            "and replaces jobs=."
        )
    from tqdm.auto import tqdm

    tasks, done = search.tasks, {}
    # With disable=None the bar stays out of logs and pipes.
    hidden = None if progress is True and len(tasks) > 1 else True
    with (
        tqdm(total=len(tasks), unit=" recordings", disable=hidden, delay=0.5, leave=False) as bar,
        closing(workers.run(tasks, settings["recipe"], jobs, executor)) as finished,
    ):
        for i, outcome in finished:
            done[i] = outcome
            bar.update()
            if callable(progress):
                progress(len(done), len(tasks))
    outcomes = [done[i] for i in range(len(tasks))]
    notes = list(search.notes)
    table = _table(tasks, outcomes, settings["recipe"], notes)
    tables = {
        "table": table,
        "strides": _stacked(table, [outcome.strides for outcome in outcomes]),
        "profiles": _stacked(table, [outcome.profile for outcome in outcomes]),
    }
    about: dict[str, Any] = {"gaitlab_version": gaitlab.__version__, "settings": settings}
    about |= {"notes": notes + _doubts(table, tasks), "skipped": search.skipped}
    cohort = Cohort(tables, about, tasks, search.inputs)
    cohort._report = outcomes[0].report
    return cohort


def _check_options(recipe: str, options: dict[str, Any]) -> None:
    check_recipe(recipe)
    known = (*READ_OPTIONS, *ANALYZE_OPTIONS)
    for name, value in options.items():
        if name not in known:
            close = get_close_matches(name, known, n=1) or known
            raise GaitError(f"There is no option {name!r}. Use {', '.join(close)}.")
        if recipe == "published" and name in ANALYZE_OPTIONS and name != "axes":
            raise GaitError(f"The published recipe takes each recording whole. Leave out {name}=.")
        if name.endswith("_unit"):
            units.checked(value, name.removesuffix("_unit"))
    check_rate(options.get("sampling_rate_hz"))
    checked_count(options.get("n_harmonics", 20))
    if "axes" in options:
        given_frame(options["axes"])


def _table(
    tasks: list[Task], outcomes: list[Outcome], recipe: str, notes: list[str]
) -> pd.DataFrame:
    fields = [name for outcome in outcomes for name in outcome.numbers] or _usual_fields(recipe)
    numbers = pd.DataFrame(
        [
            _known_speed(task) | outcome.numbers
            for task, outcome in zip(tasks, outcomes, strict=True)
        ]
    )
    numbers = numbers.reindex(columns=list(dict.fromkeys([*fields, *numbers]))).astype(np.float64)
    rows = []
    for task, outcome, name in zip(tasks, outcomes, _stand_ins(tasks), strict=True):
        group = task.labels.get("group") or outcome.group
        remarks = task.notes + outcome.notes
        if outcome.group and outcome.group.casefold() != group.casefold():
            remarks.append(f"The file's label is {outcome.group!r}; the sheet's group was used.")
        rows.append(
            {
                "file": task.file,
                "person": task.labels.get("person") or name,
                "group": group,
                "session": task.labels.get("session", ""),
                "simulated": outcome.simulated,
                "error": encodable(outcome.error),
                "notes": encodable(" | ".join(remarks)),
                "settings": task.settings(),
            }
        )
    own = pd.DataFrame(rows)
    extras = pd.DataFrame([task.labels for task in tasks]).drop(columns=KEYS[1:4], errors="ignore")
    for name in extras:
        if extras[name].dtype.kind != "f":
            extras[name] = extras[name].fillna("").astype(str)
    taken = {name: f"sheet_{name}" for name in extras if name in (*own, *numbers, *STAMPS)}
    notes += [f"The sheet's column {old!r} is called {new!r} here." for old, new in taken.items()]
    parts = [own[KEYS[:4]], extras.rename(columns=taken), own[KEYS[4:]], numbers, own.iloc[:, 5:]]
    return pd.concat(parts, axis=1)


def _known_speed(task: Task) -> dict[str, float]:
    speed = task.options.get("speed_mps")
    return {"speed_mps": float(speed)} if isinstance(speed, int | float | np.number) else {}


def _usual_fields(recipe: str) -> list[str]:
    """The columns that a good recording would fill, so that scripts find them after failures."""
    example = gaitlab.simulate.walk(duration_s=15)
    example.left_leg = example.right_leg = None
    return list(perform(Task("", example), recipe).numbers)


def _stand_ins(tasks: list[Task]) -> list[str]:
    """What to call people whom nothing names: the file's short name where that is unique."""
    short = [Path(task.file).stem if isinstance(task.source, Path) else task.file for task in tasks]
    short = [task.title or name for task, name in zip(tasks, short, strict=True)]
    uses = Counter([*short, *{task.labels.get("person") for task in tasks}])
    return [name if uses[name] == 1 else t.file for t, name in zip(tasks, short, strict=True)]


def _stacked(table: pd.DataFrame, parts: list[pd.DataFrame | None]) -> pd.DataFrame:
    sizes = [0 if part is None else len(part) for part in parts]
    keys = table[KEYS].take(np.repeat(np.arange(len(parts)), sizes)).reset_index(drop=True)
    return pd.concat([keys, pd.concat(parts, ignore_index=True)], axis=1) if any(sizes) else keys


def _doubts(table: pd.DataFrame, tasks: list[Task]) -> list[str]:
    """What would make a comparison of these rows mislead."""

    def some(files: Iterable[str]) -> str:
        names = list(files)
        return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")

    good, notes = table[table["error"] == ""], []
    unnamed = [task.file for task in tasks if not task.labels.get("person") and not task.problem]
    if unnamed and len(tasks) > 1:
        whose = "" if len(unnamed) == len(tasks) else f" for {some(unnamed)}"
        notes.append(f"No person is named{whose}, so each recording counts as a person of its own.")
    if good["simulated"].nunique() > 1:
        notes.append("Simulated and real recordings are mixed: see the column simulated.")
    if "n_harmonics" in good and good["n_harmonics"].nunique() > 1:
        fewest, most = good["n_harmonics"].min(), good["n_harmonics"].max()
        notes.append(
            f"The harmonic ratios use from {fewest:.0f} to {most:.0f} harmonics. To compare like "
            f"with like, pass n_harmonics={fewest:.0f}."
        )
    ratios = good.filter(regex="^band_hr_").dropna()
    if (twins := ratios.duplicated(keep=False)).any():
        notes.append(
            f"These look like copies of one recording: {some(good['file'][twins[twins].index])}."
        )
    if (limbs := good["notes"].str.contains(LIKE_A_LIMB)).any():
        notes.append(
            f"These may be from a leg, not the lower back: {some(good['file'][limbs])}. Leave them "
            "out, or list them in a participants sheet as left leg and right leg."
        )
    return notes
