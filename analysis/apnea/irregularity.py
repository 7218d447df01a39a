"""Where the intervals have no order at all, as in atrial fibrillation, and so cannot show apnea."""

import numpy as np

from analysis.apnea.missed_beats import Intervals
from analysis.core.arrays import BoolArray, FloatArray

_BLOCK_BEATS = 120
_LAGS = range(1, 9)
_MOST_CHANGE = 0.11
"""Deep breaths and bigeminy change the interval by more, but repeat it a few beats later."""


def disorder(intervals: Intervals) -> FloatArray:
    """Return, for each block of beats, the median relative change over the lag at which it is least."""
    log_interval = np.log(intervals.length_ms[intervals.length_ms > 0])
    blocks = log_interval[: len(log_interval) // _BLOCK_BEATS * _BLOCK_BEATS].reshape(-1, _BLOCK_BEATS)
    return np.asarray(np.min([np.median(np.abs(blocks[:, k:] - blocks[:, :-k]), axis=1) for k in _LAGS], 0))


def disordered_at(intervals: Intervals, times_s: FloatArray) -> BoolArray:
    change = disorder(intervals)
    if not len(change):
        return np.zeros(len(times_s), dtype=np.bool_)
    middles_s = intervals.middle_s[intervals.length_ms > 0][_BLOCK_BEATS // 2 :: _BLOCK_BEATS][: len(change)]
    # The median of five blocks: one or two are more often a movement or a run of apneas than a rhythm.
    lasting = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(change, 2, "edge"), 5), axis=1)
    return np.interp(times_s, middles_s, lasting) > _MOST_CHANGE
