"""Redraw the lessons' diagrams, and the README's animation of the walker."""

import argparse
import io

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from gaitlab.measures import PHI
from gaitlab.plots import style
from gaitlab.plots.body import joints
from gaitlab.plots.walker import box, feet, figure, line, mean_stride, picture, text
from gaitlab.signals import AP, ML
from gaitlab.widgets import Walker
from tests.browser.lab import chromium
from tests.course.books import FOLDER
from tests.shared import ROOT

GIF = ROOT / "docs" / "images" / "walker.gif"
_FRAME_MS = 70
_LIMPS = (0, 0.5, 1, 0.5)  # a stride or two of each
_STRIDES = (2, 1, 2, 1)


def arrow(start, end, color=style.INK, width=2.5):
    """Points are complex numbers: x + i × y, with y down the page."""
    back = 9 * (start - end) / abs(start - end)
    points = np.array([start, end, end + back * np.exp(0.45j), end, end + back * np.exp(-0.45j)])
    return line(points.real, points.imag, color, width)


def span(left, right, y, words):
    middle = (left + right) / 2
    ends = [arrow(middle + y * 1j, end + y * 1j, width=1.2) for end in (left, right)]
    return "".join(ends) + text(middle, y - 5, words, size=14)


def label(x, y, words, **look):
    """Several lines, parted by "|"."""
    lines = enumerate(words.split("|"))
    return "".join(text(x, y + 17 * row, part, **{"size": 14} | look) for row, part in lines)


def pose(stride, share):
    at = round(share * len(stride.acc)) % len(stride.acc)
    return {name: part[at:] for name, part in joints(stride.timing, stride.acc).items()}


def gait_cycle(stride):
    timing, left, right = stride.timing, 75, 835
    other_lands, lifts = timing.lands["right"], timing.stance["left"]
    other_lifts = other_lands + timing.stance["right"] - 1
    events = {
        0: "left|heel strike",
        other_lifts: "right|toe-off",
        0.31: "",
        other_lands: "right|heel strike",
        lifts: "left|toe-off",
        0.81: "",
        1: "left|heel strike",
    }

    def x(share):
        return left + share * (right - left)

    drawn = []
    for start, end in ((0, other_lifts), (other_lands, lifts)):
        drawn.append(box(x(start), 262, x(end) - x(start), 86, style.GREY, hollow=True))
        drawn.append(label(x((start + end) / 2), 325, "double|support", size=13))
    for share, name in events.items():
        room = 16 * (("toe" in name) - ("heel" in name))  # or neighbours' feet would overlap
        drawn += [figure(pose(stride, share), AP, x(share) + room, 212), label(x(share), 235, name)]
    return picture(
        910,
        415,
        *drawn,
        line([10, 900], [215, 215], style.GREY),
        feet(timing, left, right, 270),
        span(left, x(other_lands), 375, "one step"),
        span(x(other_lands), right, 375, "one step"),
        span(left, right, 403, "one stride, or gait cycle"),
    )


def axes(stride):
    body, colors, drawn = pose(stride, 0.05), style.AXIS_COLORS, []
    for along, x, view, axis, name in (
        (AP, 110, "From the side", "ap", "AP|anteroposterior|(forward)"),
        (ML, 440, "From behind", "ml", "ML|mediolateral|(to the right)"),
    ):
        corner = x + 70 + 130j
        drawn += [
            text(x, 20, view, size=14, bold=True),
            figure(body, along, x, 240),
            arrow(corner, corner - 65j, colors["vt"], 4),
            arrow(corner, corner + 65, colors[axis], 4),
            label(x + 82, 62, "VT|vertical (up)", anchor="start"),
            label(x + 72, 152, name, anchor="start"),
        ]
    pointer = label(38, 90, "sensor") + arrow(48 + 96j, 92 + 117j, width=1.2)
    return picture(640, 255, *drawn, pointer, line([10, 630], [243, 243], style.GREY))


def accelerometer(_stride):
    cases = [
        ("Standing still", 0, 16j, "The weight sags.|Up reads 9.8 m/s²."),
        ("Speeding up →", 0, -20 + 16j, "It lags behind.|Forward reads above zero."),
        ("Braking →", 0, 20 + 16j, "It swings ahead.|Forward reads below zero."),
        ("Still, but tilted", 0.45, 16j, "It sags towards a corner.|Both axes share the 9.8."),
    ]
    drawn = []
    for place, (title, tilt, shift, caption) in enumerate(cases):
        middle = 105 + 205 * place + 105j
        walls = middle + 52 * np.exp(1j * tilt) * 1j ** np.arange(4)
        corners = middle + 52 * (1 + 1j) * np.exp(1j * tilt) * 1j ** np.arange(5)
        weight = middle + shift
        coil = np.linspace(0, 1, 12) + 0.1j * np.array([0, 0, 1, -1, 1, -1, 1, -1, 1, 0, 0, 0])
        springs = [wall + coil * (weight - wall) for wall in walls]
        drawn += [
            text(middle.real, 22, title, size=14, bold=True),
            line(corners.real, corners.imag, width=2.5),
            *(line(spring.real, spring.imag, style.GREY, 1.6) for spring in springs),
            box(weight.real - 10, weight.imag - 10, 20, 20, style.SERIES[0]),
            label(middle.real, 198, caption),
        ]
    return picture(825, 228, *drawn)


