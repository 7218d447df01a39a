"""From a night to the two masked series of beats that are compared."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from analysis.beats.night_beats import beats_of
from analysis.beats.series import Beats
from analysis.core.arrays import BoolArray, FloatArray, IntArray
from analysis.core.errors import NoResultError
from analysis.core.messages import Advice
from analysis.coupling.series_catalogue import SERIES
from analysis.coupling.settings import Series
from analysis.coupling.words import SeriesPair
from analysis.model.advice import missed_channel
from analysis.model.derived import derived
from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.model.selection import Selection

ENOUGH_PRESSURE_BEATS = 300
"""With fewer than one window's worth, breathing says more about a night. A short one needs half its beats."""


@dataclass(frozen=True, eq=False)
class NightSeries:
    first: Series
    second: Series
    time_s: FloatArray
    pair: SeriesPair
    """A beat that is doubtful in either series is masked in both. Gaps and unusable stretches end a piece."""
    first_known: BoolArray
    second_known: BoolArray
    """With `first_known`, what each series had before the masks were joined, to say which one is lacking."""
    note: str
    """Empty, or that a series stands in for the pressure or has an arbitrary sign."""

    def within(self, selection: Selection) -> NightSeries:
        """Return the selected beats only. Each span of the selection begins a new piece."""
        span = selection.piece_of(self.time_s)
        kept = span >= 0
        return replace(
            self,
            time_s=self.time_s[kept],
            pair=SeriesPair(self.pair.first[kept], self.pair.second[kept], (self.pair.piece + span)[kept]),
            first_known=self.first_known[kept],
            second_known=self.second_known[kept],
        )


@derived
def night_series(night: Night, first: Series | None, second: Series) -> NightSeries:
    """Return two series at every beat of the night. A `first` of None is chosen from what the night has."""
    beats, note = beats_of(night), ""
    if first is None:
        first = _automatic_first(night, beats, second)
        if SERIES[first].stands_in:
            note = (
                f"This recording lacks usable blood pressure, so {first.in_words} at each beat "
                "stands in for it."
            )
    for series in (first, second):
        if doubt := SERIES[series].sign_doubt(night):
            name = series.in_words.capitalize()
            note = f"{note} {name} is {doubt}, so its sign, and that of ΔT, is arbitrary.".lstrip()
    one, other = _values(night, beats, first), _values(night, beats, second)
    # The pressure of a false or premature beat is as doubtful as its interval.
    usable = np.isfinite(one) & np.isfinite(other) & beats.interval_valid
    pair = SeriesPair(np.where(usable, one, np.nan), np.where(usable, other, np.nan), _pieces(night, beats))
    return NightSeries(first, second, beats.time_s, pair, np.isfinite(one), np.isfinite(other), note)


def _automatic_first(night: Night, beats: Beats, second: Series) -> Series:
    if second != Series.INTERVAL:
        return Series.INTERVAL
    with_pressure = np.count_nonzero(beats.interval_valid & beats.pressure_valid)
    if with_pressure >= ENOUGH_PRESSURE_BEATS or 2 * with_pressure > np.count_nonzero(beats.interval_valid):
        return Series.SYSTOLIC
    for series, entry in SERIES.items():
        if entry.stands_in:
            with suppress(NoResultError):
                _values(night, beats, series)
                return series
    if with_pressure:
        return Series.SYSTOLIC
    raise NoResultError(
        "This recording has neither usable blood pressure nor usable breathing to set against the beat "
        "intervals.",
        missed_channel(Role.PRESSURE, "If a channel was missed, choose it under Channels."),
    )


def _values(night: Night, beats: Beats, series: Series) -> FloatArray:
    values = SERIES[series].masked(night, beats)
    if series != Series.INTERVAL and not np.isfinite(values).any():
        raise NoResultError(
            f"This recording has no usable {series.in_words}.",
            Advice(
                "Choose another series, or another channel under Channels.",
                "Choose another series, or name another channel with --role.",
            ),
        )
    return values


def _pieces(night: Night, beats: Beats) -> IntArray:
    ends_piece = np.isnan(beats.interval_ms)
    breaks_s = np.sort([(start + end) / 2 for start, end in (*night.recording.gaps_s, *beats.unusable_s)])
    return np.asarray(np.cumsum(ends_piece) - ends_piece + np.searchsorted(breaks_s, beats.time_s))
