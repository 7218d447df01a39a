"""Simulated pairs of series that have nothing to do with each other: what a band must not flag."""

from collections.abc import Callable

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.coupling.settings import MAX_LAG, THETA, WORD_LENGTH
from analysis.coupling.traces import WindowTraces, window_traces
from analysis.coupling.words import SeriesPair

_BEATS_PER_BREATH = 4.2


def _oscillators(rng: np.random.Generator, shape: tuple[int, int]) -> FloatArray:
    phase = np.cumsum(rng.normal(2 * np.pi / _BEATS_PER_BREATH, 0.2, shape), axis=1)
    return np.sin(phase) + rng.normal(0, 0.3, shape)


KINDS: dict[str, Callable[[np.random.Generator, tuple[int, int]], FloatArray]] = {
    "white noise": lambda rng, shape: rng.normal(size=shape),
    "heavily tied values": lambda rng, shape: np.round(rng.normal(0, 0.5, shape)),
    "oscillators at a breathing rate": _oscillators,
}


def independent_traces(
    rng: np.random.Generator,
    kind: str,
    runs: int,
    *,
    beats: int = 300,
    masked: float = 0.0,
    piece_beats: int | None = None,
) -> WindowTraces:
    """Return a row of traces for each run. `masked` is the share of beats that are masked at random."""
    values = KINDS[kind](rng, (2, runs * beats))
    values[:, rng.random(runs * beats) < masked] = np.nan
    pair = SeriesPair(values[0], values[1], np.arange(runs * beats) // (piece_beats or beats))
    starts = beats * np.arange(runs)
    return window_traces(pair, starts, starts + beats, WORD_LENGTH, THETA, MAX_LAG)
