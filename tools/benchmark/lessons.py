"""Each lesson from top to bottom in a fresh kernel: its seconds, and the kernel's peak memory."""

import os
import tempfile
import time

import nbformat
from jupyter_client import KernelManager
from nbclient import NotebookClient
from nbval.kernel import CURRENT_ENV_KERNEL_NAME, NbvalKernelspecManager

from tests.course.books import LESSONS

# getrusage would report the peak of the process that started the kernel, if that is higher.
PEAK_KB = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def _run(path):
    book = nbformat.read(path, 4)
    has_peak = os.path.exists("/proc/self/status")
    book.cells.append(nbformat.v4.new_code_cell(PEAK_KB if has_peak else ""))
    kernel = KernelManager(
        kernel_name=CURRENT_ENV_KERNEL_NAME, kernel_spec_manager=NbvalKernelspecManager()
    )
    with tempfile.TemporaryDirectory() as folder, open(os.devnull, "w") as log:
        start = time.perf_counter()
        NotebookClient(book, kernel).execute(cwd=folder, stderr=log, cleanup_kc=True)
        seconds = time.perf_counter() - start
    return seconds, int(book.cells[-1].outputs[0].text) * 1024 / 1e6 if has_peak else None


def run() -> list[tuple[str, float, float | None]]:
    results = []
    for path in LESSONS:
        seconds, peak_mb = _run(path)
        results.append((f"{path.stem}: seconds", seconds, 30))
        if peak_mb is not None:
            results.append((f"{path.stem}: the kernel's peak, MB", peak_mb, 500))
    return results
