import tracemalloc

import numpy as np
import pytest

from analysis import detect_beats
from analysis.beats import chunks
from analysis.beats.detection import detect_in_ecg
from analysis.beats.leads import ecg_quality
from analysis.model.recording import Channel, Signal
from tests.analysis.beats.simulated import (
    PACED,
    RATE_HZ,
    VENTRICULAR,
    beat_times,
    between,
    channel,
    ecg,
    noise,
    waves,
)

TIMES_S = beat_times(120)
ECG = ecg(TIMES_S, 120)


def assert_same_beats(found_s, expected_s, within_s=0.002):
    np.testing.assert_allclose(found_s, expected_s, rtol=0, atol=within_s)


@pytest.mark.parametrize("rate_hz", [100, 128, 199.5, 250, 360, 512, 1000])
def test_intervals_are_exact_to_a_millisecond_at_any_rate(rate_hz):
    found_s = detect_beats(ecg(TIMES_S, 120, rate_hz=rate_hz), rate_hz)
    assert_same_beats(found_s, TIMES_S)
    assert np.std(np.diff(found_s) - np.diff(TIMES_S)) < 0.0005


@pytest.mark.parametrize("per_minute", [32, 50, 110, 170])
def test_slow_and_fast_hearts_are_followed(per_minute):
    times_s = beat_times(120, 60 / per_minute)
    assert_same_beats(detect_beats(ecg(times_s, 120), RATE_HZ), times_s)


@pytest.mark.parametrize(
    "same",
    [-ECG, ECG * 1e-3, ECG * 1e3 + 1e9, (ECG * 1000).astype(np.int16), (ECG * 2e4 + 3e4).astype(np.uint16)],
    ids=["inverted", "volts", "offset", "signed", "unsigned"],
)
def test_polarity_unit_and_number_type_change_nothing(same):
    assert_same_beats(detect_beats(same, RATE_HZ), detect_beats(ECG, RATE_HZ), 0.0001)


def test_a_list_and_a_column_count_as_one_lead():
    assert_same_beats(detect_beats(ECG.tolist(), RATE_HZ), TIMES_S)
    assert_same_beats(detect_beats(ECG[:, None], RATE_HZ), TIMES_S)


def test_several_leads_and_impossible_rates_are_refused():
    with pytest.raises(ValueError, match="one lead"):
        detect_beats(np.zeros((2, 1000)), RATE_HZ)
    for rate_hz in (0, 10, np.nan):
        with pytest.raises(ValueError, match="rate_hz"):
            detect_beats(ECG, rate_hz)


@pytest.mark.parametrize("length", [0, 1, 100, 251, 400, 700, 1300])
def test_a_short_ecg_gives_only_true_beats(length):
    found_s = detect_beats(ECG[:length], RATE_HZ)
    assert_same_beats(found_s, TIMES_S[: len(found_s)])
    assert len(found_s) == np.sum(length / RATE_HZ > TIMES_S) or length < 2 * RATE_HZ


@pytest.mark.parametrize(
    "samples",
    [
        noise(600),
        np.cumsum(noise(600)),
        np.random.default_rng(0).standard_t(3, 150_000),
        np.sin(np.arange(150_000) * 2 * np.pi * 50 / RATE_HZ),
        np.full(150_000, 0.3),
        np.full(150_000, np.nan),
    ],
    ids=["white", "brown", "spiky", "hum", "flat", "missing"],
)
def test_what_is_no_ecg_gives_no_beats(samples):
    assert len(detect_beats(samples, RATE_HZ)) == 0


@pytest.mark.parametrize("span_s", [(0, 30), (0, 70.4), (41.4, 47), (90, 120)])
@pytest.mark.parametrize("spoilt", [np.full(30_000, 5.0), np.full(30_000, np.nan), noise(120, 20)])
def test_a_spoilt_stretch_gives_no_beats_and_costs_none_beside_it(span_s, spoilt):
    samples = ECG.copy()
    samples[between(*span_s)] = spoilt[between(*span_s)]
    found_s = detect_beats(samples, RATE_HZ)

    def outside(times_s, margin_s):
        return times_s[(times_s < span_s[0] - margin_s) | (times_s > span_s[1] + margin_s)]

    assert len(outside(found_s, 0)) == len(found_s)
    assert_same_beats(outside(found_s, 0.25), outside(TIMES_S, 0.25))


