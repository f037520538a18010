"""Checks for the lessons' exercises, which answer in the notebook and know the usual mistakes.

>>> check("1.1", ...)
Exercise 1.1: not answered yet. Replace the ... with a number.
>>> check("1.1", 5).passed
True
"""

from dataclasses import dataclass
from html import escape

from gaitlab.errors import GaitError
from gaitlab.exercises.bank import EXERCISES

__all__ = ["Feedback", "check"]

_WORDS = {True: "correct", False: "not yet", None: "not answered yet"}
_COLORS = {True: "#009E73", False: "#E69F00", None: "#8C939B"}


@dataclass(frozen=True)
class Feedback:
    """What `check` made of an answer. `passed` is None while there is no answer."""

    exercise: str
    passed: bool | None
    message: str

    def __bool__(self) -> bool:
        return bool(self.passed)

    def __repr__(self) -> str:
        return f"{self._verdict()} {self.message}"

    def _repr_html_(self) -> str:
        return (
            '<div class="tex2jax_ignore mathjax_ignore" '
            f'style="border-left: 4px solid {_COLORS[self.passed]}; padding: 4px 10px">'
            f"<b>{self._verdict()}</b> {escape(self.message)}</div>"
        )

    def _verdict(self) -> str:
        return f"Exercise {self.exercise}: {_WORDS[self.passed]}."


def check(exercise: str, answer: object) -> Feedback:
    """Judge the answer to an exercise such as "1.2". End the cell with it.

    No answer raises, however wrong it is, so a whole lesson always runs.
    """
    name = str(exercise)
    if name not in EXERCISES:
        raise GaitError(f"There is no exercise {exercise!r}. Use one of {', '.join(EXERCISES)}.")
    return Feedback(name, *EXERCISES[name].judge(answer))
