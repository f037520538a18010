"""`Workbench`: from a file to every method, the tables and a report, without writing code."""

import os
import sys
from typing import Any

import ipywidgets as ipw
import traitlets

from gaitlab import datasets
from gaitlab.display import card
from gaitlab.errors import GaitError
from gaitlab.events.orientation import nearest_axis
from gaitlab.numbering import counted
from gaitlab.opening import Source, Uploaded, name_of
from gaitlab.options import OPTIONS, kinds
from gaitlab.options.table import ACTIVITIES
from gaitlab.recording import Recording
from gaitlab.session import OpenWalk, Session, listing
from gaitlab.session.open_walk import SETTINGS, options_of
from gaitlab.signals import AP, AXES, VT
from gaitlab.walk import Walk
from gaitlab.walk.result import findings_of
from gaitlab.widgets.core.base import as_builtin
from gaitlab.widgets.core.bridge import LOCK
from gaitlab.widgets.core.captions import heading, number
from gaitlab.widgets.core.controls import choice, group, menu, offer, page, show_if, text_box
from gaitlab.widgets.core.shared_state import WalkExplorer
from gaitlab.widgets.core.transfer import Upload
from gaitlab.widgets.tabs import METHODS, Pages
from gaitlab.widgets.workbench import rerun
from gaitlab.widgets.workbench.compare import ComparePage
from gaitlab.widgets.workbench.export import ExportPage
from gaitlab.widgets.workbench.fields import SETUP, typed
from gaitlab.widgets.workbench.form import SetupForm

_TABS = ("Setup", "Summary", *METHODS, "Compare", "Export")

# A setting for each row of the table of options. `read` and `analyze` check the values.
_WithOptions: Any = type(
    "_WithOptions",
    (WalkExplorer,),
    {"__module__": __name__} | {name: traitlets.Any() for name in SETTINGS},
)


