"""Simulated ECG and pressure with known beats, and nights made of them."""

import math

import numpy as np

from analysis.model.night import Night
from analysis.model.recording import Channel, Recording, Signal
from analysis.model.roles import Role

RATE_HZ = 250
# Each wave is its time after the R peak, its SD in seconds, and its height.
SINUS = [(-0.17, 0.022, 0.12), (-0.028, 0.008, -0.1), (0, 0.01, 1), (0.032, 0.009, -0.25), (0.25, 0.045, 0.3)]
VENTRICULAR = [(0, 0.028, -1.6), (0.24, 0.06, 0.7)]
PACED = [(-0.06, 0.002, 2), (0, 0.025, 1), (0.085, 0.028, -1.3), (0.32, 0.06, 0.6)]
PULSE = [(0.3, 0.05, 1), (0.42, 0.09, 0.5), (0.62, 0.07, 0.25)]


def beat_times(duration_s, interval_s=0.9, seed=0):
    count = int(duration_s / interval_s * 1.2)
    change = 0.04 * np.sin(np.arange(count) * 1.4) + np.random.default_rng(seed).normal(0, 0.015, count)
    times_s = np.cumsum(interval_s * (1 + change))
    return times_s[times_s < duration_s - 0.5]


def waves(times_s, duration_s, shape=SINUS, heights=1.0, rate_hz=RATE_HZ):
    samples = np.zeros(round(duration_s * rate_hz))
    for time_s, scale in zip(times_s, np.broadcast_to(heights, len(times_s)), strict=True):
        near = np.arange(
            max(int((time_s - 0.4) * rate_hz), 0), min(int((time_s + 1) * rate_hz), len(samples))
        )
        for after_s, sd_s, height in shape:
            samples[near] += scale * height * np.exp(-0.5 * ((near / rate_hz - time_s - after_s) / sd_s) ** 2)
    return samples


def noise(duration_s, sd=1.0, rate_hz=RATE_HZ):
    return np.random.default_rng(1).normal(0, sd, round(duration_s * rate_hz))


def ecg(times_s, duration_s, shape=SINUS, heights=1.0, rate_hz=RATE_HZ):
    return waves(times_s, duration_s, shape, heights, rate_hz) + noise(duration_s, 0.01, rate_hz)


def pressure(times_s, duration_s, pulse_mmhg=40.0):
    return 70 + waves(times_s, duration_s, PULSE, pulse_mmhg) + noise(duration_s, 0.05)


def channel(samples, rate_hz=RATE_HZ, label="signal"):
    def read(start_s, end_s):
        first = max(math.ceil(start_s * rate_hz), 0)
        return Signal(
            samples[first : math.ceil(end_s * rate_hz)].astype(np.float32), rate_hz, first / rate_hz
        )

    return Channel(label, "", rate_hz, read)


def night_of(gaps_s=(), **signals):
    channels = {Role(role): channel(samples, label=role) for role, samples in signals.items()}
    duration_s = max(len(samples) for samples in signals.values()) / RATE_HZ
    return Night(
        Recording("simulated", duration_s, tuple(channels.values()), gaps_s=gaps_s), channels=channels
    )


def between(start_s, end_s):
    return slice(round(start_s * RATE_HZ), round(end_s * RATE_HZ))
