"""The one exception that gaitlab raises for bad input."""


class GaitError(ValueError):
    """A file, signal or setting was refused. The message names the cause and the cure."""
