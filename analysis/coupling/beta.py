"""Upper quantiles of the beta distribution. Importing SciPy's would take longer than a night's traces."""

import math
from statistics import NormalDist

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.core.kernels import kernel


def beta_upper_limits(means: FloatArray, variances: FloatArray, tail: float) -> FloatArray:
    """Return what a beta variable exceeds with probability `tail`, for each row's mean and its variances.

    It is NaN where no beta distribution has that mean and variance.
    """
    limits = np.full(variances.shape, np.nan)
    z = -NormalDist().inv_cdf(tail)
    _fill_limits(np.ascontiguousarray(means), np.ascontiguousarray(variances), tail, z, limits)
    return limits


@kernel
def _fill_limits(means: FloatArray, variances: FloatArray, tail: float, z: float, limits: FloatArray) -> None:
    for row in range(len(means)):
        mean, guess = means[row], z
        for column in range(variances.shape[1]):
            variance, opposite = variances[row, column], variances.shape[1] - 1 - column
            # Opposite lags mostly have as many pairs, and neighbouring lags nearly the same limit in SDs.
            if opposite < column and variance == variances[row, opposite]:
                limits[row, column] = limits[row, opposite]
            elif 0 < variance < mean * (1 - mean):
                sd, size = math.sqrt(variance), mean * (1 - mean) / variance - 1
                limits[row, column] = _quantile(mean * size, (1 - mean) * size, tail, mean + guess * sd, sd)
                guess = (limits[row, column] - mean) / sd


@kernel
def _quantile(a: float, b: float, tail: float, x: float, sd: float) -> float:
    """Halley's method from `x`, with bisection where a step leaves the bracket."""
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    low, high = 0.0, 1.0
    for _ in range(200):
        if not low < x < high:
            x = (low + high) / 2
            if not low < x < high:
                break
        front = math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta)
        if x > (a + 1) / (a + b + 2):
            above = front * _continued_fraction(b, a, 1 - x) / b
        else:
            above = 1 - front * _continued_fraction(a, b, x) / a
        low, high = (x, high) if above > tail else (low, x)
        newton = (above - tail) * x * (1 - x) / front
        bend = newton * ((a - 1) / x - (b - 1) / (1 - x)) / 2
        step = newton / (1 + max(bend, -0.5))
        # The error after a step is about its cube.
        if abs(newton) < 2e-3 * min(sd, x, 1 - x):
            return x + step
        x = x + step if abs(bend) < 2 else (low + high) / 2
    return x


@kernel
def _continued_fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function (DLMF 8.17.22), by its forward recurrence."""
    numerator_before, denominator_before = 1.0, 1.0
    value, denominator = 1.0, 1 - (a + b) * x / (a + 1)
    for m in range(1, 10_000):
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        numerator_before = value + even * numerator_before
        denominator_before = denominator + even * denominator_before
        scale = 1 / (denominator_before + odd * denominator)
        previous, value, denominator = value, (numerator_before + odd * value) * scale, 1.0
        numerator_before *= scale
        denominator_before *= scale
        if m > 1 and abs(value - previous) < 1e-10 * abs(value):
            break
    return value
