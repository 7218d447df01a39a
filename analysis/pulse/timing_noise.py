"""What in a series of arrival times is noise, and what is a sudden jump of the device's delay."""

import numpy as np

from analysis.beats.filters import running_quantile
from analysis.core.arrays import FloatArray

SEGMENT = 32
"""Beats in each spectrum: several breaths, and few enough that a short recording has many."""
_FLOOR_BINS = 4
_ORDER = 8
"""Beats from which a step is predicted, and over which the level on each side of a jump is taken."""


def steps_of(series: FloatArray) -> FloatArray:
    """Return the changes between neighbouring values. Rare large ones are clipped, so as not to dominate."""
    steps = np.diff(series)
    return _clipped(steps[np.isfinite(steps)])


def white_noise_variance(steps: FloatArray) -> float:
    """Return the most white noise that the series can hold: the floor of its spectrum."""
    taper = np.hanning(SEGMENT)
    segments = np.lib.stride_tricks.sliding_window_view(steps, SEGMENT)[:: SEGMENT // 4]
    power = np.mean(np.abs(np.fft.rfft(segments * taper)) ** 2, axis=0) / np.sum(taper**2)
    # Undoes the differencing, except in the two lowest bins, where that would divide by almost nothing.
    power = power[2:] / (2 * np.sin(np.pi * np.fft.rfftfreq(SEGMENT)[2:])) ** 2
    return float(np.convolve(power, np.ones(_FLOOR_BINS) / _FLOOR_BINS, mode="valid").min())


def jumps(values: FloatArray, least: float) -> FloatArray:
    """Return the size of each lasting change of at least `least` that happens within one beat.

    Breathing swings the values by as much, so each step is first freed of what the steps before it predict.
    """
    steps = np.diff(values)
    usual = _clipped(steps)
    covariance = np.array([usual[lag:] @ usual[: len(usual) - lag] for lag in range(_ORDER + 1)])
    lags = np.abs(np.subtract.outer(np.arange(_ORDER), np.arange(_ORDER)))
    whitening = np.append(1, -np.linalg.lstsq(covariance[lags], covariance[1:])[0])
    sudden = np.correlate(np.convolve(steps, whitening), whitening, mode="valid") / (whitening @ whitening)
    lasting = running_quantile(values, 0, _ORDER - 1)[1:] - running_quantile(values, _ORDER - 1, 0)[:-1]
    size = np.where(sudden * lasting > 0, np.minimum(np.abs(sudden), np.abs(lasting)), 0)
    return np.asarray(lasting[(size >= least) & (size == running_quantile(size, _ORDER, _ORDER, 1.0))])


def _clipped(steps: FloatArray) -> FloatArray:
    limit = 6 * np.median(np.abs(steps)) if len(steps) else 0.0
    return np.asarray(steps.clip(-limit, limit))
