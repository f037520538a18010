"""The `gaitlab` command. Heavy imports wait until a command needs them, so `--help` is instant."""

import argparse
import ast
import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gaitlab import __version__
from gaitlab.errors import GaitError

if TYPE_CHECKING:
    from gaitlab.cohort import Cohort

__all__ = ["main"]

# Each flag is a keyword of `read` or `analyze` with hyphens: its value, its type and its help.
_READ_FLAGS: dict[str, tuple[Any, Any, str]] = {
    "sampling_rate_hz": ("HZ", float, "the rate, for a file without a clock or with a wrong one"),
    "acc_unit": ("UNIT", str, "such as g or m/s2; for raw counts, g/4096"),
    "gyro_unit": ("UNIT", str, "such as deg/s or rad/s"),
    "time_unit": ("UNIT", str, "s, ms, us or ns"),
    "columns": ("T,X,Y,Z", str, "names, or positions from 0: [time,] acc x,y,z [,gyro x,y,z]"),
    "sensor": ("NAME", str, "which of several sensors (default: the lower back)"),
}
_ANALYZE_FLAGS: dict[str, tuple[Any, Any, str]] = {
    "axes": ("vt=x,ap=-z", str, "two body axes as signed sensor axes (default: from the walk)"),
    "n_harmonics": ("N", int, "the even count in the harmonic ratio (default: 20)"),
    "heel_strikes_s": ("TIMES", str, "footswitch times of both feet: a file, or 1.0,1.6,2.1,..."),
    "first_side": ("SIDE", str.lower, "left or right, the foot of the first of those"),
    "left_leg": ("FILE", str, "the left shank's or foot's gyroscope, for the golden ratios"),
    "right_leg": ("FILE", str, "the right one's"),
    "edits": ("FILE", str, "stride edits saved from StridePicker"),
    "gates_s": (("START", "END"), float, "count only the strides between these two times"),
    "distance_m": ("M", float, "the distance between the gates, which gives the speed"),
    "speed_mps": ("M/S", float, "a known speed, for the normalised RMS"),
}
_SHORT = {"sampling_rate_hz": "--rate", "n_harmonics": "--harmonics", "speed_mps": "--speed"}
_SHORT |= {"heel_strikes_s": "--heel-strikes", "gates_s": "--gates", "distance_m": "--distance"}
_KEYWORDS = (*_READ_FLAGS, "has_gravity", *_ANALYZE_FLAGS)
_OVERVIEW = r"^(n_strides|cadence_spm|(hr|rmsr)_(ap|vt|ml)|slope)$"
_ASCII = {"°": " deg", "φ": "phi", "±": "+/-", "−": "-", "–": "-", "×": "x", "µ": "u", "²": "^2"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, 1 if a recording failed, or 2 if nothing could be done."""
    codecs.register_error("gaitlab", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gaitlab")
    parser, commands = _parsers()
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words[:1] == ["analyze"]:
            return _analyze(commands["analyze"].parse_intermixed_args(words[1:]))
        if words[:1] == ["lab"]:
            from gaitlab.lab import launch

            own, further = commands["lab"].parse_known_args(words[1:])
            launch(own.folder, [word for word in further if word != "--"])
        else:
            parser.parse_args(words)
            parser.print_help()
        return 0
    except GaitError as error:
        _say(f"gaitlab: {with_flags(str(error))}", sys.stderr)
        return 2
    except KeyboardInterrupt:
        _say("gaitlab: stopped.", sys.stderr)
        return 130


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    parser = argparse.ArgumentParser(
        prog="gaitlab",
        description="Gait analysis from wearable sensors, for research and teaching.",
    )
    parser.add_argument("--version", action="version", version=f"gaitlab {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    analyze = commands.add_parser(
        "analyze",
        allow_abbrev=False,
        usage="%(prog)s PATH... [--out results.csv] [options]",
        help="measure recordings and write a row for each",
        description="Measure lower-back recordings, print the result and write a row for each.",
        epilog="Exit status: 0, or 1 if a recording failed, or 2 if nothing could be done.",
    )
    add = analyze.add_argument
    add(
        "paths",
        nargs="+",
        metavar="PATH",
        help="a recording, folder, pattern or participants sheet",
    )
    add("-o", "--out", metavar="FILE", help="the CSV file to write (default: results.csv)")
    add("--overwrite", action="store_true", help="replace that file; else earlier results are kept")
    add("-j", "--jobs", type=int, metavar="N", help="processes to use (default: every core)")
    add("-q", "--quiet", action="store_true", help="print only failures")
    reading = analyze.add_argument_group("reading, where a file leaves it open")
    measuring = analyze.add_argument_group("measuring")
    for group, flags in ((reading, _READ_FLAGS), (measuring, _ANALYZE_FLAGS)):
        for name, (value, kind, text) in flags.items():
            names = filter(None, [_flag(name), _SHORT.get(name)])
            many = 2 if isinstance(value, tuple) else None
            group.add_argument(*names, metavar=value, type=kind, nargs=many, help=text)
    gravity = "whether the acceleration includes gravity"
    reading.add_argument("--has-gravity", action=argparse.BooleanOptionalAction, help=gravity)
    measuring.add_argument(
        "--recipe",
        choices=("corrected", "published"),
        default="corrected",
        help="published: only the whole-recording recipe as posted, faults included",
    )
    lab = commands.add_parser(
        "lab",
        allow_abbrev=False,
        usage="%(prog)s [--folder FOLDER] [JupyterLab's options]",
        help="open the lessons in JupyterLab",
        description="Open the lessons in JupyterLab. Other options, such as --no-browser or "
        "--port=8890, are passed on to it.",
    )
    lab.add_argument(
        "--folder",
        help="copy the lessons here, keeping your edits (default: gaitlab-lessons, or in a "
        "checkout its own notebooks)",
    )
    return parser, {"analyze": analyze, "lab": lab}


def _analyze(args: argparse.Namespace) -> int:
    from gaitlab.cohort import batch, storage

    search, settings = batch.plan(args.paths, args.recipe, _options(args))
    inputs = [*search.inputs, *(path for task in search.tasks for path in task.paths())]
    names = (Path("results.csv" if i == 1 else f"results-{i}.csv") for i in count(1))
    out = Path(os.path.expanduser(args.out)) if args.out else next(filter(storage.is_free, names))
    storage.check_target(out, inputs, overwrite=args.overwrite)
    search.tasks[0].wants_report = len(search.tasks) == 1
    cohort = batch.carry_out(search, settings, args.jobs, None, not args.quiet)
    for column in ("error", "notes"):
        cohort.table[column] = cohort.table[column].map(with_flags)
    lines = _report(cohort)
    try:
        if args.out or len(cohort.failed) < len(cohort):  # a mistyped name displaces no results
            kept = cohort._save(out, args.overwrite)
            lines.append(f"\nWrote {out}, with its strides and harmonic profiles beside it.")
            lines += [f"The earlier results are now {kept}."] * bool(kept)
    finally:
        if not args.quiet and lines:
            _say("\n".join(lines).strip("\n"), sys.stdout)
        for file, error in cohort.failed.itertuples(index=False):
            _say(f"Failed {file}: {error}", sys.stderr)
    return 1 if len(cohort.failed) else 0


def _options(args: argparse.Namespace) -> dict[str, Any]:
    from gaitlab.cohort.tasks import parse_axes

    options = {name: getattr(args, name) for name in _KEYWORDS}
    if args.axes is not None:
        options["axes"] = parse_axes(args.axes)
    if re.fullmatch(r"[-\d.]+([,;\s]+[-\d.]+)+", times := args.heel_strikes_s or ""):
        try:
            options["heel_strikes_s"] = [float(time) for time in re.split(r"[,;\s]+", times)]
        except ValueError as error:
            raise GaitError(f"heel_strikes_s holds something that is no time ({error}).") from error
    if (args.columns or "").startswith("{"):
        try:
            options["columns"] = dict(ast.literal_eval(args.columns.replace("null", "None")))
        except (SyntaxError, TypeError, ValueError) as error:
            raise GaitError(
                "columns= cannot be understood. Write a list, as in t,x,y,z."
            ) from error
    return options


def _report(cohort: "Cohort") -> list[str]:
    good = cohort.table[cohort.table["error"] == ""]
    lines = []
    if cohort._report:
        lines += [with_flags(cohort._report)]
    elif len(good):
        numbers = good.filter(regex=_OVERVIEW if "slope" in good else "^(band_hr|fundamental)_")
        numbers = numbers.rename(columns={"n_strides": "strides", "cadence_spm": "cadence"})
        width = good["file"].str.len().max()
        numbers.index = [file.ljust(width) for file in good["file"]]
        whole = dict.fromkeys(("strides", "cadence"), "{:.0f}".format)
        lines += [numbers.to_string(float_format="{:.2f}".format, formatters=whole, max_rows=60)]
        lines += ["For research and teaching: none of this is a diagnosis.\n"]
    if len(cohort) > 1:
        lines += [cohort._title(), "- What was assumed for each is in the column notes."]
    return lines + [f"- {with_flags(line)}" for line in cohort._remarks(failures=False)]


def with_flags(message: str) -> str:
    """A message for Python users, with each keyword that it names written as its flag.

    >>> with_flags('Pass time_unit= or acc_unit="g".')
    'Pass --time-unit or --acc-unit g.'
    """

    def flag(found: re.Match[str]) -> str:
        value = (found[2] or "").replace("'", '"')
        if found[1] == "axes":
            value = re.sub(r'[{}" ]', "", value).replace(":", "=")
        elif value.startswith("{"):
            value = ",".join(re.findall(r'[^\s{}\[\],"]+', re.sub(r'"\w+":', "", value)))
        value = "" if value == "True" else value if " " in value else value.strip('"')
        return f"{_flag(found[1])} {value}".strip()

    keywords = "|".join((*_KEYWORDS, "jobs", "overwrite"))
    value = r"""\{[^}]*\}|"[^"]*"|'[^']*'|True|\d+"""
    message = re.sub(
        r'as in (\{"time".*?\}), or a list in that order', r"as in columns=\1", message
    )
    message = re.sub(rf"(?<![\w/\\.-])({keywords})=({value})?(?![\w-])", flag, message)
    message = message.replace("give gl.read the right", "pass the right")
    if message.startswith("Row "):  # these name a sheet's columns
        return message
    bare = "|".join(name for name in _KEYWORDS if "_" in name)
    return re.sub(rf"(?<!\S)({bare}|^jobs(?= is)|^axes)(?= )", lambda x: _flag(x[1]), message)


def _flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def _say(text: str, stream: Any) -> None:
    # A file's name or label must not be able to steer the terminal.
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """What to print for a character that the console's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    char = error.object[error.start]
    plain = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
    return _ASCII.get(char) or plain or ascii(char)[1:-1], error.start + 1
