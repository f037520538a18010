"""`Workbench` and its parts."""

from gaitlab.widgets.workbench.workbench import Workbench

__all__ = ["Workbench"]
