import numpy as np
import pytest

from analysis.beats.mask import interval_faults
from analysis.beats.series import Fault


def sinus_ms():
    return 900 + 25 * np.sin(np.arange(400) * 1.4)


def faults_of(interval_ms, odd=()):
    faults = interval_faults(interval_ms, np.isin(np.arange(len(interval_ms)), odd))
    return {int(beat): Fault(faults[beat]) for beat in np.flatnonzero(faults)}


def test_every_fault_has_words_of_its_own():
    assert len({fault.in_words for fault in Fault}) == len(Fault)


def test_a_premature_beat_masks_the_intervals_on_both_sides():
    interval_ms = sinus_ms()
    interval_ms[100:102] = 650, 1150
    assert faults_of(interval_ms) == {100: Fault.PREMATURE, 101: Fault.AFTER_ECTOPIC}


def test_a_timely_beat_of_odd_shape_does_too():
    assert faults_of(sinus_ms(), odd=[101]) == {100: Fault.ODD_SHAPE, 101: Fault.AFTER_ECTOPIC}


@pytest.mark.parametrize("run", [[680] * 4, [600, 1200] * 20, [640] + [420] * 60 + [560]])
def test_runs_and_bigeminy_are_masked_whole(run):
    interval_ms = sinus_ms()
    interval_ms[100 : 100 + len(run)] = run
    assert set(range(100, 100 + len(run))) <= set(faults_of(interval_ms)) <= set(range(100, 101 + len(run)))


def test_missed_beats_and_impossible_intervals_are_masked():
    interval_ms = sinus_ms()
    interval_ms[[50, 150, 250]] = 1800, 2500, np.nan
    assert faults_of(interval_ms) == {
        50: Fault.SUDDEN_CHANGE,
        150: Fault.OUT_OF_RANGE,
        250: Fault.NO_NEXT_BEAT,
    }


@pytest.mark.parametrize(
    "cycle_ms",
    [
        1000 + 200 * np.sin(np.arange(10) * 2 * np.pi / 10),
        np.r_[np.linspace(900, 1200, 25), np.linspace(1200, 650, 8), np.full(10, 650), 780],
    ],
    ids=["deep breathing", "apnea"],
)
def test_real_swings_are_kept(cycle_ms):
    assert faults_of(np.resize(cycle_ms, 400)) == {}


@pytest.mark.parametrize("count", [0, 1, 2, 3])
def test_a_few_steady_intervals_are_kept(count):
    assert faults_of(np.full(count, 900.0)) == {}
