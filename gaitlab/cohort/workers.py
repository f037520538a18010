"""Running tasks here, in worker processes, or on the user's executor."""

import signal
import time
from collections.abc import Generator
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed

from gaitlab.cohort.tasks import Outcome, Task, perform

Finished = Generator[tuple[int, Outcome], None, None]

# Starting a worker takes about a second, nearly all of it for importing scipy and pandas.
_WORTH_WORKERS_S = 4.0
_TRIAL_S = 0.3
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run(tasks: list[Task], recipe: str, jobs: int | None, executor: Executor | None) -> Finished:
    """Each task's position and outcome, as they finish."""
    waiting = dict(enumerate(tasks))
    if executor is not None:
        lost = yield from _on(executor, waiting, recipe, cancel=True)
        yield from ((i, _crashed(error)) for i, error in lost.items())
        return
    start = time.monotonic()
    while waiting:
        spent = time.monotonic() - start
        is_long = spent > _TRIAL_S and spent * len(waiting) > _WORTH_WORKERS_S * (
            len(tasks) - len(waiting)
        )
        if len(waiting) > 1 and (is_long if jobs is None else jobs > 1):
            # Unlike the standard library's, loky's workers never import the caller's script.
            from loky import cpu_count

            if (jobs := jobs or cpu_count()) > 1:
                yield from _in_processes(waiting, recipe, min(jobs, len(waiting)))
                return
        i = next(iter(waiting))
        yield i, perform(waiting.pop(i), recipe)


def _in_processes(waiting: dict[int, Task], recipe: str, jobs: int) -> Finished:
    from loky import ProcessPoolExecutor

    deaf = (signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the caller's to act on
    while waiting:
        pool = ProcessPoolExecutor(jobs, initializer=signal.signal, initargs=deaf, env=_ONE_THREAD)
        try:
            lost = yield from _on(pool, waiting, recipe, cancel=False)
        finally:
            pool.shutdown(kill_workers=True)
        # A worker that dies takes the pool with it. A lone worker goes in order, so the first
        # task that it loses is the one to blame.
        if lost and jobs == 1:
            yield min(lost), _crashed(lost.pop(min(lost)))
        waiting, jobs = {i: waiting[i] for i in sorted(lost)}, 1


def _on(
    executor: Executor, waiting: dict[int, Task], recipe: str, *, cancel: bool
) -> Generator[tuple[int, Outcome], None, dict[int, Exception]]:
    """Yield the outcomes, and return the errors of the tasks that the executor lost.

    With `cancel`, an interruption withdraws what has not started. A loky pool must be spared
    that, or its shutdown fails on the cancelled futures.
    """
    futures: dict[Future[Outcome], int] = {}
    lost: dict[int, Exception] = {}
    try:
        for i, task in waiting.items():
            try:
                futures[executor.submit(perform, task, recipe)] = i
            except BrokenExecutor as error:
                lost[i] = error
        for future in as_completed(futures):
            try:
                outcome = future.result()
            except Exception as error:
                lost[futures[future]] = error
            else:
                yield futures[future], outcome
    finally:
        for future in futures if cancel else ():
            future.cancel()
    return lost


def _crashed(error: Exception) -> Outcome:
    return Outcome(
        error=f"The worker stopped before this recording was done ({type(error).__name__}). It may "
        "have run out of memory: analyse the recording alone."
    )
