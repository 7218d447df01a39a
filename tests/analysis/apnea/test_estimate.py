from dataclasses import replace

import numpy as np
import pytest

from analysis.apnea.estimate import ApneaIndex, apnea_of
from analysis.apnea.sentences import GRADES, cautions, finding, grade, scoring_basis
from analysis.core.errors import NoResultError
from analysis.model.scoring import Event, EventKind, Hypnogram, Scoring, Stage
from analysis.outputs.steps import apnea as step
from benchmarks.apnea_data import night_of_beat_times

HOUR_S = 3600
CYCLE_S = 50


def beat_times(hours, apneic_until_s=0):
    """Simulate sinus arrhythmia, and at first a slowing heart that surges at the end of each `CYCLE_S`."""
    rng, times_s = np.random.default_rng(0), [0.3]
    while (now_s := times_s[-1]) < hours * HOUR_S:
        swing, ripple = 0.0, 0.03
        if now_s < apneic_until_s:
            swing = np.interp(now_s % CYCLE_S, [0, 5, 12, 22, 45, 50], [0, -0.17, -0.14, 0.05, 0.14, 0])
            ripple = 0.015
        times_s.append(now_s + 0.95 * (1 + swing + ripple * np.sin(1.6 * now_s) + rng.normal(0, 0.008)))
    return np.array(times_s)


def scored(night, stages, events=()):
    return replace(night, scoring=Scoring(Hypnogram(np.array(stages, dtype=np.int8)), tuple(events)))


def test_cycles_of_slowing_and_surging_are_counted_where_they_are():
    estimate = apnea_of(night_of_beat_times(beat_times(2, apneic_until_s=HOUR_S)))
    assert estimate.probability[3:55].min() > 0.5 > estimate.probability[66:].max()
    assert estimate.index.per_hour == pytest.approx(HOUR_S / CYCLE_S / 2, rel=0.15)
    end_s = estimate.events.end_s
    assert len(end_s) == pytest.approx(HOUR_S / CYCLE_S, abs=3)
    assert np.median(np.abs(end_s - CYCLE_S * np.round(end_s / CYCLE_S))) < 3
    assert np.all(estimate.events.start_s[1:] > end_s[:-1])
    assert "per hour of recording" in finding(estimate.index)
    assert "only 2.0 h" in cautions(estimate)[0].cause


def test_beats_missed_in_step_with_the_cycles_do_not_hide_them():
    times_s = beat_times(2, apneic_until_s=2 * HOUR_S)
    missed = (times_s % CYCLE_S > 20) & (np.arange(len(times_s)) % 3 > 0)
    estimate = apnea_of(night_of_beat_times(times_s[~missed]))
    assert estimate.probability[3:-3].min() > 0.5
    assert estimate.index.per_hour == pytest.approx(HOUR_S / CYCLE_S, rel=0.15)


@pytest.mark.parametrize(("interval_s", "jitter"), [(0.8, 0.012), (0.8, 0.025), (0.6, 0.02), (1, 0.05)])
def test_a_merely_jittering_heart_gives_no_events(interval_s, jitter):
    intervals_s = interval_s * np.random.default_rng(0).lognormal(0, jitter, 10_000)
    estimate = apnea_of(night_of_beat_times(np.cumsum(intervals_s)))
    assert estimate.index.per_hour == 0
    assert estimate.probability.max() < 0.5


@pytest.mark.parametrize("rate_hz", [100, 250, 1e6])
def test_a_paced_heart_gets_a_reason_and_no_index(rate_hz):
    times_s = np.arange(7200) * 0.99931 + np.random.default_rng(0).normal(0, 0.0005, 7200)
    estimate = apnea_of(night_of_beat_times(np.round(times_s * rate_hz) / rate_hz))
    assert estimate.index is None
    assert "pacemaker" in estimate.outcome.cause
    assert np.isnan(estimate.probability[1:-1]).all()


def test_marked_epochs_give_a_share_of_sleep_and_no_index():
    events = [Event(EventKind.APNEA, start_s, 30, "") for start_s in (0, 30, 60, 300, 5400)]
    estimate = apnea_of(scored(night_of_beat_times(beat_times(2)), [Stage.N2] * 160 + [Stage.W] * 80, events))
    assert (estimate.scored_index, estimate.marked_share) == (None, pytest.approx(4 / 160))
    assert estimate.least_marked_per_hour == pytest.approx(2 / (160 / 120))


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (ApneaIndex(0, 6, True), "normal"),
        (ApneaIndex(70, 6, True), "severe"),
        (ApneaIndex(12, 6, True), None),
        (ApneaIndex(0, 6, False), None),
        (ApneaIndex(70, 2, True), None),
    ],
)
def test_a_grade_needs_a_night_of_sleep_and_a_range_within_it(index, expected):
    assert [name for name in GRADES.values() if name in finding(index)] == [expected] * bool(expected)


