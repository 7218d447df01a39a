"""The demo night's EEG: noise whose spectrum follows sleep, with spindles and K-complexes laid over it."""

import numpy as np

from analysis.core.arrays import FloatArray, SampleArray
from analysis.model.scoring import Stage
from analysis.simulation.demo.sleep import at, wander
from analysis.simulation.demo.sleeper import Sleeper

EEG_RATE_HZ = 100
_HOP_S = 2
_FRAMES_AT_ONCE = 600

# Centre and SD in Hz, µV RMS in W, N1, N2, N3 and REM, and µV RMS in an arousal.
_BANDS = (
    (5.5, 1.5, (3.5, 7.5, 7.0, 8.0, 7.0), 4.0),  # theta
    (9.8, 0.7, (12.0, 3.5, 2.5, 2.5, 3.5), 12.0),  # alpha
    (19.0, 5.0, (4.5, 3.0, 2.0, 1.4, 3.0), 7.0),  # beta
    (35.0, 12.0, (3.5, 1.5, 1.0, 0.8, 0.5), 7.0),  # muscle
)
_BACKGROUND_UV = 7.0
_SPINDLES_PER_MINUTE = {Stage.N2: 3.5, Stage.N3: 1.0}
_K_COMPLEXES_PER_MINUTE = {Stage.N2: 1.0}


def eeg_uv(sleeper: Sleeper, rng: np.random.Generator) -> SampleArray:
    """Return the whole night of a central lead."""
    eeg = _coloured_noise(sleeper, rng)
    since_s = np.arange(2 * EEG_RATE_HZ) / EEG_RATE_HZ
    for first in _scattered(sleeper, _SPINDLES_PER_MINUTE, rng):
        envelope = rng.uniform(16, 32) * np.sin(np.pi * np.minimum(since_s / rng.uniform(0.8, 1.9), 1)) ** 2
        eeg[first : first + len(since_s)] += envelope * np.sin(2 * np.pi * rng.normal(13.3, 0.4) * since_s)
    k_complex = 0.6 * np.exp(-(((since_s - 0.95) / 0.27) ** 2)) - np.exp(-(((since_s - 0.5) / 0.15) ** 2))
    for first in _scattered(sleeper, _K_COMPLEXES_PER_MINUTE, rng):
        eeg[first : first + len(since_s)] += rng.uniform(60, 100) * k_complex
    return eeg


def _coloured_noise(sleeper: Sleeper, rng: np.random.Generator) -> SampleArray:
    """Add up half-overlapping frames of noise, each with the spectrum of its moment."""
    hop = _HOP_S * EEG_RATE_HZ
    frame_s = np.arange(0, sleeper.duration_s + 1, _HOP_S, dtype=np.float64)
    powers, spectra = _bands(sleeper, frame_s, np.arange(hop + 1, dtype=np.float64) / (2 * _HOP_S), rng)
    # The squares of overlapping sine windows add up to 1, so the power does not flutter.
    window = (np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)) * hop).astype(np.float32)
    hops = np.zeros((len(frame_s) + 1, hop), dtype=np.float32)
    for first in range(0, len(frame_s), _FRAMES_AT_ONCE):
        size = np.sqrt(np.einsum("bf,bk->fk", powers[:, first : first + _FRAMES_AT_ONCE], spectra))
        noise = rng.standard_normal((len(size), 2 * (hop + 1)), dtype=np.float32).view(np.complex64)
        frames = np.fft.irfft(size.astype(np.float32) * noise) * window
        hops[first : first + len(size)] += frames[:, :hop]
        hops[first + 1 : first + 1 + len(size)] += frames[:, hop:]
    return hops[1:-1].ravel()


def _bands(
    sleeper: Sleeper, frame_s: FloatArray, frequency_hz: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Return each band's power by frame, in µV², and its share of that power by frequency."""
    aroused = at(sleeper.disturbances.aroused, frame_s)
    delta_uv = (5 + 34 * at(sleeper.sleep.depth, frame_s) ** 1.7) * (1 - 0.6 * aroused)
    sizes_uv = [np.full(len(frame_s), _BACKGROUND_UV), delta_uv]
    shapes = [frequency_hz / (0.5 + frequency_hz**2.6), frequency_hz**3 / (1 + (frequency_hz / 0.9) ** 6)]
    for centre_hz, sd_hz, by_stage_uv, aroused_uv in _BANDS:
        asleep_uv = at(sleeper.sleep.by_stage(by_stage_uv, 8), frame_s)
        waxing = np.exp(0.15 * wander(len(frame_s), 2, rng) + 0.06 * wander(len(frame_s), 90, rng))
        sizes_uv.append((asleep_uv + aroused * (aroused_uv - asleep_uv)) * waxing)
        shapes.append(np.exp(-0.5 * ((frequency_hz - centre_hz) / sd_hz) ** 2))
    return np.square(sizes_uv), np.array([shape / shape.sum() for shape in shapes])


def _scattered(sleeper: Sleeper, per_minute: dict[Stage, float], rng: np.random.Generator) -> list[int]:
    """Return the first samples of waves that come at random in the given stages, but not in an arousal."""
    slots_s = np.arange(0, sleeper.duration_s - 4, 3, dtype=np.float64)
    chance = np.array([per_minute.get(Stage(code), 0.0) / 20 for code in range(Stage.REM + 1)])
    calm = at(sleeper.disturbances.aroused, slots_s + 1) == 0
    chosen_s = slots_s[calm & (rng.random(len(slots_s)) < chance[sleeper.sleep.hypnogram.stage_at(slots_s)])]
    return [int(time_s * EEG_RATE_HZ) for time_s in chosen_s + rng.random(len(chosen_s))]
