"""A stretch of a night's signals, with what was found in them."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis.beats.doubts import doubtful
from analysis.beats.night_beats import Review, review_of
from analysis.breathing.breaths import breaths_of
from analysis.breathing.source import breathing_signal
from analysis.core.arrays import FloatArray
from analysis.core.errors import NoResultError
from analysis.coupling.series_catalogue import SERIES
from analysis.coupling.settings import Series
from analysis.model.lane import Lane
from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.opening.role_catalogue import ROLES
from analysis.signals.traces import Trace, channel_trace, series_trace

MOST_BEATS = 1500
"""More cannot be told apart on a screen."""
SERIES_STEP_S = 4.0
"""The narrowest column that holds two beats at any plausible rate."""
SERIES_LANES = {
    Series.INTERVAL: Lane(weight=1, least_spread=40),
    Series.SYSTOLIC: Lane(weight=1, least_spread=6),
}
"""The series whose beats can be corrected."""


@dataclass(frozen=True, eq=False)
class Excerpt:
    traces: dict[str, Trace]
    """By role. Where beats are too many to list, also the valid values of `SERIES_LANES`."""
    review: Review | None
    rows: slice | None
    """The beats of `review` that lie in the stretch, if they are few enough."""
    doubtful_s: FloatArray
    """At most one for each column."""
    minima: FloatArray
    """The time and the value of each minimum of the breathing. Given only beside single beats."""


def excerpt_of(night: Night, start_s: float, end_s: float, columns: int) -> Excerpt:
    """Return what the night has. Signals that it lacks, and beats that cannot be found, are left out."""
    step_s = (end_s - start_s) / columns
    traces = {
        role.value: channel_trace(night, role, start_s, end_s, step_s)
        for role in night.channels
        if ROLES[role].lane and role is not Role.BREATHING  # Breathing is drawn as its method sees it.
    }
    review, rows, doubtful_s, minima = None, None, np.empty(0), np.empty((0, 2))
    with suppress(NoResultError):
        review = review_of(night)
        beats = review.beats
        first, stop = np.searchsorted(beats.time_s, [start_s, end_s]).tolist()
        near = slice(max(first - 1, 0), stop + 1)
        doubtful_s = beats.time_s[near][doubtful(beats)[near]]
        doubtful_s = doubtful_s[np.diff(doubtful_s // step_s, prepend=-np.inf) > 0]
        if stop - first <= MOST_BEATS:
            rows = near
        else:
            for series in SERIES_LANES:
                kept = SERIES[series].masked(night, beats)[near]
                traces[series.value] = series_trace(beats.time_s[near], kept, max(step_s, SERIES_STEP_S))
    with suppress(NoResultError):
        traces[Role.BREATHING.value] = Trace.of(breathing_signal(night)).reduced(start_s, end_s, step_s)
        if rows:
            minima = _minima(night, start_s, end_s)
    return Excerpt(traces, review, rows, doubtful_s, minima)


def _minima(night: Night, start_s: float, end_s: float) -> FloatArray:
    breaths, signal = breaths_of(night), breathing_signal(night)
    time_s = np.union1d(breaths.start_s, breaths.end_s)
    time_s = time_s[(time_s >= start_s) & (time_s <= end_s)][:MOST_BEATS]
    sample = np.round((time_s - signal.start_s) * signal.rate_hz).astype(np.int64)
    return np.column_stack((time_s, signal.samples[sample.clip(0, len(signal.samples) - 1)]))
