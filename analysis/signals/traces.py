"""Signals reduced to what a screen can show. Each column keeps its extremes, so no peak is lost."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import FloatArray, SampleArray
from analysis.core.threads import on_all_cores
from analysis.model.derived import derived_from_signals
from analysis.model.night import Night
from analysis.model.recording import Signal
from analysis.model.roles import Role

OVERVIEW_STEP_S = 0.25
"""Columns at least this wide come from a cached overview, and narrower ones from the file."""
_STEPS_PER_READ = 4800


@dataclass(frozen=True, eq=False)
class Trace:
    """Column `i` is centred on `start_s + i * step_s`. It is NaN where there is no value."""

    start_s: float
    step_s: float
    low: SampleArray
    high: SampleArray

    @classmethod
    def of(cls, signal: Signal) -> "Trace":
        return cls(signal.start_s, 1 / signal.rate_hz, signal.samples, signal.samples)

    def reduced(self, start_s: float, end_s: float, step_s: float) -> "Trace":
        """Return a part, in columns of at most `step_s` or as they are.

        Columns are counted from the start of the recording, so that they do not shimmer in a pan.
        """
        size = max(math.floor(step_s / self.step_s + 1e-6), 1)
        first = max(math.floor((start_s - self.start_s) / self.step_s + 1e-6), 0)
        first += -(first + round(self.start_s / self.step_s)) % size
        part = slice(first, max(math.ceil((end_s - self.start_s) / self.step_s) + 1, first))
        low, high = self.low[part], self.high[part]
        if size > 1 and len(low):
            edges = np.arange(0, len(low), size)
            low, high = np.fmin.reduceat(low, edges), np.fmax.reduceat(high, edges)
        return Trace(self.start_s + (first + (size - 1) / 2) * self.step_s, size * self.step_s, low, high)


def channel_trace(night: Night, role: Role, start_s: float, end_s: float, step_s: float) -> Trace:
    if step_s >= OVERVIEW_STEP_S:
        return _overview(night, role).reduced(start_s, end_s, step_s)
    return Trace.of(night.channel(role).read(start_s, end_s)).reduced(start_s, end_s, step_s)


@derived_from_signals
def _overview(night: Night, role: Role) -> Trace:
    channel = night.channel(role)
    step_s = max(math.floor(OVERVIEW_STEP_S * channel.rate_hz), 1) / channel.rate_hz
    read_s = _STEPS_PER_READ * step_s

    def reduce(number: int) -> Trace:
        # Half a sample early, so that rounding cannot move a sample into the next read.
        start_s = number * read_s - 0.5 / channel.rate_hz
        signal = channel.read(max(start_s, 0), start_s + read_s)
        return Trace.of(signal).reduced(start_s, start_s + read_s, step_s)

    parts = on_all_cores(reduce, range(max(math.ceil(night.recording.duration_s / read_s), 1)))
    low, high = np.concatenate([part.low for part in parts]), np.concatenate([part.high for part in parts])
    return Trace(parts[0].start_s, step_s, low, high)


def series_trace(time_s: FloatArray, values: FloatArray, step_s: float) -> Trace:
    """Return the extremes of values at uneven times, which are in order."""
    if not len(time_s):
        return Trace(0.0, step_s, np.empty(0, dtype=np.float32), np.empty(0, dtype=np.float32))
    column, firsts = np.unique((time_s // step_s).astype(np.int64), return_index=True)
    low, high = np.full((2, column[-1] - column[0] + 1), np.nan, dtype=np.float32)
    low[column - column[0]] = np.fmin.reduceat(values, firsts)
    high[column - column[0]] = np.fmax.reduceat(values, firsts)
    return Trace((float(column[0]) + 0.5) * step_s, step_s, low, high)