class Workbench(_WithOptions):
    """Open recordings, correct how they are read, explore every method, and export the result.

    Settings: `source` (a path, a name from `gaitlab.datasets`, a Recording, a Walk, or None for the
    simulated walk); the keywords of `read` and `analyze`, but for `name` and `edits`; `leg_rate_hz`
    and `leg_gyro_unit`, with which `left_leg` and `right_leg` are read if they are files; and
    `tab`. A new source clears the corrections, and a Walk brings its own. `result` is the Walk,
    with the edits and the selected range, and `walks` holds all that are open.
    ``workbench["Slope"]`` is a tab's widget.

    What was opened with the mouse comes back when the cell runs again, in place of a missing or
    simulated `source`. With `keep`, a folder, it also outlasts the kernel.

    >>> print(Workbench().code)
    import gaitlab as gl
    <BLANKLINE>
    recording = gl.simulate.walk()
    walk = gl.analyze(recording)
    walk
    <BLANKLINE>
    """

    source = traitlets.Any()
    tab = traitlets.Enum(_TABS, "Strides")

    _title = "Workbench"

    def __init__(
        self, source: Any = None, *, keep: str | os.PathLike[str] | None = None, **settings: Any
    ) -> None:
        super().__init__(None)
        self._wording = self._walk_wording = SETUP
        self._session = session = Session(self.walk, keep)
        rerun.continue_last_run(session)
        wiring = self._wiring()
        self._form = SetupForm(wiring, self._apply_form)
        self._form.fill(None, {})
        self._summary = page()
        self._compare = ComparePage(session, wiring, lambda: self.walks, self._switch_to)
        self._export = ExportPage(session, wiring, self._in_span, lambda: self.stride)
        given = {"Setup": self._form, "Summary": self._summary}
        self._pages = Pages(self, given | {"Compare": self._compare, "Export": self._export})
        tabs = self._bind(choice("", {name: name for name in _TABS}).add_class("gl-tabs"), "tab")
        self.add_class("gl-bench")
        # So that no other tab is built in vain.
        first = {"tab": settings["tab"]} if settings.get("tab") in _TABS else {}
        self._start([self._openers()], [], first, below=[tabs, self._pages])
        # A refused file leaves the Workbench open, since this is where to correct it.
        with self._attempt():
            earlier = session.latest()
            if earlier and _is_stand_in(source):
                view = {k: v for k, v in settings.items() if k == "tab" or k in SETTINGS}
                self._open(earlier.source, earlier.options | view)
            elif source is not None or settings:
                self._open(source, settings, by_hand=False)

    @property
    def code(self) -> str:
        """Python that reproduces `result`."""
        with LOCK:
            return listing.code(self._session.current, self._shown())

    @property
    def walks(self) -> dict[str, Walk]:
        """Every open walk under its name, with its edits. The one on show is `result`."""
        with LOCK:
            walks, name = self._session.walks(), self._session.current.name
            if walks.get(name) is self.walk:
                walks[name] = self._shown()
            return walks

    def __getitem__(self, tab: str) -> Any:
        if tab not in (*METHODS, "Compare"):
            names = ", ".join([*METHODS, "Compare"])
            raise GaitError(
                f"No method's tab is called {tab!r}. Use one of {names}.", code="bad-argument"
            )
        with LOCK:
            return self._compare.comparison() if tab == "Compare" else self._pages.page(tab)

    def set(self, **settings: Any) -> None:
        with self._reporting():
            if "walk" in settings:
                settings["source"] = settings.pop("walk")
            if "source" in settings:
                self._load(settings.pop("source"), settings, by_hand=False)
            elif settings.keys() & set(SETTINGS):
                self._load(self.source, self._current_options() | settings, by_hand=False)
            elif self._result is None and settings.get("tab") in _TABS:
                self._follow({"tab": settings["tab"]})  # the way back to mend a refused range
                self._pages.turn_to(self.tab)
            else:
                super().set(**settings)

    def close(self) -> None:
        if self.comm is not None:
            super().close()
            rerun.forget(self._session)
            self._session.clear()
            self._form.source = None
            self._store(dict.fromkeys(["source", *SETTINGS]))

    # Opening a walk

    def _openers(self) -> list[ipw.Widget]:
        """The first row of controls."""
        upload = Upload("Upload a file", self._attempt, self._open_upload)
        path = text_box("or a path", "walk.csv", 110)
        path.continuous_update = False
        by_path = group(
            self._bind(path, self._open_path, lambda: None),
            self._button("Open", lambda: self._open_path(path.value)),
        )
        public = datasets.catalog().query("has_trunk").itertuples()
        names = {f"{e.name} ({e.group})" if e.group else e.name: e.name for e in public}
        examples = menu("or an example", {"choose…": "", "simulated walk": "simulated"} | names)
        self._bind(examples, self._open_example, lambda: "")
        for control in (by_path, examples):  # in a browser's own kernel there is neither
            show_if(control.add_class("gl-live-only"), sys.platform != "emscripten")
        self._switch = self._bind(menu("Showing", []), self._switch_to, self._listed_key)
        self._anyway = self._button("Count it anyway", self._count_every_activity)
        return [upload, by_path, examples, self._switch, self._anyway.add_class("mod-active")]

    def _open_upload(self, name: str, data: bytes) -> None:
        self._open(Uploaded(name, data), {})

    def _open_path(self, text: str) -> None:
        if typed(text):
            self._open(typed(text), {})

    def _open_example(self, name: str) -> None:
        if name:
            self._open(None if name == "simulated" else name, {})

    def _switch_to(self, key: str) -> None:
        opened = self._session.open[key]
        self._open(opened.source, dict.fromkeys(SETTINGS) | opened.options)

    def _listed_key(self) -> str | None:
        return None if self._session.is_placeholder else self._session.current.key

    def _apply_form(self) -> None:
        self._open(self._form.source, self._form.options())

    def _count_every_activity(self) -> None:
        self._form.fields["include"].show(list(ACTIVITIES))
        self._apply_form()

    def _current_options(self) -> dict[str, Any]:
        return dict.fromkeys(SETTINGS) | self._session.current.options

    def _open(self, source: Source, settings: dict[str, Any], *, by_hand: bool = True) -> None:
        """Open a source, or leave it in the Setup tab with the reason why not."""
        if source is not self._form.source:
            self._form.fill(source, _options_among(source, settings))
        try:
            self._load(source, settings, by_hand=by_hand)
        except GaitError as error:
            show_if(self._anyway, error.code == "other-activity")
            message: str = error.note.about(name_of(source))
            if set(error.options) & set(SETTINGS):
                message += " The Setup tab has these options."
            message += f" Still showing {self._source()}."
            raise GaitError(message, code=error.code) from error
        finally:
            with self._quietly():
                self._sync_controls()

    def _load(self, source: Source, settings: dict[str, Any], *, by_hand: bool) -> None:
        """Show a source. If it or any of the `settings` is refused, nothing changes."""
        session = self._session
        before, heading_before = session.current, self._heading.value
        self._heading.value = heading(self._title, f"Opening {name_of(source)}…")
        try:
            opened = session.prepare(source, _options_among(source, settings))
            is_same = session.is_on_show(opened)
            view = {"span_s": self._range_in(opened) if is_same else None}
            view |= {name: value for name, value in settings.items() if name not in SETTINGS}
            if by_hand and not is_same:
                self._keep_range_as_trim()
            session.current = opened
            super().set(walk=opened.walk, **view)
        except Exception:
            session.current, self._heading.value = before, heading_before
            raise
        # Only a walk that has opened is listed, and the list is then shown anew.
        if source is not None or by_hand or session.open:
            session.add(opened, lasting=by_hand, replaces=before if is_same else None)
        self._form.fill(source, opened.options)
        super().set()

    def _range_in(self, opened: OpenWalk) -> tuple[float, float] | None:
        """The selected range on the clock of the same walk, whose rate may have been corrected."""
        assert opened.walk is not None
        if self.span_s is None:
            return None
        stretch = opened.walk.recording.duration_s / self.walk.recording.duration_s
        return self.span_s[0] * stretch, self.span_s[1] * stretch

    def _keep_range_as_trim(self) -> None:
        """A selected range would end when another walk is shown."""
        if self.span_s and self._result is not None:
            self._session.update(
                self.walk.edited(self.walk.edits.trim(*self._result.inputs.counted_s))
            )

    # Showing it

    def _notice(self) -> str:
        folder = self._session.folder
        if folder and folder.problem:
            return folder.problem
        if not self.walk.recording.simulated:
            return ""
        if folder and not any(opened.lasting for opened in self._session.open.values()):
            return f"Nothing is kept in {folder.path} yet, so this walk is simulated."
        return "This walk is simulated. Upload a file to see a real one."

    def _compute(self) -> Walk:
        return self._in_span()

    def _draw(self, result: Walk, changed: frozenset[str]) -> tuple[str, str]:
        self._follow_session()
        self._pages.turn_to(self.tab)
        if self.tab == "Summary":
            self._summary.value = card.as_html(findings_of(result), SETUP)
        elif self.tab == "Setup":
            self._form.tell(result.notes, self._how_long_it_lasts())
        elif self.tab == "Compare":
            self._compare.update()
        elif self.tab == "Export":
            self._export.update()
        self._aside = _reading(result)
        return _caption(result)

    def _follow_session(self) -> None:
        """The session learns what a linked widget did, and the settings show what it holds."""
        session, before = self._session, self._session.current
        session.update(self.walk)
        if session.current is not before:
            self._form.fill(session.current.source, session.current.options)
        self._store(self._current_options() | {"source": session.current.source})
        offer(self._switch, session.names())
        n_others = len(session.open) if session.is_placeholder else len(session.open) - 1
        show_if(self._switch, n_others > 0)
        show_if(self._anyway, False)

    def _how_long_it_lasts(self) -> str:
        if folder := self._session.folder:
            return f"Uploads, corrections and edits are kept in the folder {folder.path}."
        return (
            "Uploads, corrections and edits come back when this cell runs again, until the kernel "
            'stops. To keep them longer, write Workbench(keep="my-walks") and run the cell.'
        )


