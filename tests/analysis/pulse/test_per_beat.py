from dataclasses import replace

import numpy as np
import pytest

from analysis.beats.finger import finger_upstrokes
from analysis.beats.night_beats import beats_of
from analysis.beats.placing import placed
from analysis.core.errors import NoResultError
from analysis.model.corrections import BeatCorrection, applies
from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.pulse import checked_arrival, finger_pulses_of
from analysis.simulation.demo import finger
from analysis.simulation.demo.sleeper import simulate_sleeper
from analysis.simulation.demo_night import DEMO_SEED
from tests.analysis.pulse.nights import delayed, opened, with_samples


@pytest.fixture(scope="module")
def night(simulated):
    return opened(simulated.original())


@pytest.fixture(scope="module")
def wave(night):
    return night.channel(Role.PULSE).read(0, night.recording.duration_s).samples


def test_the_planted_arrival_times_and_amplitudes_are_recovered(night):
    sleeper = simulate_sleeper(DEMO_SEED, 0.5)
    truth = finger.finger_pulses(sleeper, np.random.default_rng([DEMO_SEED, 2]))
    pulses = finger_pulses_of(night)
    own = np.searchsorted(sleeper.heartbeats.time_s, pulses.time_s - 0.1)[pulses.valid]
    error_ms = pulses.arrival_ms[pulses.valid] - truth.arrival_ms[own]
    assert pulses.valid.mean() > 0.98 and not sleeper.heartbeats.premature[own].any()
    # Smoothing moves the steepest point of a lopsided upstroke, by the same time in every beat.
    assert abs(error_ms.mean()) < 5 and error_ms.std() < 1
    assert np.corrcoef(pulses.amplitude[pulses.valid], truth.amplitude[own])[0, 1] > 0.99


@pytest.mark.parametrize(("factor", "offset"), [(1e-6, 0), (300, 20_000), (-1, 0)])
def test_scale_offset_and_polarity_change_no_arrival_time(night, wave, factor, offset):
    changed = with_samples(night, Role.PULSE, factor * wave + offset, finger.PLETH_RATE_HZ)
    np.testing.assert_allclose(checked_arrival(changed), checked_arrival(night), atol=0.05)


@pytest.mark.parametrize(("delay_ms", "rate_hz"), [(900, 75), (0, 25), (300, 256)])
def test_a_constant_delay_and_another_rate_do_no_harm(night, delay_ms, rate_hz):
    late = delayed(night, Role.PULSE, lambda _: delay_ms / 1000, rate_hz)
    change_ms = checked_arrival(late) - checked_arrival(night)
    assert np.isfinite(change_ms).mean() > 0.95
    assert np.nanmean(change_ms) == pytest.approx(delay_ms, abs=3) and np.nanstd(change_ms) < 1.5


@pytest.mark.parametrize("filling", [np.nan, 0.0])
def test_beats_without_a_pulse_have_no_values(night, wave, filling):
    lost = wave.copy()
    lost[600 * finger.PLETH_RATE_HZ : 700 * finger.PLETH_RATE_HZ] = filling
    pulses = finger_pulses_of(with_samples(night, Role.PULSE, lost, finger.PLETH_RATE_HZ))
    inside = (pulses.time_s > 600) & (pulses.time_s < 699)
    assert not pulses.valid[inside].any() and np.isnan(pulses.arrival_ms[inside]).all()
    assert pulses.valid[~inside].mean() > 0.98


def test_without_an_ecg_the_beats_come_from_the_finger_and_say_so(night, simulated):
    home = opened(simulated.original(), without=[Role.ECG, Role.PRESSURE])
    beats, of_ecg = beats_of(home), beats_of(night)
    nearest_s = np.abs(beats.time_s[:, None] - 0.25 - of_ecg.time_s).min(axis=1)
    assert abs(len(beats.time_s) - len(of_ecg.time_s)) <= 2 and np.mean(nearest_s < 0.05) > 0.995
    assert "finger pulse" in beats.warnings[0].cause and "finger pulse" in home.pulse_note
    assert np.isnan(finger_pulses_of(home).arrival_ms).all()
    with pytest.raises(NoResultError, match="no ECG"):
        checked_arrival(home)


def test_a_correction_of_finger_beats_lands_on_the_upstroke_and_fits_no_other_beats(night, simulated):
    home = opened(simulated.original(), without=[Role.ECG, Role.PRESSURE])
    beat_s = beats_of(home).time_s[100]
    removal = placed(home, BeatCorrection(from_s=beat_s), 0.1)
    assert applies(home, removal)
    assert not applies(night, removal) and not applies(opened(simulated.original(), [Role.ECG]), removal)
    without = replace(home, corrections=(removal,))
    assert len(beats_of(without).time_s) == len(beats_of(home).time_s) - 1
    assert placed(without, BeatCorrection(to_s=beat_s + 0.04), 0.1).to_s == pytest.approx(beat_s, abs=0.003)


def test_a_flat_ecg_is_answered_with_the_offer_of_the_finger_pulse(simulated):
    night = with_samples(opened(simulated.original(), [Role.PRESSURE]), Role.ECG, np.zeros(450_000), 250)
    with pytest.raises(NoResultError, match="finger pulse is good for"):
        beats_of(night)


@pytest.mark.parametrize("smoothing", [1, 8, 25])
def test_noise_gives_almost_no_pulses(night, wave, smoothing):
    noise = np.convolve(np.random.default_rng(0).normal(size=len(wave)), np.hanning(smoothing + 2), "same")
    assert len(finger_upstrokes(with_samples(night, Role.PULSE, noise, finger.PLETH_RATE_HZ)).time_s) < 20


def test_the_arrival_time_of_a_real_lab_device_is_its_vendors(format_samples):
    night = opened(format_samples / "edf" / "nox_a1.edf")
    vendors = next(channel for channel in night.recording.channels if channel.label == "PTT")
    expected_ms = 1000 * np.median(vendors.read(0, 120).samples)
    assert np.nanmedian(checked_arrival(night)) == pytest.approx(expected_ms, abs=10)


def test_a_gap_of_two_weeks_is_not_read(night):
    channel, read_s = night.channel(Role.PULSE), []

    def read(start_s, end_s):
        read_s.append(end_s - start_s)
        return channel.read(start_s, end_s)

    recording = replace(night.recording, duration_s=14 * 86400, gaps_s=((1800, 14 * 86400),))
    apart = Night(recording, channels={Role.PULSE: replace(channel, read=read)})
    assert len(finger_upstrokes(apart).time_s) == len(finger_upstrokes(night).time_s)
    assert sum(read_s) < 2 * 1800
