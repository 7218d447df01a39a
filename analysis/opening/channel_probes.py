"""What a channel's values say about it, judged from a few short stretches spread over the night."""

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.model.recording import Channel, Recording
from analysis.model.units import in_mmhg

_PROBES = 12
_ARTERIAL_MEDIAN_MMHG = (35.0, 200.0)
_LEAST_PULSE_MMHG = 8.0
_PULSE_HZ = (0.6, 10.0)
_FEWEST_WAVE_VALUES = 12
"""In 8 s. A pulse rate or a status has fewer, however fast it is stored."""
_SATURATION_PERCENT = (50.0, 100.5)
_WIDEST_SATURATION_SWING = 15.0
"""Within 8 s."""
_BREATHING_HZ = (0.1, 0.7)
_BREATHING_PEAK_HZ = 0.05
_BREATHING_HANDICAP = 0.1
"""Clarity that airflow must gain to beat a belt, which goes on through mouth breathing and obstruction."""


def is_flat(recording: Recording, channel: Channel) -> bool:
    """Whether the channel stands still in most of the night, as one without its sensor does."""
    moving = [bool(np.ptp(probe) > 0) for probe in _probes(recording, channel, 4.0)]
    return sum(moving) < len(moving) / 2


def no_arterial_pulse(recording: Recording, channel: Channel) -> str | None:
    return None if _has_arterial_pulse(recording, in_mmhg(channel)) else "shows no arterial pulse"


def no_saturation(recording: Recording, channel: Channel) -> str | None:
    low, high = _SATURATION_PERCENT
    for probe in _probes(recording, channel, max(8.0, 5 / channel.rate_hz), count=4 * _PROBES):
        if low <= probe.min() and probe.max() <= high and np.ptp(probe) <= _WIDEST_SATURATION_SWING:
            return None
    return f"shows no saturation between {low:.0f} and 100%"


def no_pulse_wave(recording: Recording, channel: Channel) -> str | None:
    step = max(int(channel.rate_hz / (2 * _PULSE_HZ[1])), 1)
    for probe in _probes(recording, channel, 8.0, count=4 * _PROBES):
        if len(np.unique(probe[::step])) < _FEWEST_WAVE_VALUES:
            continue
        # Of the slope, since a raw wave can drift by far more than its pulses are high.
        if _pulsates(np.diff(probe[::step]), channel.rate_hz / step):
            return None
    return "shows no pulse wave"


def cleanest_ecg_first(recording: Recording, channel: Channel, _label_rank: float) -> float:
    from analysis.beats.leads import ecg_quality  # It loads the detector, which one lead does not need.

    return -round(ecg_quality(channel, recording.duration_s), 2)


def clearest_breathing_first(recording: Recording, channel: Channel, label_rank: float) -> float:
    return _BREATHING_HANDICAP * min(label_rank, 1) - _breathing_clarity(recording, channel)


def _has_arterial_pulse(recording: Recording, channel_in_mmhg: Channel) -> bool:
    """Whether any stretch has the level of an artery and a pulse. A cuff is often worn for hours only."""
    for probe in _probes(recording, channel_in_mmhg, 8.0, count=4 * _PROBES):
        low, median, high = np.percentile(probe, [5, 50, 95])
        arterial = _ARTERIAL_MEDIAN_MMHG[0] <= median <= _ARTERIAL_MEDIAN_MMHG[1]
        if arterial and high - low >= _LEAST_PULSE_MMHG and _pulsates(probe, channel_in_mmhg.rate_hz):
            return True
    return False


def _pulsates(samples: FloatArray, rate_hz: float) -> bool:
    frequencies_hz, power = _spectrum(samples, rate_hz)
    return bool(power[(frequencies_hz >= _PULSE_HZ[0]) & (frequencies_hz <= _PULSE_HZ[1])].sum() > 0.5)


def _breathing_clarity(recording: Recording, channel: Channel) -> float:
    """Return the mean share of a minute's power that lies in one peak at a breathing rate, from 0 to 1."""
    shares = []
    for probe in _probes(recording, channel, 60.0):
        frequencies_hz, power = _spectrum(probe, channel.rate_hz)
        in_band = (frequencies_hz >= _BREATHING_HZ[0]) & (frequencies_hz <= _BREATHING_HZ[1])
        peak_hz = frequencies_hz[np.argmax(power * in_band)]
        shares.append(power[in_band & (np.abs(frequencies_hz - peak_hz) <= _BREATHING_PEAK_HZ)].sum())
    return float(np.mean(shares)) if shares else 0.0


def _probes(
    recording: Recording, channel: Channel, length_s: float, count: int = _PROBES
) -> list[FloatArray]:
    count = max(min(count, int(recording.duration_s / length_s)), 1)
    middles_s = (np.arange(count) + 0.5) * recording.duration_s / count
    stretches = (channel.read(middle_s - length_s / 2, middle_s + length_s / 2) for middle_s in middles_s)
    recorded = (signal.samples[np.isfinite(signal.samples)] for signal in stretches)
    return [samples.astype(np.float64) for samples in recorded if len(samples) >= 4]


def _spectrum(samples: FloatArray, rate_hz: float) -> tuple[FloatArray, FloatArray]:
    """Return frequencies, and the share of the power at each."""
    power = np.abs(np.fft.rfft((samples - samples.mean()) * np.hanning(len(samples)))) ** 2
    frequencies_hz = np.arange(len(power), dtype=np.float64) * rate_hz / len(samples)
    return frequencies_hz, power / (power.sum() or 1.0)
