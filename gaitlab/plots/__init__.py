"""Results as Bokeh figures. In a notebook, show them with `gaitlab.widgets.show`."""

from gaitlab.plots.basic import bars, dots, lines

__all__ = ["bars", "dots", "lines"]
