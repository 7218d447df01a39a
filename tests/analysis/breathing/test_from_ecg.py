from dataclasses import replace

import numpy as np
import pytest

from analysis.breathing.breaths import breaths_of
from analysis.breathing.ecg_features import OF_SHAPE, Feature, _read_around, measure_shapes
from analysis.breathing.from_ecg import LEAST_QUALITY, respiration_of
from analysis.breathing.merging import RATE_HZ, merge
from analysis.breathing.source import breathing_note
from analysis.core.errors import NoResultError
from analysis.coupling.night_series import night_series
from analysis.coupling.settings import Series
from analysis.model.corrections import BeatCorrection, StretchCorrection, corrected
from analysis.model.roles import Role
from benchmarks.respiration import MERGED, scores_of
from tests.analysis.beats import simulated
from tests.analysis.beats.simulated import between, channel, ecg, night_of, noise, pressure

DURATION_S = 600
BEAT_S = np.cumsum(0.9 + np.random.default_rng(0).normal(0, 0.02, 660))
TIMES_S = np.arange(DURATION_S * RATE_HZ) / RATE_HZ


def chest(times_s):
    return np.sin(2 * np.pi * 0.25 * times_s + 2 * np.sin(times_s / 30))


def breathing_ecg(depth=1.0, rate_hz=simulated.RATE_HZ):
    return ecg(BEAT_S, DURATION_S, heights=1 + 0.08 * depth * chest(BEAT_S), rate_hz=rate_hz)


def likeness(derived):
    known = np.isfinite(derived)
    shifted = (chest(TIMES_S - delay_s)[known] for delay_s in np.arange(-2, 2, 0.1))
    return max(abs(np.corrcoef(derived[known], truth)[0, 1]) for truth in shifted)


def test_reading_between_samples_is_the_cubic_through_the_four_nearest():
    rng = np.random.default_rng(0)
    samples, places, offsets = (
        rng.normal(size=60).astype(np.float32),
        rng.uniform(9, 50, 20),
        rng.normal(size=5),
    )
    twin = [
        np.polyval(np.polyfit([-1, 0, 1, 2], samples[int(at) - 1 : int(at) + 3], 3), at % 1)
        for at in (places[:, None] + offsets).ravel()
    ]
    np.testing.assert_allclose(_read_around(samples, places, offsets).ravel(), twin, atol=1e-5)
    assert np.isnan(_read_around(samples, np.array([-3.0, 0.5, 58.5]), np.zeros(1))).all()


@pytest.mark.parametrize(
    ("feature", "wave"),
    [
        (Feature.P_WAVE, 0),
        (Feature.Q_PEAK, 1),
        (Feature.R_AMPLITUDE, 2),
        (Feature.S_PEAK, 3),
        (Feature.T_WAVE, 4),
    ],
)
def test_a_feature_follows_the_height_of_its_own_wave(feature, wave):
    beat_s = BEAT_S[:60]
    change = simulated.waves(beat_s, 60, [simulated.SINUS[wave]], 0.3 * chest(beat_s))
    shapes = measure_shapes(channel(ecg(beat_s, 60) + change), beat_s)
    assert abs(np.corrcoef(shapes[OF_SHAPE.index(feature)], chest(beat_s))[0, 1]) > 0.9


def test_the_pr_interval_is_measured_in_milliseconds():
    beat_s = BEAT_S[:60]
    earlier_ms = 5 * chest(beat_s)
    samples = ecg(beat_s, 60, simulated.SINUS[1:]) + simulated.waves(
        beat_s - earlier_ms / 1000, 60, simulated.SINUS[:1]
    )
    measured_ms = measure_shapes(channel(samples), beat_s)[OF_SHAPE.index(Feature.PR_INTERVAL)]
    assert np.polyfit(earlier_ms, measured_ms, 1)[0] == pytest.approx(1, abs=0.2)


def test_the_merge_aligns_signs_and_delays_and_follows_the_feature_that_is_good_at_the_time():
    rows = np.random.default_rng(0).normal(size=(len(OF_SHAPE), len(TIMES_S)))
    rows[:4] += [chest(TIMES_S), -chest(TIMES_S), chest(TIMES_S - 1), -chest(TIMES_S - 1)]
    rows[4] += chest(TIMES_S) * (TIMES_S < 300)
    merged = merge(OF_SHAPE, rows, np.ones(len(TIMES_S), dtype=bool))
    assert likeness(merged.signal.real) > 0.93 > max(likeness(row) for row in merged.aligned.real)
    assert merged.weights[4, :20].mean() > 3 * merged.weights[4, -20:].mean()


