"""How long after its R peak a pulse arrives, also when that is longer than an interval."""

from collections.abc import Iterable

import numpy as np

from analysis.beats.chunks import sampled_stretches
from analysis.beats.pulse import find_upstrokes
from analysis.core.arrays import BoolArray, FloatArray
from analysis.model.recording import Channel

DELAYS_S = np.arange(0.03, 2.0, 0.004)
"""From a catheter near the heart to a cuff monitor whose analog output lags by a second."""
TOLERANCE_S = 0.008
STRETCHES, STRETCH_S = 12, 120.0
FEWEST_PULSES = 20
FOOT_S, PEAK_S = 0.15, 0.15
"""A pulse's foot lies within the first before its steepest point, and its peak within the second after it."""


def pulse_delay_s(pressure: Channel, beat_s: FloatArray, duration_s: float) -> float | None:
    """Return the time from an R peak to the upstroke that it causes, or None if pulses follow no beats."""
    stretches = sampled_stretches(duration_s, STRETCHES, STRETCH_S)
    return usual_delay_s((find_upstrokes(pressure.read(*span)).lobe_s[:, 0] for span in stretches), beat_s)


def usual_delay_s(upstrokes_by_stretch: Iterable[FloatArray], beat_s: FloatArray) -> float | None:
    """Intervals vary more than the transit does, so pulses keep the steadiest distance to their own beat."""
    delays_s = []
    for upstroke_s in upstrokes_by_stretch:
        latest = np.searchsorted(beat_s, upstroke_s)[:, None] - np.arange(1, 7)
        distance_s = np.sort((upstroke_s[:, None] - beat_s[latest.clip(0)])[latest >= 0])
        low, high = np.searchsorted(distance_s, [DELAYS_S - TOLERANCE_S, DELAYS_S + TOLERANCE_S])
        matches = high - low
        if matches.max() >= max(FEWEST_PULSES, 0.25 * len(upstroke_s)):
            # A very steady rhythm fits several beats about as well. Then the nearest is the likeliest.
            delays_s.append(DELAYS_S[np.argmax(matches >= 0.75 * matches.max())])
    return float(np.quantile(delays_s, 0.5, method="lower")) if delays_s else None


def peaks_late(delay_s: float, interval_ms: FloatArray) -> BoolArray:
    """Flag the intervals that may end before their own pulse has peaked."""
    return np.asarray(interval_ms < 1000 * (delay_s + PEAK_S))
