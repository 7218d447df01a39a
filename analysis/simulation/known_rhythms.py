"""Simulated data whose truth is known, against which the locking and the ACE fit are checked."""

import numpy as np

from analysis.breathing.breaths import Breaths
from analysis.core.arrays import FloatArray

BREATH_S = 4.0
JITTER_S = 0.015


def irregular_breaths(
    rng: np.random.Generator, duration_s: float, variation: float = 0.08, memory: float = 0.0
) -> Breaths:
    """Return breaths whose lengths have this SD as a share of their mean, and this lag-1 correlation."""
    swings = rng.standard_normal(round(duration_s / BREATH_S))
    for breath in range(1, len(swings)):
        swings[breath] = memory * swings[breath - 1] + np.sqrt(1 - memory**2) * swings[breath]
    edges_s = np.concatenate([[0], np.cumsum(BREATH_S * (1 + variation * swings))])
    return Breaths(edges_s[:-1], edges_s[1:])


def locked_beats_s(
    rng: np.random.Generator, breaths: Breaths, n: int = 4, m: int = 1, first_phase: float = 0.1
) -> FloatArray:
    """Return `n` evenly placed beats in every `m` breaths, each with some jitter."""
    edges_s = np.append(breaths.start_s, breaths.end_s[-1])
    cycles = np.arange(first_phase, len(breaths.start_s), m / n)
    return rng.normal(np.interp(cycles, np.arange(len(edges_s)), edges_s), JITTER_S, len(cycles))


def pulled_beats_s(rng: np.random.Generator, breaths: Breaths) -> FloatArray:
    """Return beats that run a little too fast for 4:1, and that breathing pulls towards four places in it."""
    edges_s = np.append(breaths.start_s, breaths.end_s[-1])
    cycles, times_s = np.arange(len(edges_s), dtype=np.float64), [0.0]
    while times_s[-1] < edges_s[-1]:
        pull_s = 0.12 * np.sin(8 * np.pi * np.interp(times_s[-1], edges_s, cycles))
        times_s.append(times_s[-1] + 0.96 * BREATH_S / 4 + pull_s + rng.normal(0, 0.03))
    return np.array(times_s)


def ace_example(rng: np.random.Generator, points: int = 2000) -> tuple[FloatArray, FloatArray, float]:
    """Return X, Y = exp(sin 3X₁ + 2X₂² + noise), and the correlation of the true functions."""
    x = rng.uniform(-1, 1, (points, 2))
    signal = np.sin(3 * x[:, 0]) + 2 * x[:, 1] ** 2
    log_y = signal + rng.normal(0, 0.3, points)
    return x, np.exp(log_y), float(np.corrcoef(signal, log_y)[0, 1])
