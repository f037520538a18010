"""The plots of the validation and methods pages, drawn by Bokeh and photographed in Chromium."""

import numpy as np
from bokeh.embed import file_html
from bokeh.layouts import column, row
from bokeh.resources import INLINE
from playwright.sync_api import sync_playwright

import gaitlab as gl
from gaitlab.events import tuned
from gaitlab.events.trunk.candidates import find_candidates
from gaitlab.events.trunk.chains import best_chains
from gaitlab.plots import style
from gaitlab.signals import AXES, smooth
from gaitlab.walk import detection
from tests.browser.lab import chromium
from tools.validation import accuracy


def bland_altman():
    def plot(title, units, difference, **options):
        labels = f"Mean of both{units[0]}", f"Found − reference{units[1]}"
        fig = style.figure(title, *labels, height=340, **options)
        bias, spread = difference.mean(), 1.96 * difference.std(ddof=1)
        for value in (bias - spread, bias, bias + spread):
            style.rule(fig, value, f"{value:+.1f}")
        return fig

    found, reference = np.array(accuracy.scored(accuracy.voisard_half(is_test=True)).strides_s).T
    difference = 1000 * (found - reference)
    times = plot("Stride time, a dot a stride", (" (s)", " (ms)"), difference, x_range=(0.8, 1.9))
    times.scatter((found + reference) / 2, difference, size=4, alpha=0.35, color=style.SERIES[0])

    found, reference, _ = accuracy.voisard_hr(is_test=True)
    mean, difference = (found + reference) / 2, 100 * (found / reference - 1)
    ratios = plot("Harmonic ratio, a dot a person", ("", " (%)"), difference, x_range=(1.5, 5.2))
    keys = {
        axis.upper(): ratios.scatter(
            mean[:, i], difference[:, i], size=9, color=style.AXIS_COLORS[axis]
        )
        for i, axis in enumerate(AXES)
    }
    style.legend(ratios, keys)
    return row(times, ratios, sizing_mode="stretch_width")


def wrong_reference():
    name, (start, end) = "semiogram/pre", (14, 29)
    walk, reference = accuracy.walk(name), accuracy.load(name).reference
    title = "semiogram before surgery: reference contacts (squares) and gaitlab's (triangles)"
    fig = style.figure(
        title, "Time (s)", "VT acceleration (m/s²)", height=330, x_range=(start, end)
    )
    shown = (walk.time_s > start) & (walk.time_s < end)
    fig.line(walk.time_s[shown], walk.acc[shown, 1], color=style.INK)
    keys = {}
    for side, color in style.SIDE_COLORS.items():
        for table, level, marker in ((reference, 9, "square"), (walk.steps, -7, "triangle")):
            times = table.loc[table["side"] == side, "time_s"]
            keys[side] = fig.scatter(
                times, level + (side == "left"), marker=marker, size=11, color=color
            )
    style.legend(fig, keys)
    return fig


def simulator():
    walks = {
        "Simulated (default settings)": gl.analyze(gl.simulate.walk()),
        "voisard 19-1, healthy": accuracy.walk("voisard/19-1"),
        "movingreality pp05, after stroke": accuracy.walk("movingreality/pp05"),
    }
    colors, traces = style.colors(walks), []
    for title, walk in walks.items():
        first = walk.strides.query("excluded == '' and side == 'left'")["start_s"].iloc[3]
        shown = (walk.time_s >= first) & (walk.time_s < first + 3)
        fig = style.figure(title, "Time (s)", style.ACCELERATION, height=280, y_range=(-8, 11))
        time_s = walk.time_s[shown] - first
        keys = {
            axis.upper(): fig.line(
                time_s, walk.acc[shown, i], color=style.AXIS_COLORS[axis], width=1.5
            )
            for i, axis in enumerate(AXES)
        }
        style.legend(fig, keys)
        traces.append(fig)
    spectra = []
    for axis in AXES:
        fig = style.figure(
            f"{axis.upper()}: mean over strides", "Harmonic", "Amplitude (m/s²)", height=280
        )
        keys = {}
        for title, walk in walks.items():
            counted = np.flatnonzero(walk.strides["excluded"] == "")
            each = [gl.measures.stride_harmonics(walk.stride(i, axis)).amplitudes for i in counted]
            line = fig.line(np.arange(1, 21), np.mean(each, axis=0), color=colors[title], width=2)
            keys[title.split()[0]] = line
        style.legend(fig, keys)
        spectra.append(fig)
    return column(
        *(row(r, sizing_mode="stretch_width") for r in (traces, spectra)),
        sizing_mode="stretch_width",
    )


def finding_contacts():
    rec = gl.simulate.walk(asymmetry=0.7, speed_mps=0.6, variability=0.06, noise=0.2)
    motion, contacts = detection.detect(detection.prepare(rec).signal, "sensor")
    candidates, rate = find_candidates(motion), motion.rate_hz
    shown = {"x_range": (8, 13), "height": 230}
    time_s, found_s = np.arange(motion.acc.shape[1]) / rate, candidates.position / rate
    contacts_s = motion.own_position(contacts.position) / rate

    signal = style.figure(
        "1. A simulated limp: the right foot lands softly", "", style.ACCELERATION, **shown
    )
    lines = {
        axis.upper(): signal.line(time_s, motion.acc[i], color=style.AXIS_COLORS[axis], width=1.5)
        for i, axis in enumerate(AXES[:2])
    }
    style.legend(signal, lines)

    title = "2. Each peak of jerk is a candidate. The chain that keeps the rhythm wins"
    chosen = style.figure(title, "", "Jerk, VT − AP (m/s³)", **shown)
    forward, upward = smooth(motion.acc[:2], tuned.JERK_SMOOTHING_S * rate)
    jerk = np.gradient(upward - forward) * rate
    chosen.line(time_s, jerk, color=style.INK)
    is_kept = np.isin(np.arange(len(found_s)), np.concatenate(best_chains(candidates, rate)))
    height = np.interp(found_s, time_s, jerk)
    marks = {
        "in the chain": chosen.scatter(
            found_s[is_kept], height[is_kept], size=11, color=style.SERIES[0]
        ),
        "left out": chosen.scatter(
            found_s[~is_kept], height[~is_kept], size=11, marker="x", color=style.INK
        ),
    }
    style.legend(chosen, marks)

    title = "3. Contacts move to where the jerk begins, and the sway names the foot"
    sides = style.figure(title, "Time (s)", "ML (m/s²)", **shown)
    sides.line(time_s, motion.acc[2], color=style.INK)
    feet = {
        side: sides.scatter(
            contacts_s[contacts.is_left == (side == "left")],
            0,
            marker=marker,
            size=14,
            color=style.SIDE_COLORS[side],
        )
        for side, marker in (("left", "triangle"), ("right", "square"))
    }
    style.legend(sides, feet)
    return column(signal, chosen, sides, sizing_mode="stretch_width")


def save_all(folder):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        for make in (bland_altman, wrong_reference, simulator, finding_contacts):
            page = browser.new_page(viewport={"width": 1100, "height": 800}, offline=True)
            page.set_content(file_html(make(), INLINE))
            page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
            path = folder / f"{make.__name__.replace('_', '-')}.png"
            page.locator("[data-root-id] > div").screenshot(path=path)
        browser.close()
