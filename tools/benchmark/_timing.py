"""Timing jobs against each other."""

import time

import numpy as np


def quickest(*jobs, rounds, clock=time.perf_counter):
    """Each job's best time. The jobs take turns, so that a busy moment hits them alike."""
    best = np.full(len(jobs), np.inf)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            start = clock()
            job()
            best[i] = min(best[i], clock() - start)
    return best.tolist()
