"""The practical: a student's own walks and answers, the class's test, and the page to hand in.

`begin` gives all of that as live parts of a notebook. `by_condition` and `hand_in` do the first
and the last from plain code.
"""

from gaitlab.exercises.practical.page import hand_in
from gaitlab.exercises.practical.parts import begin
from gaitlab.exercises.practical.walks import by_condition

__all__ = ["begin", "by_condition", "hand_in"]
