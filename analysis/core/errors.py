"""Errors whose message is written for the user: it names the cause and the next step."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from analysis.core.messages import NO_ADVICE, Advice, Missing

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class ExplainedError(Exception):
    """Shown as it is, never as a traceback. `str` words it for the command line and for Python."""

    def __init__(self, cause: str, advice: Advice = NO_ADVICE) -> None:
        self.missing = Missing(cause, advice)
        super().__init__(self.missing.for_command)

    @property
    def for_dashboard(self) -> str:
        return self.missing.for_dashboard


class UnusableFileError(ExplainedError):
    """A file is broken, ambiguous or of the wrong kind. The message begins with its name."""


class NoResultError(ExplainedError):
    """The input is missing, too short or too doubtful for a result. `missing` stands in its place."""


def attempt(
    compute: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result | Missing:
    """Return the result of the call, or why there is none."""
    try:
        return compute(*args, **kwargs)
    except NoResultError as error:
        return error.missing


def required(outcome: Result | Missing) -> Result:
    """Return the result, or raise `NoResultError`: the inverse of `attempt`."""
    if isinstance(outcome, Missing):
        raise NoResultError(outcome.cause, outcome.advice)
    return outcome
