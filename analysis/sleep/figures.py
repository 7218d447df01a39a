"""The usual figures of a scored night. Lights off is not known, so they count from the first scored epoch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from analysis.core.errors import NoResultError
from analysis.model.night import Night
from analysis.model.scoring import EventKind, Stage
from analysis.model.selection import Selection

ASLEEP = (Stage.N1, Stage.N2, Stage.N3, Stage.REM)
SHORTEST_S = 3600.0
"""Less scoring is an excerpt, which has no efficiency or latency. Less sleep gives no index."""


@dataclass(frozen=True)
class EventCount:
    in_sleep: int
    per_hour: float | None


@dataclass(frozen=True)
class SleepSummary:
    stage_s: Mapping[Stage, float]
    scored_s: float
    sleep_s: float
    efficiency: float | None
    """The share of the scored time that is sleep."""
    latency_s: float | None
    rem_latency_s: float | None
    """From the onset of sleep."""
    wake_after_onset_s: float | None
    breathing_events: EventCount | None
    """None if none is scored: nobody may have looked for them. The same holds for `arousals`."""
    arousals: EventCount | None


def sleep_summary(night: Night) -> SleepSummary:
    hypnogram, duration_s = night.hypnogram, night.recording.duration_s

    def epochs(*stages: Stage) -> Selection:
        return hypnogram.epochs_of(*stages).within(0, duration_s)

    scored, sleep, rem = epochs(Stage.W, *ASLEEP), epochs(*ASLEEP), epochs(Stage.REM)
    if not scored.spans:
        raise NoResultError("No epoch of the recording has a stage.")
    is_night = scored.duration_s >= SHORTEST_S
    onset_s = sleep.spans[0][0] if is_night and sleep.spans else None
    return SleepSummary(
        stage_s={stage: epochs(stage).duration_s for stage in (Stage.W, *ASLEEP)},
        scored_s=scored.duration_s,
        sleep_s=sleep.duration_s,
        efficiency=sleep.duration_s / scored.duration_s if is_night else None,
        latency_s=None if onset_s is None else onset_s - scored.spans[0][0],
        rem_latency_s=rem.spans[0][0] - onset_s if onset_s is not None and rem.spans else None,
        wake_after_onset_s=None
        if onset_s is None
        else epochs(Stage.W).within(onset_s, duration_s).duration_s,
        breathing_events=_count(night, sleep, lambda kind: kind.is_breathing),
        arousals=_count(night, sleep, lambda kind: kind is EventKind.AROUSAL),
    )


def _count(night: Night, sleep: Selection, wanted: Callable[[EventKind], bool]) -> EventCount | None:
    """An event counts if it begins or ends in an epoch of sleep."""
    spans_s = [(event.start_s, event.end_s) for event in night.scoring.events if wanted(event.kind)]
    if not spans_s:
        return None
    start_s, end_s = np.array(spans_s, dtype=np.float64).T
    count = int(np.count_nonzero(sleep.contains(start_s) | sleep.contains(end_s - 1e-3)))
    return EventCount(count, 3600 * count / sleep.duration_s if sleep.duration_s >= SHORTEST_S else None)
