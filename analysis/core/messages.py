"""What the user is told: a cause, and apart from it the advice that suits the place where it is read."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Advice:
    """The next step, as whole sentences. A place that offers no way out has none."""

    dashboard: str = ""
    """May name a control."""
    command: str = ""
    """May name an option. Python callers and the files of `analyze` get it too."""

    @classmethod
    def anywhere(cls, text: str) -> "Advice":
        """Return advice that names neither a control nor an option."""
        return cls(text, text)


NO_ADVICE = Advice()


@dataclass(frozen=True)
class Message:
    """A warning or an explanation. The report prints `cause` alone, since paper has no controls."""

    cause: str
    advice: Advice = NO_ADVICE

    @property
    def for_dashboard(self) -> str:
        return f"{self.cause} {self.advice.dashboard}".strip()

    @property
    def for_command(self) -> str:
        return f"{self.cause} {self.advice.command}".strip()


@dataclass(frozen=True)
class Missing(Message):
    """Stands in place of a result whose input is absent, too short or too doubtful."""


def joined(reasons: Sequence[Message]) -> Missing:
    """Return all causes as one, with the first advice that any of them has."""
    advice = next((one.advice for one in reasons if one.advice != NO_ADVICE), NO_ADVICE)
    return Missing(" ".join(one.cause for one in reasons), advice)
