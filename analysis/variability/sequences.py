"""The sequence method: runs of beats in which pressure and interval rise together, or fall together."""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import BoolArray, FloatArray, IntArray
from analysis.variability.stretches import BeatValues

FEWEST_BEATS = 3
LEAST_STEP_MMHG = 1.0
LEAST_STEP_MS = 5.0
LEAST_CORRELATION = 0.85
_ROUNDING = 1e-6
"""Lets a step of exactly the least size count, whatever unit it was written in."""


@dataclass(frozen=True, eq=False)
class Sequences:
    slope_ms_per_mmhg: FloatArray
    rising: BoolArray
    sequence: IntArray
    """The number of the sequence of each point. The two arrays below hold the points."""
    systolic_mmhg: FloatArray
    interval_ms: FloatArray


def paired_steps(intervals: BeatValues, pressures: BeatValues, lag: int) -> tuple[FloatArray, FloatArray]:
    """Return the direction of each step of both: 1, −1, 0 if it is too small, or NaN if it is masked."""
    step_ms = intervals.steps[lag:]
    same_part = pressures.part[: len(step_ms)] == intervals.part[lag + 1 :]
    step_mmhg = np.where(same_part, pressures.steps[: len(step_ms)], np.nan)
    return (
        np.sign(step_ms) * (np.abs(step_ms) >= LEAST_STEP_MS - _ROUNDING),
        np.sign(step_mmhg) * (np.abs(step_mmhg) >= LEAST_STEP_MMHG - _ROUNDING),
    )


def sequences_in(intervals: BeatValues, pressures: BeatValues, lag: int = 0) -> Sequences:
    """Return each longest run that meets the limits, with its slope of interval on pressure."""
    of_interval, of_pressure = paired_steps(intervals, pressures, lag)
    direction = np.where(of_interval * of_pressure > 0, of_interval, 0)
    edges = np.flatnonzero(np.diff(direction, prepend=0, append=0))
    first, beats = edges[:-1], np.diff(edges) + 1
    long = (direction[first] != 0) & (beats >= FEWEST_BEATS)
    first, beats = first[long], beats[long]

    run = np.repeat(np.arange(len(first)), beats)
    beat = np.arange(len(run)) + (first - np.cumsum(beats) + beats)[run]
    systolic_mmhg, interval_ms = pressures.values[beat], intervals.values[beat + lag]
    x, y = (values - (np.bincount(run, values) / beats)[run] for values in (systolic_mmhg, interval_ms))
    xx, xy, yy = (np.bincount(run, products) for products in (x * x, x * y, y * y))
    straight = xy >= LEAST_CORRELATION * np.sqrt(xx * yy)
    kept = straight[run]
    return Sequences(
        slope_ms_per_mmhg=(xy / xx)[straight],
        rising=direction[first][straight] > 0,
        sequence=(np.cumsum(straight) - 1)[run][kept],
        systolic_mmhg=systolic_mmhg[kept],
        interval_ms=interval_ms[kept],
    )
