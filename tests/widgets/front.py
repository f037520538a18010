"""A stand-in for the browser: it works a widget's controls and keeps what the kernel sends."""

import json

import ipywidgets as ipw


def inside(widget):
    """Every widget within one."""
    for child in getattr(widget, "children", ()):
        yield child
        yield from inside(child)


def in_view(widget):
    """The labels of the controls that are not hidden, with each button of a choice."""
    labels = []
    for part in getattr(widget, "children", ()):
        if part.layout.display == "none":
            continue
        if isinstance(part, ipw.ToggleButtons):
            labels += [label for label, _ in part.options]
        elif getattr(part, "description", ""):
            labels.append(part.description)
        labels += in_view(part)
    return labels


def control(widget, label):
    """The control with this label."""
    return next(part for part in inside(widget) if getattr(part, "description", None) == label)


def sliders(widget):
    """The sliders that a user can see and move."""
    return [
        part
        for part in inside(widget)
        if isinstance(part, ipw.IntSlider | ipw.FloatSlider | ipw.FloatRangeSlider)
        and part.layout.display != "none"
        and not part.disabled
    ]


def layer(widget, figure, name):
    """The data of one layer of one of a widget's figures."""
    (fig,) = (root for root in widget._canvas.document.roots if root.name == figure)
    return next(r for r in fig.renderers if r.name == name).data_source.data


class View:
    """An open view of a widget. `sent` holds the size in bytes of each message since it opened."""

    def __init__(self, widget):
        self.canvas, self.sent, self.last = widget._canvas, [], None
        self.figures = {root.name: root for root in self.canvas.document.roots}
        self.canvas.send = self._receive
        self.send(kind="open", library=False)
        self.sent.clear()

    def _receive(self, content, buffers):
        self.last = json.loads(content, parse_constant=_refuse)
        self.sent.append(len(content) + sum(map(len, buffers)))

    def send(self, **content):
        self.canvas._handle_custom_msg(json.dumps({"view": "v", **content}), [])

    def _patch(self, *events):
        self.send(kind="patch", patch={"events": list(events)})

    def mouse(self, figure, event, x, y=0.0):
        """Send one of Bokeh's mouse events, at a data point."""
        values = {"model": {"id": self.figures[figure].id}, "x": float(x), "y": float(y)}
        data = {"type": "event", "name": event, "values": values}
        self._patch({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data})

    def drag(self, figure, start, end):
        for event, x in (("panstart", start), ("pan", end), ("panend", end)):
            self.mouse(figure, event, x)

    def pan(self, figure, start, end):
        change = {"kind": "ModelChanged", "model": {"id": self.figures[figure].x_range.id}}
        self._patch(
            {**change, "attr": "start", "new": start}, {**change, "attr": "end", "new": end}
        )


def _refuse(constant):
    raise AssertionError(f"a browser cannot parse {constant}")


def request(button, content=None, buffers=()):
    """Send an upload or download button one request, and return its reply and buffers."""
    replies = []
    button.send = lambda *reply: replies.append(reply)
    button._handle_custom_msg(json.dumps({"view": "v", **(content or {})}), list(buffers))
    ((reply, payload),) = replies
    return json.loads(reply), payload


def upload(widget, label, name, data):
    """Upload a file in pieces, as the browser does, and return whether it was taken."""
    return _send(control(widget, label), {name: data})


def drop(workbench, files):
    """Drop files, as their contents by name, and return whether all of them opened."""
    return _send(control(workbench, "Drop walks here, or choose files"), files)


def _send(button, files):
    whole = {"count": len(files), "total": sum(map(len, files.values()))}
    for place, (name, data) in enumerate(files.items()):
        for offset in range(0, max(len(data), 1), 2**20):
            content = {"name": name, "size": len(data), "offset": offset, "place": place} | whole
            reply, _ = request(button, content, [data[offset : offset + 2**20]])
            if not reply["ok"]:
                return False
    return True


def download(widget, label):
    """The name and content of a download."""
    reply, buffers = request(control(widget, label))
    assert reply["ok"], widget.message
    return reply["name"], buffers[0]
