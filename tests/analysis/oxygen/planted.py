"""Simulated nights with falls and rises of known size."""

import math

import numpy as np

from analysis.model.night import Night
from analysis.model.recording import BeatTable, Channel, Recording, Signal
from analysis.model.roles import Role
from analysis.model.scoring import Event, EventKind, Hypnogram, Scoring, Stage

HOUR_S = 3600
ENDS_S = np.arange(200.0, 3500, 110) + 7
"""Of 30 apneas that last 20 s."""


def events_ending(ends_s=ENDS_S, kind=EventKind.OBSTRUCTIVE_APNEA, length_s=20):
    return tuple(Event(kind, float(end_s - length_s), length_s, kind.value) for end_s in ends_s)


def bumps(time_s, at_s, sizes, shape_s):
    """Return a triangle at each time, whose corners are `shape_s` later."""
    sizes = np.broadcast_to(sizes, len(at_s))
    return sum(np.interp(time_s - at, shape_s, (0, size, 0)) for at, size in zip(at_s, sizes, strict=True))


def saturation(drops, rate_hz=1.0):
    """Each fall begins 5 s before its apnea's end, is lowest 15 s after it, and is over 20 s later."""
    return 96 - bumps(np.arange(HOUR_S * rate_hz) / rate_hz, ENDS_S, drops, (-5, 15, 35))


def scored(events=(), stages=(Stage.N2,) * 120):
    return Scoring(Hypnogram(np.array(stages, np.int8)) if stages else None, tuple(events))


def oxygen_night(percent, scoring=None, rate_hz=1.0):
    def read(start_s, end_s):
        first = math.ceil(max(start_s, 0) * rate_hz - 1e-6)
        return Signal(np.float32(percent[first : math.ceil(end_s * rate_hz)]), rate_hz, first / rate_hz)

    channel = Channel("SpO2", "%", rate_hz, read)
    return Night(
        Recording("planted", len(percent) / rate_hz, (channel,)), scoring or Scoring(), {Role.OXYGEN: channel}
    )


def beat_night(rate_per_min, systolic_mmhg, scoring):
    """The first two are functions of the time."""
    grid_s = np.arange(0, HOUR_S, 0.1)
    count = np.cumsum(rate_per_min(grid_s)) / 600
    time_s = np.interp(np.arange(1, int(count[-1])), count, grid_s)
    time_s += np.random.default_rng(0).normal(0, 0.001, len(time_s))
    systolic = systolic_mmhg(time_s[:-1]) + 0.3 * np.sin(1.5 * time_s[:-1])
    table = BeatTable(
        time_s[:-1], 1000 * np.diff(time_s), systolic, systolic - 45, np.zeros(len(systolic), bool)
    )
    return Night(Recording("planted", HOUR_S, beat_table=table), scoring)
