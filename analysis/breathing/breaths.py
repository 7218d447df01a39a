"""The breaths of a night."""

from dataclasses import dataclass

import numpy as np

from analysis.beats.filters import running_quantile
from analysis.breathing.source import breathing_signal
from analysis.core.arrays import BoolArray, FloatArray, IntArray
from analysis.core.errors import NoResultError
from analysis.core.kernels import kernel
from analysis.model.advice import another_channel
from analysis.model.derived import derived
from analysis.model.night import Night
from analysis.model.recording import Signal
from analysis.model.roles import Role

_SHORTEST_BREATH_S = 1.2
_LONGEST_BREATH_S = 13.0
_PAUSE_S = 6.0
"""Stillness this long is no part of a breath. The filter's ringing leaves this much of a 10 s apnea."""
_USUAL_DEPTH_S = 120.0
"""The stretch over which the usual depth is taken: longer than an apnea, shorter than a posture."""
_PAUSE_DEPTH = 0.18
"""The share of the usual depth below which the signal is still."""
_LEAST_SWING = 0.33
"""The share of the depth nearby below which a swing is a notch within a breath."""
_LEAST_USUAL_DEPTH = 0.25
"""The share of the night's depth below which the usual depth cannot sink, as it would on a loose sensor."""


@dataclass(frozen=True, eq=False)
class Breaths:
    """Each breath runs from one minimum of the signal to the next. None covers a pause or a gap."""

    start_s: FloatArray
    end_s: FloatArray
    """Equal to the next start wherever breathing goes on."""


@derived
def breaths_of(night: Night) -> Breaths:
    breaths = find_breaths(breathing_signal(night))
    if not len(breaths.start_s):
        raise NoResultError("The breathing signal shows no breaths.", another_channel(Role.BREATHING))
    return Breaths(night.abridged.real(breaths.start_s), night.abridged.real(breaths.end_s))


def find_breaths(signal: Signal) -> Breaths:
    """Return the breaths of a filtered signal, such as `breathing_signal` gives."""
    values = signal.samples.astype(np.float64)
    pause = round(_PAUSE_S * signal.rate_hz)
    if len(values) <= pause:
        return Breaths(np.empty(0), np.empty(0))
    depth = _moving(np.maximum, values, pause) - _moving(np.minimum, values, pause)
    if not np.any(depth > 0):
        return Breaths(np.empty(0), np.empty(0))
    # The shallowest of the windows that hold a sample: so a pause reaches up to the breaths around it,
    # and small breaths beside a sigh or a movement are measured against each other.
    near_depth = _moving(np.fmin, np.pad(depth, pause - 1, "edge"), pause)
    paused = ~(
        near_depth >= _PAUSE_DEPTH * _usual_depth(np.pad(depth, (0, pause - 1), "edge"), signal.rate_hz)
    )
    starts, ends = _breath_bounds(values, _LEAST_SWING * near_depth, paused)
    start_s, end_s = (signal.start_s + _between_samples(values, at) / signal.rate_hz for at in (starts, ends))
    plausible = (end_s - start_s >= _SHORTEST_BREATH_S) & (end_s - start_s <= _LONGEST_BREATH_S)
    return Breaths(start_s[plausible], end_s[plausible])


def _moving(extreme: np.ufunc, values: FloatArray, length: int) -> FloatArray:
    """Return the `extreme` of every `length` values in a row."""
    covered = 1
    while covered < length:
        step = min(covered, length - covered)
        values = extreme(values[:-step], values[step:])
        covered += step
    return values


def _usual_depth(depth: FloatArray, rate_hz: float) -> FloatArray:
    """Return the depth of the breaths around each sample, moved neither by apneas nor by a movement."""
    step = max(round(_PAUSE_S / 2 * rate_hz), 1)
    reach = round(_USUAL_DEPTH_S / _PAUSE_S)
    usual = running_quantile(depth[::step], reach, reach, 0.7)
    floor = _LEAST_USUAL_DEPTH * np.quantile(depth[depth > 0], 0.8)
    return np.interp(np.arange(len(depth)), step * np.arange(len(usual)), np.fmax(usual, floor))


def _between_samples(values: FloatArray, minima: IntArray) -> FloatArray:
    """Return the vertex of the parabola through each minimum and its neighbours."""
    before, at, after = values[minima - 1], values[minima], values[minima + 1]
    is_minimum = (before > at) & (after >= at)
    curvature = np.where(is_minimum, before - 2 * at + after, 1.0)
    return np.asarray(minima + np.where(is_minimum, (before - after) / (2 * curvature), 0.0))


@kernel
def _breath_bounds(
    values: FloatArray, least_swing: FloatArray, paused: BoolArray
) -> tuple[IntArray, IntArray]:
    """Return pairs of minima between which lie a rise and a fall beyond `least_swing`, and no pause."""
    starts = np.empty(len(values) // 2, np.int64)
    ends = np.empty(len(values) // 2, np.int64)
    count = 0
    start = low = high = -1
    rising = False
    for i in range(1, len(values)):
        if paused[i] or i == len(values) - 1 or np.isnan(values[i - 1] + values[i] + values[i + 1]):
            # A fall that ends in a pause ends its breath. One that the recording cuts short does not.
            if not rising and start >= 0 and (paused[i] or low < i - 1):
                starts[count], ends[count] = start, low
                count += 1
            start = low = -1
            rising = False
        elif rising:
            if values[i] > values[high]:
                high = i
            elif values[high] - values[i] > least_swing[i]:
                rising, low = False, i
        elif low < 0 or values[i] < values[low]:
            low = i
        elif values[i] - values[low] > least_swing[i]:
            if start >= 0:
                starts[count], ends[count] = start, low
                count += 1
            # A signal that begins on its way up does not begin at a minimum.
            start = low if paused[low - 1] or values[low - 1] > values[low] else -1
            rising, high = True, i
    return starts[:count], ends[:count]
