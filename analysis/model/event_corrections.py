"""Scored events that a user has added, moved or removed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from analysis.model.scoring import Event, EventKind
from analysis.model.selection import Span

SHORTEST_EVENT_S = 1.0
_SAME_TIME_S = 0.01


@dataclass(frozen=True)
class EventCorrection:
    """An event is moved. Without `from_s` it is added, and without `to_s` it is removed."""

    event: EventKind
    from_s: Span | None = None
    to_s: Span | None = None
    kind: Literal["event"] = "event"

    @property
    def title(self) -> str:
        done = "added" if self.from_s is None else "removed" if self.to_s is None else "moved"
        return f"{self.event.value.capitalize()} {done}"

    @property
    def spans(self) -> list[Span]:
        """Where it was and where it is, as far as it names them."""
        return [span for span in (self.from_s, self.to_s) if span is not None]


def position_of(events: Sequence[Event], kind: EventKind, span: Span) -> int | None:
    return next(
        (
            position
            for position, event in enumerate(events)
            if event.kind is kind
            and abs(event.start_s - span[0]) < _SAME_TIME_S
            and abs(event.end_s - span[1]) < _SAME_TIME_S
        ),
        None,
    )


def corrected_events(
    scored: Sequence[Event], corrections: Iterable[EventCorrection]
) -> tuple[tuple[Event, ...], tuple[EventCorrection, ...]]:
    """Return the events in order of their start, and the corrections that no longer fit the scoring.

    Those find no event to move or remove, or would add one that is there, so none is counted twice.
    """
    events, unfit = list(scored), []
    for correction in corrections:
        old = Event(correction.event, 0.0, 0.0, correction.event.value.capitalize())
        if correction.from_s is not None:
            if (position := position_of(events, correction.event, correction.from_s)) is None:
                unfit.append(correction)
                continue
            old = events.pop(position)
        if (span := correction.to_s) is None:
            continue
        if position_of(events, correction.event, span) is None:
            events.append(replace(old, start_s=span[0], duration_s=span[1] - span[0]))
        elif correction.from_s is None:
            unfit.append(correction)
    return tuple(sorted(events, key=lambda event: event.start_s)), tuple(unfit)
