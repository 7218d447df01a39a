import numpy as np

from analysis.breathing.breaths import Breaths
from analysis.synchronization.phase import cycles_at

BREATHS = Breaths(start_s=np.array([2.0, 6.0, 30.0]), end_s=np.array([6.0, 8.0, 35.0]))


def test_the_phase_rises_evenly_by_one_over_each_breath():
    cycles = cycles_at(BREATHS, np.array([2.0, 3.0, 6.0, 7.5, 30.0, 34.0]))
    np.testing.assert_allclose(cycles, [0, 0.25, 1, 1.75, 2, 2.8])


def test_a_time_before_between_or_after_the_breaths_has_no_phase():
    assert np.isnan(cycles_at(BREATHS, np.array([1.9, 8.0, 20.0, 35.0, np.nan]))).all()


def test_without_breaths_no_time_has_a_phase():
    np.testing.assert_array_equal(cycles_at(Breaths(np.empty(0), np.empty(0)), np.ones(2)), [np.nan] * 2)


def test_seven_beats_to_two_breaths_make_seven_lines_however_uneven_the_breaths():
    edges_s = np.cumsum(np.random.default_rng(0).uniform(3, 6, 41))
    beats_s = np.interp((np.arange(140) + 0.5) * 2 / 7, np.arange(41), edges_s)
    psi = cycles_at(Breaths(edges_s[:-1], edges_s[1:]), beats_s) % 2
    np.testing.assert_allclose(psi.reshape(20, 7), np.tile((np.arange(7) + 0.5) * 2 / 7, (20, 1)))


def test_the_phase_is_that_of_a_plain_search_for_times_in_any_order():
    rng = np.random.default_rng(0)
    start_s = np.cumsum(rng.uniform(3, 6, 200))
    end_s, times_s = start_s + rng.uniform(2, 3, 200), rng.uniform(-10, 1000, 2000)
    breath = np.maximum(np.searchsorted(start_s, times_s, side="right") - 1, 0)
    part = (times_s - start_s[breath]) / (end_s - start_s)[breath]
    twin = np.where((part >= 0) & (part < 1), breath + part, np.nan)
    np.testing.assert_array_equal(cycles_at(Breaths(start_s, end_s), times_s), twin)