def _is_stand_in(source: Source) -> bool:
    """Whether a source only fills the place of a walk that someone will upload."""
    recording = source.recording if isinstance(source, Walk) else source
    return source is None or (isinstance(recording, Recording) and recording.simulated)


def _options_among(source: Source, settings: dict[str, Any]) -> dict[str, Any]:
    """The source's own options, changed or cleared by those among the `settings`."""
    options = options_of(source)
    for name in settings.keys() & set(SETTINGS):
        value = as_builtin(settings[name])
        if isinstance(OPTIONS[name].kind, kinds.AnyOf) and isinstance(value, str):
            value = [value]
        options[name] = value
    return {name: options[name] for name in SETTINGS if options.get(name) is not None}


def _reading(walk: Walk) -> str:
    unit = f" in {unit}" if (unit := walk.recording.info.get("acc_unit")) else ""
    up, forward = (nearest_axis(walk.frame[axis])[0] for axis in (VT, AP))
    rate_hz = walk.recording.sampling_rate_hz
    return f", read at {rate_hz:.4g} Hz{unit}, with {up} up and {forward} forward"


def _caption(walk: Walk) -> tuple[str, str]:
    numbers = walk.summary
    strides = f"{numbers['n_strides']:.0f} overlapping strides"
    ratios = ", ".join(f"{axis.upper()} {number(numbers[f'hr_{axis}'])}" for axis in AXES)
    edits = f", after {counted(len(walk.edits), 'edit')}" if walk.edits else ""
    return (
        f"{strides} at {numbers['cadence_spm']:.1f} steps/min.",
        f"Harmonic ratio {ratios}{edits}.",
    )
