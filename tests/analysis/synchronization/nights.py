"""Simulated nights of a beat table and a belt, whose breaths and beats are known."""

import math

import numpy as np

from analysis.model.night import Night
from analysis.model.recording import BeatTable, Channel, Recording, Signal
from analysis.model.roles import Role
from analysis.model.scoring import Hypnogram, Scoring
from analysis.simulation.known_rhythms import irregular_breaths, locked_beats_s

RATE_HZ = 25.0


def locked_night(
    duration_s=1200, *, n=4, m=1, first_phase=0.1, polarity=1, events=(), stages=None, gap_s=(0, 0)
):
    rng = np.random.default_rng(0)
    breaths = irregular_breaths(rng, duration_s + 60)
    time_s = locked_beats_s(rng, breaths, n, m, first_phase)
    interval_ms = 1000 * np.diff(time_s, append=np.nan)
    kept = (time_s > 0) & (time_s < duration_s) & ~((gap_s[0] <= time_s) & (time_s < gap_s[1]))
    missing = np.full(kept.sum(), np.nan)
    table = BeatTable(time_s[kept], interval_ms[kept], missing, missing, np.zeros(kept.sum(), dtype=bool))
    cycles = np.interp(
        np.arange(duration_s * RATE_HZ) / RATE_HZ, breaths.start_s, range(len(breaths.start_s))
    )
    samples = (-polarity * np.cos(2 * np.pi * cycles)).astype(np.float32)

    def read(start_s, end_s):
        first = math.ceil(start_s * RATE_HZ)
        return Signal(samples[first : math.ceil(end_s * RATE_HZ)], RATE_HZ, first / RATE_HZ)

    belt = Channel("Thorax", "", RATE_HZ, read)
    hypnogram = Hypnogram(np.array(stages, dtype=np.int8)) if stages else None
    recording = Recording("locked", duration_s, (belt,), table, simulated=True)
    return Night(recording, Scoring(hypnogram, tuple(events)), {Role.BREATHING: belt})