def test_with_a_hypnogram_both_indices_are_per_hour_of_sleep():
    night = night_of_beat_times(beat_times(3, apneic_until_s=1.5 * HOUR_S))
    events = [Event(EventKind.HYPOPNEA, start_s, 20, "") for start_s in (100, 200, 300, 2 * HOUR_S)]
    events.append(Event(EventKind.AROUSAL, 120, 5, ""))
    estimate = apnea_of(scored(night, [Stage.N2] * 180 + [Stage.W] * 180, events))
    assert estimate.index.of_sleep
    assert estimate.index.per_hour == pytest.approx(HOUR_S / CYCLE_S, rel=0.15)
    assert estimate.scored_index == pytest.approx(2)


@pytest.mark.parametrize(("length_s", "basis"), [(30, "marked epochs, not events"), (22, "from the scoring")])
def test_a_scoring_by_epochs_is_not_passed_off_as_a_count_of_events(length_s, basis):
    events = [Event(EventKind.APNEA, 0, 30, ""), Event(EventKind.APNEA, 60, length_s, "")]
    assert scoring_basis(scored(night_of_beat_times(beat_times(0.1)), [Stage.N2] * 12, events)) == basis


def test_a_hypnogram_without_sleep_gives_no_index_and_a_scrap_of_one_is_not_used():
    times_s = beat_times(1.5)
    awake = apnea_of(scored(night_of_beat_times(times_s), [Stage.W] * 180))
    assert awake.index is None
    assert "an hour of sleep" in awake.outcome.cause
    assert not apnea_of(scored(night_of_beat_times(times_s), [Stage.N2] * 10)).index.of_sleep


def test_a_stretch_without_beats_is_not_judged_and_does_not_thin_the_index():
    times_s = beat_times(2, apneic_until_s=2 * HOUR_S)
    night = night_of_beat_times(times_s[(times_s < 1800) | (times_s > 3600)])
    result = step.run(night)
    minutes = result.tables[0].columns
    assert np.array_equal(minutes["start_s"][:3], [0, 60, 120])
    assert np.isnan(minutes["probability"][33:57]).all()
    assert (minutes["apnea"][20], minutes["apnea"][45]) == (1, None)
    assert result.summary["apnea_index"] == pytest.approx(HOUR_S / CYCLE_S, rel=0.15)


@pytest.mark.parametrize(
    ("hours", "lost_s", "reason"), [(0.5, (0, 0), "needs an hour"), (3, (2000, 8500), "too few for")]
)
def test_little_usable_time_gives_minutes_but_a_reason_in_place_of_the_index(hours, lost_s, reason):
    times_s = beat_times(hours)
    result = step.run(night_of_beat_times(times_s[(times_s < lost_s[0]) | (times_s > lost_s[1])]))
    assert result.summary["apnea_index"] is None
    assert reason in result.warnings[0].cause
    assert result.tables[0].columns["apnea"][10] == 0


@pytest.mark.parametrize("hours", [0.005, 0.2])
def test_a_short_recording_gives_its_reason(hours):
    with pytest.raises(NoResultError, match="too short"):
        apnea_of(night_of_beat_times(beat_times(hours)))


def test_intervals_without_order_are_refused_but_beats_missed_at_random_are_not():
    rng = np.random.default_rng(0)
    with pytest.raises(NoResultError, match="too irregular"):
        apnea_of(night_of_beat_times(np.cumsum(0.75 * rng.lognormal(0, 0.16, 3000))))
    times_s = beat_times(0.6)
    estimate = apnea_of(night_of_beat_times(times_s[rng.random(len(times_s)) > 0.3]))
    assert estimate.probability.max() < 0.5


def test_atrial_fibrillation_gives_its_reason(real_data):
    times_s = np.loadtxt(real_data / "ecg" / "201.beats.csv", delimiter=",", skiprows=1, usecols=0)
    with pytest.raises(NoResultError, match="too irregular"):
        apnea_of(night_of_beat_times(times_s))


def test_the_grade_is_that_of_the_rounded_index_that_is_shown():
    assert [grade(index) for index in (0, 4.4, 4.6, 15, 80)] == [
        "normal",
        "normal",
        "mild",
        "moderate",
        "severe",
    ]
