"""Measure speed and memory, as ratios in one run."""

import argparse
import importlib
import pkgutil

from tests.shared import use_shared_data

PARTS = [part.name for part in pkgutil.iter_modules(__path__) if part.name[0] != "_"]


def main():
    parser = argparse.ArgumentParser(prog="python -m tools benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="part", help=f"any of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}; use {', '.join(PARTS)}")
    use_shared_data()
    missed = 0
    print("| Measured | Figure | At most |\n|---|---|---|")
    for part in parts:
        for what, figure, limit in importlib.import_module(f"tools.benchmark.{part}").run():
            target = "" if limit is None else f"{limit:g}"
            if limit is not None and figure > limit:
                missed += 1
                target += " (missed)"
            print(f"| {what} | {figure:.3g} | {target} |", flush=True)
    return 1 if missed else 0