@pytest.mark.parametrize(("rate_hz", "scale"), [(100, 1), (250, -1000), (1000, 1e-3)])
def test_breathing_is_found_at_any_rate_unit_and_polarity(rate_hz, scale):
    night = night_of(ecg=np.zeros(DURATION_S * simulated.RATE_HZ))
    night = replace(night, channels={Role.ECG: channel(scale * breathing_ecg(rate_hz=rate_hz), rate_hz)})
    assert likeness(respiration_of(night).merged) > 0.9


def test_neither_a_sensor_nor_the_pressure_changes_the_derived_breathing():
    others = {"breathing": noise(DURATION_S), "pressure": pressure(BEAT_S, DURATION_S)}
    alone, beside = (respiration_of(night_of(ecg=breathing_ecg(), **more)) for more in ({}, others))
    np.testing.assert_array_equal(alone.merged, beside.merged)


def test_without_a_sensor_breaths_come_from_the_ecg_only_where_it_shows_them():
    samples = breathing_ecg(depth=BEAT_S < 300)
    samples[between(100, 130)] = np.nan
    night = night_of(ecg=samples)
    start_s = breaths_of(night).start_s
    assert breathing_note(night) == "derived from the ECG"
    assert np.count_nonzero((start_s > 140) & (start_s < 280)) == pytest.approx(35, abs=2)
    assert not np.any((start_s > 101) & (start_s < 129) | (start_s > 380))
    assert np.median(respiration_of(night).quality[TIMES_S > 380]) < LEAST_QUALITY
    assert "sign" in night_series(night, None, Series.INTERVAL).note


def test_an_excluded_stretch_gives_no_derived_breathing_until_it_is_restored():
    night = night_of(ecg=breathing_ecg())

    def breaths_inside(night):
        start_s = breaths_of(night).start_s
        return np.count_nonzero((start_s > 205) & (start_s < 295))

    assert breaths_inside(night) > 20
    excluded = corrected(night, [StretchCorrection(200, 300)])
    assert breaths_inside(excluded) == 0
    assert np.isnan(respiration_of(excluded).merged[(TIMES_S > 205) & (TIMES_S < 295)]).all()
    assert breaths_inside(corrected(excluded, [StretchCorrection(200, 300, False)])) == breaths_inside(night)
    with pytest.raises(NoResultError) as caught:
        breaths_of(corrected(night, [StretchCorrection(0, 580)]))
    assert "Restore an excluded stretch" in caught.value.for_dashboard


def test_the_derived_breathing_is_measured_on_the_corrected_beats():
    night = night_of(ecg=breathing_ecg())
    beat_s, inside = BEAT_S[200:230], (BEAT_S[205] < TIMES_S) & (BEAT_S[225] > TIMES_S)
    removed = corrected(night, [BeatCorrection(from_s=each) for each in beat_s])
    assert np.isnan(respiration_of(removed).merged[inside]).all()
    added = corrected(removed, [BeatCorrection(to_s=each) for each in beat_s])
    assert np.corrcoef(*(respiration_of(each).merged[inside] for each in (night, added)))[0, 1] > 0.95


def test_sinus_arrhythmia_alone_gives_no_breaths_to_set_against_the_beats():
    beat_s = simulated.beat_times(DURATION_S)
    with pytest.raises(NoResultError, match="too little of the breathing"):
        breaths_of(night_of(ecg=ecg(beat_s, DURATION_S)))


@pytest.mark.parametrize(
    ("signals", "reason"),
    [
        ({"pressure": pressure(BEAT_S[:100], 100)}, "no ECG channel"),
        ({"ecg": ecg(BEAT_S[:40], 40)}, "less than a minute"),
        ({"ecg": np.zeros(50_000)}, "less than a minute"),
    ],
)
def test_a_missing_short_or_flat_ecg_gives_its_reason(signals, reason):
    with pytest.raises(NoResultError, match=reason):
        respiration_of(night_of(**signals))


@pytest.mark.parametrize("name", ["slp04_01440", "slp45_02010"])
def test_the_merge_agrees_with_a_real_sensor_in_quiet_sleep(real_data, name):
    assert np.median(scores_of(real_data / "psg" / f"{name}.edf")[MERGED]) > 0.85
