import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from distributed import Client, LocalCluster

from gaitlab import cohort, simulate
from gaitlab.cohort import workers

# With no threshold, the default goes to worker processes after the first recording.
UNGUARDED = """
import multiprocessing, os
import loky, gaitlab as gl
multiprocessing.set_start_method("spawn")
print("started")
gl.cohort.workers._TRIAL_S = gl.cohort.workers._WORTH_WORKERS_S = 1e-3
loky.cpu_count = lambda: 2
found = gl.cohort.analyze("study", progress=lambda done, total: print(
    done, total, len(multiprocessing.active_children())))
found.save("parallel.csv")
print(len(multiprocessing.active_children()))
"""


class Fatal(float):
    """A speed that ends the worker which unpacks it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


def assert_same(one, other):
    for name in ("table", "strides", "profiles"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)


def test_the_default_uses_the_cores_from_an_unguarded_script(study):
    (study.parent / "script.py").write_text(UNGUARDED)
    done = subprocess.run(
        [sys.executable, "script.py"], capture_output=True, text=True, timeout=120
    )
    assert done.stdout.splitlines() == ["started", "1 3 0", "2 3 2", "3 3 2", "0"], done.stderr
    assert_same(cohort.load("parallel.csv"), cohort.analyze("study", jobs=1))


def test_short_work_starts_no_workers(study, monkeypatch):
    monkeypatch.setattr(workers, "_TRIAL_S", 600)
    monkeypatch.delattr(workers, "_in_processes")
    assert cohort.analyze("study").failed.empty


def test_a_dying_worker_costs_one_row():
    recordings = [simulate.walk(duration_s=12, seed=seed) for seed in range(3)]
    recordings[0].info["speed_mps"] = Fatal(1)
    errors = cohort.analyze(recordings, jobs=2).table["error"]
    assert "worker stopped" in errors[0]
    assert errors[1:].tolist() == ["", ""]


def test_an_interruption_leaves_no_worker_and_no_noise(capfd):
    def interrupt(done, total):
        raise KeyboardInterrupt

    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt):
        cohort.analyze([simulate.walk(duration_s=12)] * 30, jobs=2, progress=interrupt)
    assert set(multiprocessing.active_children()) <= before
    assert capfd.readouterr().err == ""


def test_any_executor_gives_the_serial_result(study):
    sources = ["study", "gone.csv", simulate.walk(duration_s=12)]
    serial = cohort.analyze(sources, jobs=1)
    with ThreadPoolExecutor(2) as threads:
        assert_same(cohort.analyze(sources, executor=threads), serial)
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    # Even with no dashboard the scheduler serves a health page. Give that a free loopback port.
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as dask,
    ):
        assert_same(cohort.analyze(sources, executor=dask.get_executor()), serial)
