"""Errors whose message is written for the user: it names the cause and the next step."""


class ExplainedError(Exception):
    """Shown as it is, never as a traceback."""


class UnusableFileError(ExplainedError):
    """A file is broken, ambiguous or of the wrong kind. The message begins with its name."""


class NoResultError(ExplainedError):
    """The input is missing, too short or too doubtful for a result. The message stands in its place."""
