"""What was assumed, doubted or refused, as data that still reads as a string.

A `Note` is `Text` with a code from the table in `codes`. The text names options through `cure` and
`named`, so that Python, the command and the widgets can each put them in their own `Wording`.
"""

from gaitlab.notes.note import Note, as_notes, warnings_among
from gaitlab.notes.text import Text, Wording, cure, joined, named

__all__ = ["Note", "Text", "Wording", "as_notes", "cure", "joined", "named", "warnings_among"]
