"""What a view needs of a recording. One that lacks it is dimmed, and says so in place of its content."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from analysis.apnea import check_beat_source
from analysis.beats import all_beats_of, beats_of
from analysis.breathing import breathing_signal
from analysis.core.errors import NoResultError, attempt
from analysis.core.messages import Advice, Missing
from analysis.coupling import Anchor, anchor_times_s, automatic_first
from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.oxygen import saturation_of
from analysis.responses import responding_events
from analysis.signals import figure_events
from components.pages.tabs import Lack


@dataclass(frozen=True)
class Need:
    words: str
    """They follow "needs"."""
    check: Callable[[Night], object]
    """Raises `NoResultError` if the night lacks it. The first screen waits for it, so it must be quick."""


def lack_of(night: Night, needs: Iterable[Need]) -> Lack | None:
    """Return all that the night lacks, with the reason for the first."""
    outcomes = ((need.words, attempt(need.check, night)) for need in needs)
    lacking = {words: outcome for words, outcome in outcomes if isinstance(outcome, Missing)}
    return Lack(", and ".join(lacking), next(iter(lacking.values())).for_dashboard) if lacking else None


def _scored_moments(night: Night) -> None:
    if not any(len(anchor_times_s(night, anchor)) for anchor in Anchor):
        raise NoResultError(
            "This recording has no scored apneas, arousals or changes of stage.",
            Advice("Add its scoring under Files."),
        )


BEATS = Need("heartbeats from an ECG, a pulse wave or a beat table", beats_of)
ANY_BEATS = Need(BEATS.words, all_beats_of)
ECG_BEATS = Need("an ECG", check_beat_source)
TWO_SERIES = Need("heartbeats with blood pressure, a finger pulse or breathing", automatic_first)
BREATHING = Need("a breathing signal", breathing_signal)
EEG = Need("an EEG", lambda night: night.channel(Role.EEG))
PULSE = Need("a finger pulse", lambda night: night.channel(Role.PULSE))
OXYGEN = Need("an oxygen saturation", saturation_of)
RESPONSES = Need("scored events, with heartbeats or an oxygen saturation", responding_events)
EVENTS = Need("scored apneas, hypopneas or arousals", figure_events)
HYPNOGRAM = Need("a hypnogram", lambda night: night.hypnogram)
SCORED_MOMENTS = Need("scored events or stages", _scored_moments)
