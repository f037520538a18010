"""Every palette under normal sight and the three dichromacies (Machado and others 2009)."""

from itertools import combinations

import numpy as np
import pytest

from gaitlab.plots import style

SIGHTS = {
    "normal": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
PALETTES = {
    "even and odd": [style.EVEN, style.ODD, style.GREY],
    "sides": [style.LEFT, style.RIGHT, style.GREY],
    "groups": style.colors(["control", "stroke", "a", "b", "c"]).values(),
    "series": style.SERIES,
    "picked": [style.ACCENT, style.GREY],
}


def seen(color, sight):
    """CIE L*a*b* of a colour as it is seen."""
    rgb = np.frombuffer(bytes.fromhex(color[1:]), np.uint8) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    to_xyz = [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
    x, y, z = np.cbrt(to_xyz @ np.clip(SIGHTS[sight] @ linear, 0, 1) / [0.9505, 1, 1.089])
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("sight", SIGHTS)
def test_the_colours_of_a_palette_stay_apart(sight):
    for name, light in PALETTES.items():
        for colors in (light, [style.DARK.get(color, color) for color in light]):
            for one, other in combinations(colors, 2):
                distance = np.linalg.norm(seen(one, sight) - seen(other, sight))
                assert distance > 20, (name, one, other)


def test_a_colour_with_a_meaning_looks_like_no_other():
    meant = [style.LEFT, style.RIGHT, style.EVEN, style.ODD, style.HEALTHY, style.PATIENTS]
    for one, other in combinations([*meant, style.ACCENT, *style.SERIES], 2):
        assert np.linalg.norm(seen(one, "normal") - seen(other, "normal")) > 20, (one, other)


@pytest.mark.parametrize("names", [["x", "y"], ["corrected", "published"], ["a.csv", "b.csv"]])
def test_other_names_borrow_no_meaning(names):
    assert set(style.colors(names).values()) <= set(style.SERIES)
