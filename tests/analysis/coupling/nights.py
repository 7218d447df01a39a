"""Small simulated nights, made of a beat table, whose pressure and intervals follow the test model."""

import numpy as np

from analysis.model.night import Night
from analysis.model.recording import BeatTable, Recording
from analysis.model.scoring import Hypnogram, Scoring
from analysis.simulation.coupled_models import CoupledModel


def model_night(beats=1800, *, pressure_until_s=np.inf, gap_s=None, stages=None, channels=None):
    pressure, interval = CoupledModel(length=beats).simulate(np.random.default_rng(0))
    interval_ms = 1000 + 60 * interval
    time_s = 0.2 + (np.cumsum(interval_ms) - interval_ms) / 1000
    systolic_mmhg = np.where(time_s < pressure_until_s, 120 + 15 * pressure, np.nan)
    kept = ~((gap_s[0] <= time_s) & (time_s < gap_s[1])) if gap_s else np.ones(beats, dtype=bool)
    columns = time_s, interval_ms, systolic_mmhg, systolic_mmhg - 45, np.zeros(beats, dtype=bool)
    recording = Recording(
        "model",
        float(beats),
        beat_table=BeatTable(*(column[kept] for column in columns)),
        gaps_s=(gap_s,) if gap_s else (),
        simulated=True,
    )
    hypnogram = Hypnogram(np.array(stages, dtype=np.int8)) if stages else None
    return Night(recording, Scoring(hypnogram), channels or {})
