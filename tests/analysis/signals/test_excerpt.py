import numpy as np
import pytest

from analysis.beats.doubts import doubtful_places_s
from analysis.beats.night_beats import beats_of
from analysis.beats.placing import placed
from analysis.core.errors import ExplainedError
from analysis.model.corrections import BeatCorrection, StretchCorrection, corrected
from analysis.model.roles import Role
from analysis.signals import traces
from analysis.signals.excerpt import MOST_BEATS, excerpt_of
from tests.analysis.beats.simulated import RATE_HZ, beat_times, between, ecg, night_of, noise, pressure
from tests.analysis.coupling.nights import model_night

TIMES_S = beat_times(180)
ECG, PRESSURE = ecg(TIMES_S, 180), pressure(TIMES_S, 180)
BREATHING = np.cos(2 * np.pi * np.arange(len(ECG)) / RATE_HZ / 4)


@pytest.mark.parametrize("step_s", [0.001, 0.05, 0.25, 3.3])
def test_each_column_holds_the_extremes_of_its_own_samples(step_s, monkeypatch):
    monkeypatch.setattr(traces, "_STEPS_PER_READ", 100)
    samples = noise(180).astype(np.float32)
    samples[between(60, 70)] = np.nan
    night = night_of(ecg=samples)
    trace = traces.channel_trace(night, Role.ECG, night.channel(Role.ECG), (20.1, 170), step_s)
    size = round(trace.step_s * RATE_HZ)
    first = round(trace.start_s * RATE_HZ - (size - 1) / 2)
    whole = len(trace.low) - 1
    columns = samples[first : first + whole * size].reshape(whole, size)
    assert trace.step_s <= max(step_s, 1 / RATE_HZ)
    assert first % size == 0
    assert whole * trace.step_s == pytest.approx(149.9, abs=2 * trace.step_s + 0.01)
    np.testing.assert_array_equal(trace.low[:-1], np.fmin.reduce(columns, axis=1))
    np.testing.assert_array_equal(trace.high[:-1], np.fmax.reduce(columns, axis=1))


def test_systolic_points_and_breathing_minima_lie_on_their_signals():
    excerpt = excerpt_of(night_of(ecg=ECG, pressure=PRESSURE, breathing=BREATHING), 60, 80, 1000)
    pulses = excerpt.review.pulses
    at_points = PRESSURE[np.round(pulses.systolic_s[excerpt.rows] * RATE_HZ).astype(int)]
    np.testing.assert_allclose(at_points, pulses.systolic_mmhg[excerpt.rows], rtol=1e-6)
    np.testing.assert_allclose(excerpt.minima[:, 0], [62, 66, 70, 74, 78], atol=0.1)
    assert excerpt.minima[:, 1] == pytest.approx(excerpt.traces["breathing"].low.min(), rel=0.05)


def test_a_beat_table_gives_only_its_series_and_reduces_them_when_they_are_long():
    night = model_night(2 * MOST_BEATS)
    assert excerpt_of(night, 0, 100, 500).traces == {}
    wide, beats = excerpt_of(night, 0, 2 * MOST_BEATS, 500), beats_of(night)
    assert (set(wide.traces), wide.rows) == ({"interval", "systolic"}, None)
    assert np.nanmax(wide.traces["interval"].high) == np.float32(
        beats.interval_ms[beats.interval_valid].max()
    )


def test_an_ecg_without_beats_is_still_shown():
    excerpt = excerpt_of(night_of(ecg=noise(180), pressure=PRESSURE), 0, 180, 500)
    assert set(excerpt.traces) == {"ecg", "pressure"}
    assert len(excerpt.review.beats.time_s) == 0
    assert excerpt.review.pulse_share > 0.95


def test_a_premature_beat_is_one_doubtful_place_and_none_once_it_is_excluded():
    times_s = TIMES_S.copy()
    times_s[[50, 120]] -= 0.3
    night = night_of(ecg=ecg(times_s, 180))
    np.testing.assert_allclose(doubtful_places_s(beats_of(night)), times_s[[50, 120]], atol=0.002)
    rest_s = doubtful_places_s(beats_of(corrected(night, [StretchCorrection(30, 60)])))
    np.testing.assert_allclose(rest_s, times_s[[120]], atol=0.002)


@pytest.mark.parametrize("signals", [{"ecg": ECG}, {"ecg": -ECG}, {"pressure": PRESSURE}], ids=list("+-p"))
def test_a_beat_that_is_pointed_at_lands_where_the_detector_had_it(signals):
    night = night_of(**signals)
    beat_s = beats_of(night).time_s[50]
    night = corrected(night, [placed(night, BeatCorrection(from_s=beat_s), 0)])
    assert placed(night, BeatCorrection(to_s=beat_s + 0.04), 0.08).to_s == pytest.approx(beat_s, abs=0.002)
    assert placed(night, BeatCorrection(to_s=beat_s + 0.01), 0.003).to_s == beat_s + 0.01


def test_a_second_beat_on_the_same_peak_is_refused():
    with pytest.raises(ExplainedError, match="here already"):
        placed(night_of(ecg=ECG), BeatCorrection(to_s=TIMES_S[50] + 0.02), 0.05)
