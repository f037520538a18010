"""Units: how people spell them, and what a signal shows of a unit that nobody stated."""

import re
import unicodedata
from functools import lru_cache

import numpy as np

from gaitlab.errors import GaitError
from gaitlab.io.devices import COUNTS
from gaitlab.recording import Array, G, lasting_level, sample_blocks

# Each unit's size in SI, and its spellings once everything but letters and digits is gone.
_UNITS = {
    "acc": {
        "m/s²": (1.0, r"m(eters?|etres?)?(p|per)?(s|sec|second)(a?2|s|sec|sq|squared)|мс2"),
        "g": (G, r"gs?|gn|gforce"),
        "mg": (G / 1000, r"mg|millig"),
        "cm/s²": (0.01, r"cmp?s2|gal"),
        "mm/s²": (0.001, r"mmp?s2"),
        "ft/s²": (0.3048, r"ftp?s2"),
    },
    "gyro": {
        "rad/s": (1.0, r"rad(ians?)?(p|per)?(s|sec|second)1?|радс"),
        "deg/s": (np.pi / 180, r"(a?deg(rees?)?|d|o|grad)(p|per)?(s|sec|second)1?"),
        "mdeg/s": (np.pi / 180_000, r"md(eg)?p?s"),
    },
    "time": {
        "s": (1.0, r"s|secs?|seconds?|sek|seg|с|秒"),
        "ms": (1e-3, r"ms|msecs?|millis(ec(ond)?s?)?|мс"),
        "0.1 ms": (1e-4, r"01ms|100[uμ]s"),
        "µs": (1e-6, r"a?[uμ]s(ecs?)?|micros(ec(ond)?s?)?"),
        "ns": (1e-9, r"ns|nsecs?|nanos(ec(ond)?s?)?"),
        "min": (60.0, r"mins?|minutes"),
        "h": (3600.0, r"h|hours"),
        "day": (86400.0, r"days"),
    },
}
ACC_UNITS = tuple(_UNITS["acc"])
GYRO_UNITS = tuple(_UNITS["gyro"])
TIME_UNITS = tuple(_UNITS["time"])


def plain(text: str) -> str:
    """Text in lower case, without accents, superscripts or full-width letters."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.replace("°", "deg")).casefold()
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


@lru_cache(maxsize=1024)
def spelled(text: str, quantity: str) -> str | None:
    """The usual name of the "acc", "gyro" or "time" unit that `text` spells, if it spells one."""
    letters = re.sub(r"[\W_]", "", plain(text))
    return next((u for u, (_, s) in _UNITS[quantity].items() if re.fullmatch(s, letters)), None)


def size(unit: str, quantity: str) -> float:
    """A unit's size in m/s², rad/s or s. "g/4096" is a count of which 4096 make one g."""
    counts = re.fullmatch(r"(.+)/(\d+(?:\.\d+)?)", unit)
    if counts and float(counts[2]) > 0:
        return size(counts[1], quantity) / float(counts[2])
    name = unit if unit in _UNITS[quantity] else spelled(unit, quantity)
    if name is None:
        raise GaitError(
            f"{quantity}_unit is {unit!r}, which is no known unit. "
            f"Pass one of {', '.join(_UNITS[quantity])}."
        )
    return _UNITS[quantity][name][0]


def checked(unit: object, quantity: str) -> str | None:
    """The usual name of a unit given by keyword."""
    if unit is None:
        return None
    size(str(unit), quantity)
    return spelled(str(unit), quantity) or str(unit)


def gravity_unit(values: Array) -> str | None:
    """The unit in which a signal's lasting part is gravity, if there is one."""
    level = lasting_level(values)
    if 1.6 * G < level < 10 * G:  # a sensor that drifts is still right at the start
        level = lasting_level(values[:256])
    unit = next((u for u in ("m/s²", "g", "mg") if 0.7 < level * size(u, "acc") / G < 1.6), None)
    if unit == "g":
        # Gravity-free m/s² can have an offset near 1 too, but it comes and goes, and gravity stays.
        lengths = np.linalg.norm(sample_blocks(values, 32), axis=2).ravel()
        pieces = lengths[: len(lengths) // 64 * 64].reshape(-1, 64).mean(axis=1)
        rests_at_one = np.mean(np.abs(lengths - 1) < 0.08) > 0.3
        if len(pieces) and np.percentile(pieces, 10) < 0.8 and not rests_at_one:
            return None
    return unit


def are_counts(values: Array) -> bool:
    """Whether a signal is activity counts: whole numbers, never negative, zero at rest."""
    some = values[:: len(values) // 2000 + 1]
    return bool(some.min() == 0 and some.max() > 20 and not np.any(some % 1))


def judge_acc_unit(values: Array, habit: str | None, *, is_linear: bool) -> tuple[str, str]:
    """The unit of unlabelled acceleration and the reason for it. `habit` is the device's unit."""
    if not is_linear and (unit := gravity_unit(values)):
        return unit, "judging by the size of gravity in the signal"
    if are_counts(values):
        raise GaitError(COUNTS)
    level = lasting_level(values)
    peak = _peak(sample_blocks(values, 200))
    if habit and level * size(habit, "acc") < 2 * G:
        return habit, "as this device writes it"
    if (is_linear or level < 0.5 * peak) and 1 <= peak < 60:
        return "m/s²", "judging only by the size of the movement (pass acc_unit= if that is wrong)"
    if not np.ptp(values, axis=0).any():
        raise GaitError("The signal is constant: the sensor recorded nothing. Record again.")
    if level > 2 or peak >= 60:
        raise GaitError(
            f"The file states no unit, and values of about {level or peak:.4g} are not gravity in "
            "m/s², g or mg. A magnetometer's file cannot be used. For an accelerometer pass "
            'acc_unit=, such as "g/4096" for raw values of 4096 to one g.'
        )
    raise GaitError(
        "The file states no unit, and the signal holds no gravity to tell it by. "
        'Pass acc_unit="m/s²" or acc_unit="g".'
    )


def judge_gyro_unit(values: Array, acc: Array | None, habit: str | None) -> tuple[str, str]:
    """The unit of unlabelled angular velocity, given `acc` in m/s² on the same rows."""
    blocks = sample_blocks(values, 200)
    peak = _peak(blocks)
    if peak > 2500:
        raise GaitError(
            f"The gyroscope has no stated unit, and values of {peak:.0f} are too large for deg/s. "
            'Pass gyro_unit=, such as "deg/s/16.4" for raw values of 16.4 to one deg/s.'
        )
    if peak > 25:  # no limb turns four times a second
        return "deg/s", "judging by its size"
    if habit:
        return habit, "as this device writes it"
    if acc is not None:
        # Trunk or leg, a walker turns by 0.1 to 1 rad/s for each m/s² of acceleration. In deg/s
        # the figure is 57 times that.
        shaking = np.sqrt(sample_blocks(acc, 200).var(axis=1).sum(axis=1).mean())
        turning = np.sqrt(blocks.var(axis=1).sum(axis=1).mean())
        if shaking > 0.2:
            unit = "deg/s" if turning > 3 * shaking else "rad/s"
            return unit, "judging by its size beside the acceleration"
    return "rad/s", "judging only by its size (pass gyro_unit= if that is wrong)"


def _peak(blocks: Array) -> float:
    """How large the signal gets in its liveliest blocks, single spikes aside."""
    heights = np.sort(np.percentile(np.linalg.norm(blocks, axis=2), 95, axis=1))
    return float(heights[-2 if len(heights) > 8 else -1])
