from dataclasses import replace

import pytest

from analysis.core.errors import NoResultError
from analysis.model.scoring import Event, EventKind, Stage
from analysis.sleep.figures import EventCount, sleep_summary
from tests.analysis.coupling.nights import model_night


def night_with(minutes, events=(), duration_s=7200):
    night = model_night(duration_s, stages=[stage for stage, length in minutes for _ in range(2 * length)])
    scored = tuple(Event(kind, start_s, 20, "") for kind, start_s in events)
    return replace(night, scoring=replace(night.scoring, events=scored))


def test_the_figures_of_a_known_night():
    minutes = [(Stage.UNSCORED, 5), (Stage.W, 10), (Stage.N2, 60), (Stage.W, 15), (Stage.REM, 50)]
    events = [
        (EventKind.APNEA, 400),
        (EventKind.HYPOPNEA, 890),
        (EventKind.APNEA, 2000),
        (EventKind.OTHER, 2100),
    ]
    sleep = sleep_summary(night_with(minutes, events))
    assert (sleep.scored_s, sleep.sleep_s) == (115 * 60, 90 * 60), "the recording ends 30 min into REM"
    assert sleep.efficiency == pytest.approx(90 / 115)
    assert (sleep.latency_s, sleep.rem_latency_s, sleep.wake_after_onset_s) == (600, 75 * 60, 900)
    assert sleep.breathing_events == EventCount(2, pytest.approx(2 / 1.5))
    assert sleep.arousals is None


def test_an_excerpt_has_no_efficiency_latency_or_index():
    sleep = sleep_summary(night_with([(Stage.W, 2), (Stage.REM, 18)], [(EventKind.AROUSAL, 500)], 1200))
    assert (sleep.efficiency, sleep.latency_s, sleep.rem_latency_s, sleep.wake_after_onset_s) == (None,) * 4
    assert sleep.arousals == EventCount(1, None)


def test_a_night_awake_has_no_latency():
    sleep = sleep_summary(night_with([(Stage.W, 120)]))
    assert (sleep.efficiency, sleep.latency_s) == (0, None)


def test_a_hypnogram_without_a_stage_gives_no_summary():
    with pytest.raises(NoResultError, match="No epoch"):
        sleep_summary(night_with([(Stage.UNSCORED, 120)]))
