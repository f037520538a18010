"""How long gaitlab takes to start, beside importing the libraries that it stands on."""

import re
import subprocess
import sys
from functools import partial

from tools.benchmark._timing import quickest

YARDSTICK = ["-c", "import numpy, pandas, scipy.signal"]
STARTS = {
    "import gaitlab": (["-c", "import gaitlab"], 1.1),
    "gaitlab --help": (["-m", "gaitlab", "--help"], 1.1),
    "from gaitlab import read, analyze": (["-c", "from gaitlab import read, analyze"], None),
}
NOTEBOOK = r"\| +(bokeh|anywidget|ipy\w+|IPython|jupyter\w*)\b"


def _python(words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True)


def run() -> list[tuple[str, float, float | None]]:
    lines = [YARDSTICK, *(words for words, _ in STARTS.values())]
    yardstick, *best = quickest(*(partial(_python, words) for words in lines), rounds=5)
    results = [
        (f"{name}, × importing numpy, pandas and scipy.signal", seconds / yardstick, limit)
        for (name, (_, limit)), seconds in zip(STARTS.items(), best, strict=True)
    ]
    log = "".join(_python(["-X", "importtime", *words]).stderr for words in lines[1:])
    return [
        *results,
        ("Bokeh or Jupyter packages imported", len(set(re.findall(NOTEBOOK, log))), 0),
    ]
