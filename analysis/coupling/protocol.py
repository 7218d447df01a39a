"""The five minutes by which Suhrbier 2010 compares the stages: the first of the longest undisturbed period.

The paper does not define "undisturbed". Here it is one stage, without a scored breathing event or arousal,
in which no five minutes have more than 5% of their beats masked or missing.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from analysis.beats.night_beats import beats_of
from analysis.core import wording
from analysis.core.arrays import BoolArray, FloatArray
from analysis.core.errors import NoResultError
from analysis.core.messages import Missing
from analysis.coupling.night_series import night_series
from analysis.coupling.settings import Series
from analysis.model.derived import derived
from analysis.model.night import Night
from analysis.model.scoring import EventKind, StageGroup
from analysis.model.selection import WINDOW_S, Selection, Span

MAX_MASKED_SHARE = 0.05

_ROUNDING_S = 1e-6


class Rule(StrEnum):
    """What stands for a stage, from the strictest choice to the loosest."""

    UNDISTURBED = "undisturbed"
    EVENTS_ALLOWED = "events allowed"
    POOLED = "pooled"
    """All epochs of the stage."""


@dataclass(frozen=True)
class StagePeriod:
    group: StageGroup
    rule: Rule
    outcome: Selection | Missing
    """Missing if the stage has nothing that meets the rule. The cause names the stage."""

    @property
    def selection(self) -> Selection | None:
        return None if isinstance(self.outcome, Missing) else self.outcome


@derived
def protocol_periods(night: Night, rule: Rule = Rule.UNDISTURBED) -> dict[StageGroup, StagePeriod]:
    """Return what stands for each of the four stages. Raises `NoResultError` without hypnogram or beats."""
    hypnogram, periods = night.hypnogram, {}
    for group in StageGroup:
        epochs = hypnogram.epochs_of(*group.stages).within(0, night.recording.duration_s)
        periods[group] = StagePeriod(group, rule, _selection(night, group, epochs, rule))
    return periods


def disturbances(night: Night) -> list[Span]:
    """Return the scored breathing events and arousals."""
    events = night.scoring.events
    return [(e.start_s, e.end_s) for e in events if e.kind.is_breathing or e.kind is EventKind.AROUSAL]


def _selection(night: Night, group: StageGroup, epochs: Selection, rule: Rule) -> Selection | Missing:
    if not epochs.spans:
        return Missing(f"No {group.in_words} was scored.")
    if rule is Rule.POOLED:
        return epochs
    runs = list(_cut(epochs.spans, night.recording.gaps_s))
    if not _long(runs):
        return Missing(f"The longest run of {group.in_words} lasts {_longest(runs)}, not 5 min.")
    if rule is Rule.UNDISTURBED:
        runs = list(_cut(runs, disturbances(night)))
        if not _long(runs):
            return Missing(
                f"Breathing events or arousals leave at most {_longest(runs)} of {group.in_words} "
                "undisturbed, not 5 min."
            )
    first, usable = _usable_beats(night)
    if not (periods := _clean_periods(night, runs, usable)):
        fault = "masked or missing"
        if first and _clean_periods(night, runs, beats_of(night).interval_valid):
            fault = f"without usable {first.in_words}"
        return Missing(
            f"Every 5 min of {'undisturbed ' * (rule is Rule.UNDISTURBED)}{group.in_words} have more than "
            f"{MAX_MASKED_SHARE:.0%} of their beats {fault}."
        )
    # Of equally long periods, `max` takes the earliest.
    start_s, _ = max(periods, key=lambda period: round(period[1] - period[0], 3))
    return Selection.of([(start_s, start_s + WINDOW_S)])


def _cut(runs: Iterable[Span], holes: Iterable[Span]) -> Iterator[Span]:
    """Return the runs less the holes. An event that was scored without a duration still cuts its run."""
    ordered = sorted(holes)
    for start_s, end_s in runs:
        from_s = start_s
        for hole_start_s, hole_end_s in ordered:
            if hole_start_s < end_s and hole_end_s > from_s:
                if hole_start_s > from_s:
                    yield from_s, hole_start_s
                from_s = hole_end_s
        if from_s < end_s:
            yield from_s, end_s


def _long(runs: list[Span]) -> list[Span]:
    return [run for run in runs if run[1] - run[0] >= WINDOW_S - _ROUNDING_S]


def _longest(runs: list[Span]) -> str:
    longest_s = max((end_s - start_s for start_s, end_s in runs), default=0.0)
    # Rounded down, so that a run just short of 5 min does not read as 5 min.
    return wording.duration(math.floor(longest_s + _ROUNDING_S))


def _usable_beats(night: Night) -> tuple[Series | None, BoolArray]:
    """Return the series that is set against the intervals by default, and the beats that have both."""
    try:
        series = night_series(night, None, Series.INTERVAL)
    except NoResultError:
        return None, beats_of(night).interval_valid
    return series.first, series.pair.usable


def _clean_periods(night: Night, runs: list[Span], usable: BoolArray) -> list[Span]:
    beats = beats_of(night)
    each_beat = beats.time_s, beats.interval_ms / 1000, usable
    return [period for run in _long(runs) for period in _clean_parts(run, night.epochs.epoch_s, *each_beat)]


def _clean_parts(
    run: Span, step_s: float, time_s: FloatArray, interval_s: FloatArray, usable: BoolArray
) -> Iterator[Span]:
    """Return the parts of a run in which the five minutes at every step have few masked beats."""
    steps = math.floor((run[1] - run[0] - WINDOW_S + _ROUNDING_S) / step_s) + 1
    starts_s = run[0] + step_s * np.arange(steps)
    clean = np.zeros(steps, dtype=np.bool_)
    starts, ends = np.searchsorted(time_s, starts_s), np.searchsorted(time_s, starts_s + WINDOW_S)
    for step, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        kept_s = interval_s[start:end][usable[start:end]]
        if len(kept_s):
            # Where the signal gave no beats, those that would have fitted count as masked.
            due = max(end - start, math.floor(WINDOW_S / kept_s.mean()) - 1)
            clean[step] = due - len(kept_s) <= MAX_MASKED_SHARE * due
    for first, after in np.flatnonzero(np.diff(clean, prepend=False, append=False)).reshape(-1, 2):
        yield float(starts_s[first]), run[1] if after == steps else float(starts_s[after - 1]) + WINDOW_S
