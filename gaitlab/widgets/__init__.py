"""Jupyter widgets that show why each number is what it is."""

from gaitlab.widgets.bridge import show

__all__ = ["show"]
