"""Averages across events by the beats from the event, with a band from events that are placed at random."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analysis.core.arrays import FloatArray, IntArray
from analysis.core.kernels import kernel
from analysis.coupling.bands import FAMILY_LEVEL

REACH_BEATS = 30
"""How far before and after the event the averages go."""
RANDOM_SETS = 199
MOVED_BEATS = 300
"""How far a random event may lie from its real one. So near, it mostly shares its stage and posture."""

_NO_SPREAD = 1e-9

SingleArray = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class EventAverage:
    """One row for each beat from `-REACH_BEATS` to `REACH_BEATS`. NaN where too few values are known."""

    values: FloatArray
    lower: FloatArray
    upper: FloatArray
    """With `lower`, the band that all cells together keep in 95% of the sets of random events."""

    @property
    def sides(self) -> IntArray:
        """1 above the band, -1 below it, and 0 elsewhere."""
        return (self.values > self.upper).astype(np.int64) - (self.values < self.lower)


def event_average(
    table: FloatArray, piece: IntArray, anchors: IntArray, *, pooled: int, least_count: int
) -> EventAverage:
    """Average the columns of `table`, which has a row for each beat, around the beats `anchors`.

    Each cell pools `pooled` neighbouring beats, an odd number, and needs `least_count` known values.
    """
    # The same seed for every call, so that a night always gives the same band.
    moved = np.random.default_rng(0).integers(
        np.maximum(anchors - MOVED_BEATS, 0),
        np.minimum(anchors + MOVED_BEATS + 1, len(piece)),
        (RANDOM_SETS, len(anchors)),
    )
    sums, counts = _pooled_sums(table, piece, np.vstack((anchors, moved)), pooled)
    # The real events count as one set among the others, so that all are scaled alike.
    usual = sums.sum(axis=(0, 1), dtype=np.float64) / np.maximum(counts.sum(axis=(0, 1), dtype=np.float64), 1)
    enough = counts >= least_count
    squares = enough * (sums - usual.astype(np.float32) * counts) ** 2 / np.maximum(counts, 1)
    variance = squares.sum(axis=(0, 1), dtype=np.float64) / np.maximum(enough.sum(axis=(0, 1)), 1)
    variance[variance <= _NO_SPREAD * (1 + usual**2)] = np.nan
    largest = np.sort(np.nan_to_num(squares[1:].max(axis=1) / variance).max(axis=1))
    count = np.where(enough[0], counts[0].astype(np.float64), np.nan)
    margin = np.sqrt(largest[-round(FAMILY_LEVEL * (RANDOM_SETS + 1))] * variance / count)
    return EventAverage(sums[0] / count, usual - margin, usual + margin)


def _pooled_sums(table: FloatArray, piece: IntArray, sets: IntArray, pooled: int) -> SingleArray:
    """Return the sums and the counts of the known values, by set, beat from the event and column."""
    rows, columns = 2 * REACH_BEATS + pooled, table.shape[1]
    totals = np.zeros((2, len(sets), rows * columns), dtype=np.float32)
    piece_start, piece_end = (np.searchsorted(piece, piece[sets], side=side) for side in ("left", "right"))
    _add_up(table.astype(np.float32).ravel(), columns, sets - rows // 2, piece_start, piece_end, totals)
    windows = sliding_window_view(totals.reshape(2, len(sets), rows, columns), pooled, axis=2)
    return sum((windows[..., place] for place in range(1, pooled)), windows[..., 0])


@kernel
def _add_up(
    table: SingleArray,
    columns: int,
    first_rows: IntArray,
    piece_start: IntArray,
    piece_end: IntArray,
    totals: SingleArray,
) -> None:
    """Add each event's rows, as far as they lie in its piece. Flat arrays let the sums become vector code."""
    rows = totals.shape[2] // columns
    for one in range(len(first_rows)):
        for event in range(first_rows.shape[1]):
            first = first_rows[one, event]
            start, end = max(first, piece_start[one, event]), min(first + rows, piece_end[one, event])
            values = table[start * columns : end * columns]
            sums = totals[0, one, (start - first) * columns :]
            counts = totals[1, one, (start - first) * columns :]
            for cell in range(len(values)):
                known = values[cell] == values[cell]
                sums[cell] += values[cell] if known else np.float32(0)
                counts[cell] += np.float32(known)