def tilt(_stride):
    at, lean, g = 210 + 175j, np.radians(25), 140
    up, forward = -1j * np.exp(1j * lean), np.exp(1j * lean)
    corners = at + (
        np.array([1, 1, -1, -1, 1]) * 9 * forward + np.array([1, -1, -1, 1, 1]) * 20 * up
    )
    parts = np.array([at + g * np.cos(lean) * up, at - g * 1j, at - g * np.sin(lean) * forward, at])
    return picture(
        560,
        240,
        line(parts.real, parts.imag, style.GREY),
        line(corners.real, corners.imag, width=2),
        arrow(at, at + 160 * up, style.AXIS_COLORS["vt"], 3),
        arrow(at, at + 110 * forward, style.AXIS_COLORS["ap"], 3),
        arrow(at, at - g * 1j, width=3),
        text(222, 118, "θ", size=16),
        text(205, 26, "gravity reads g, straight up", anchor="end", size=14),
        label(290, 42, "The sensor's up axis|reads g × cos θ.", anchor="start"),
        label(322, 190, "Its forward axis points downhill,|and reads −g × sin θ.", anchor="start"),
    )


def sine(_stride):
    x = np.linspace(0, 1, 200)
    return picture(
        700,
        205,
        line([40, 640], [110, 110], style.GREY),
        line(40 + 600 * x, 110 - 60 * np.sin(4 * np.pi * (x - 0.07)), style.GREY, 1.5),
        line(40 + 600 * x, 110 - 60 * np.sin(4 * np.pi * x), style.SERIES[0], 3),
        arrow(115 + 110j, 115 + 52j, width=1.5),
        text(115, 127, "amplitude", size=14),
        span(115, 415, 30, "one cycle, here 0.5 s: the frequency is 2 Hz"),
        arrow(415 + 42j, 457 + 42j, width=1.5),
        text(467, 42, "a shift along: another phase", anchor="start", size=14),
        *(text(40 + 600 * at, 195, f"{at:g} s", size=14) for at in (0, 0.5, 1)),
    )


def golden_cuts(_stride):
    names, drawn = ("cycle", "stance", "swing", "double support"), []
    for row in range(3):
        whole, y = 560 / PHI**row, 12 + 48 * row
        drawn += [
            text(70, y + 22, f"{names[row]} =", anchor="end", size=14),
            box(80, y, whole / PHI, 34, style.SERIES[0]),
            box(80 + whole / PHI, y, whole / PHI**2, 34, style.SERIES[0], hollow=True),
            text(80 + whole / PHI / 2, y + 22, names[row + 1], color="#fff", size=14),
            text(80 + whole * (1 + 1 / PHI) / 2, y + 22, [*names, "the rest"][row + 2], size=14),
        ]
    return picture(655, 155, *drawn)


def animation(page):
    """The widget's own drawings, a frame at a time, as the limp comes and goes."""
    frames = []
    for limp, strides in zip(_LIMPS, _STRIDES, strict=True):
        scene = Walker(limp=limp)._stage.scene
        slider = f"<label>Limp <input type=range max=1 step=any value={limp}></label>"
        page.set_content(
            "<body style='margin: 10px; font: 14px sans-serif; color: #24292f'>"
            "<style>svg {width: 290px; margin: 8px 6px 0} input {vertical-align: middle}</style>"
            f"<b>Walker (a schematic)</b> of a simulated walk &emsp; {slider}<br>"
            + "".join(scene["panels"])
        )
        loop = []
        for time_s in np.linspace(0, scene["stride_s"], 16, endpoint=False):
            stop = "(all, t) => all.forEach((s) => { s.pauseAnimations(); s.setCurrentTime(t) })"
            page.locator("svg").evaluate_all(stop, time_s)
            loop.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
        frames += loop * strides
    colors = frames[0].quantize(48, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=colors, dither=Image.Dither.NONE) for frame in frames)
    first.save(GIF, save_all=True, append_images=rest, duration=_FRAME_MS, loop=0)


def main():
    argparse.ArgumentParser(prog="python -m tools drawings", description=__doc__).parse_args()
    stride = mean_stride(Walker().result)
    (FOLDER / "images").mkdir(exist_ok=True)
    for draw in (gait_cycle, axes, accelerometer, tilt, sine, golden_cuts):
        path = FOLDER / "images" / f"{draw.__name__.replace('_', '-')}.svg"
        # JupyterLite garbles an SVG file that is not ASCII.
        path.write_bytes(f"{draw(stride)}\n".encode("ascii", "xmlcharrefreplace"))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        animation(browser.new_page(viewport={"width": 930, "height": 310}))
    print(f"{GIF.name}: {GIF.stat().st_size / 1000:.0f} kB")