@pytest.mark.parametrize(
    "heights",
    [np.resize([1, 0.5], len(TIMES_S)), np.where(TIMES_S < 60, 1, 0.2), np.where(TIMES_S < 60, 1, 8)],
    ids=["alternating", "falling", "rising"],
)
def test_changing_heights_cost_no_beat(heights):
    assert_same_beats(detect_beats(ecg(TIMES_S, 120, heights=heights), RATE_HZ), TIMES_S)


def test_hum_and_baseline_wander_move_no_beat():
    turns = 2 * np.pi * np.arange(len(ECG)) / RATE_HZ
    assert_same_beats(
        detect_beats(ECG + 0.3 * np.sin(50 * turns) + 2 * np.sin(0.3 * turns), RATE_HZ), TIMES_S
    )


def test_a_pause_is_not_filled_with_beats():
    times_s = TIMES_S[(TIMES_S < 50) | (TIMES_S > 56)]
    assert_same_beats(detect_beats(ecg(times_s, 120), RATE_HZ), times_s)


def test_paced_beats_are_found_once_each():
    assert_same_beats(detect_beats(ecg(TIMES_S, 120, PACED), RATE_HZ), TIMES_S, 0.01)


@pytest.mark.parametrize("height", [1, 4])
def test_bigeminy_is_found_and_its_ventricular_beats_are_odd(height):
    sinus_s = beat_times(120, 1.6)[:-1]
    samples = ecg(sinus_s, 120) + waves(sinus_s + 0.5, 120, VENTRICULAR, height)
    found = detect_in_ecg(channel(samples), 120)
    assert_same_beats(found.time_s, np.sort(np.r_[sinus_s, sinus_s + 0.5]), 0.01)
    assert found.odd_shape.tolist() == [False, True] * len(sinus_s)


def test_beats_stay_on_one_lobe_while_r_and_s_take_turns_to_be_larger():
    s_wave = waves(TIMES_S, 120, [(0.035, 0.01, -1)], 0.75 + 0.3 * np.sin(TIMES_S))
    assert_same_beats(detect_beats(ECG + s_wave, RATE_HZ), TIMES_S, 0.005)


def test_a_beat_on_the_seam_of_two_chunks_is_found_once(monkeypatch):
    whole_s = detect_beats(ECG, RATE_HZ)
    monkeypatch.setattr(chunks, "CHUNK_S", whole_s[40])
    assert_same_beats(detect_beats(ECG, RATE_HZ), whole_s, 0.0005)


def test_memory_follows_the_beats_and_not_the_samples(monkeypatch):
    monkeypatch.setattr("analysis.core.threads.CORES", 2)
    loop = np.tile(ecg(TIMES_S, 120, rate_hz=1000).astype(np.float32), 12)

    def read(start_s, end_s):
        return Signal(loop[round(start_s % 120 * 1000) :][: round((end_s - start_s) * 1000)], 1000, start_s)

    detect_beats(ECG, RATE_HZ)
    tracemalloc.start()
    found = detect_in_ecg(Channel("ECG", "mV", 1000, read), 16 * 3600)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(found.time_s) == 16 * 30 * len(TIMES_S)
    assert peak_bytes < 16 * 3600 * 1000, "less than a byte a sample"


def test_leads_rank_by_their_noise_and_their_dropouts():
    half_off = np.where(np.arange(len(ECG)) < len(ECG) / 2, ECG, 0)
    clean, noisy, half, none = (
        ecg_quality(channel(lead), 120) for lead in (ECG, ECG + noise(120, 0.1), half_off, noise(120))
    )
    assert 1 >= clean > noisy > half > none == 0


def test_masked_samples_count_as_a_gap():
    masked = np.ma.masked_array(ECG, np.arange(len(ECG)) < 30 * RATE_HZ)
    assert_same_beats(detect_beats(masked, RATE_HZ), TIMES_S[TIMES_S > 30.1])


@pytest.mark.parametrize("rate_hz", [100, 250])
@pytest.mark.parametrize("steps", [[1], [-1, 1]], ids=["one way", "both ways"])
@pytest.mark.parametrize("per_second", [0.7, 1.5, 4])
def test_a_lead_that_is_off_and_flickers_in_its_last_bit_gives_no_beats(per_second, steps, rate_hz):
    random, count = np.random.default_rng(0), 300 * rate_hz
    flicker = random.choice(steps, count) * (random.random(count) < per_second / rate_hz)
    drift = np.arange(count) // (40 * rate_hz)
    assert len(detect_beats(0.005 * (flicker + drift), rate_hz)) == 0


def test_an_ecg_whose_r_wave_spans_six_steps_of_the_converter_keeps_its_beats():
    assert_same_beats(detect_beats(np.round(6 * ECG), RATE_HZ), TIMES_S, 0.004)
