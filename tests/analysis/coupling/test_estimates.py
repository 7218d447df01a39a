import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from analysis import coupling_traces
from analysis.coupling.estimates import Estimate, differences, estimates_sentence, verdict
from analysis.coupling.pinned import pinned_sentence
from analysis.coupling.settings import CouplingSettings
from analysis.coupling.uncertainty import delta_t_errors, student_limits
from analysis.model.selection import Selection
from analysis.simulation.coupled_models import CoupledModel, typical_sleep
from analysis.validation.intervals import coverage_and_false_differences
from tests.analysis.coupling import twins
from tests.analysis.coupling.nights import model_night
from tests.analysis.coupling.test_direct import broken_pair


@settings(max_examples=8)
@given(st.integers(0, 2**32 - 1), st.sampled_from([200, 500]))
def test_the_errors_equal_their_definition(seed, length):
    pair = broken_pair(np.random.default_rng(seed), length)
    found = delta_t_errors(pair, np.array([0]), np.array([length]), 3, 1, 5).standard_error[0]
    assert_allclose(found, twins.standard_errors(pair.first, pair.second, pair.piece, 5))


@pytest.mark.parametrize("level", [0.05, 0.025])
def test_the_limits_are_those_of_students_t(level):
    freedom = np.array([11, 3, 4.33, 21.7, 11])
    assert_allclose(student_limits(freedom, level), stats.t.isf(level / 2, freedom), rtol=1e-6)


@pytest.mark.parametrize("masked", [0, 0.05])
def test_the_interval_holds_the_true_value_and_halves_seldom_differ(masked):
    rng = np.random.default_rng(0)
    first, second = typical_sleep(rng, 300 * 1000)
    first[rng.random(len(first)) < masked] = np.nan
    coverage, differing = coverage_and_false_differences(first, second, 300)
    assert all(0.92 <= share <= 0.98 for share in coverage)
    assert 0.02 <= differing <= 0.08


def test_a_long_stretch_without_pressure_does_not_change_the_interval():
    first, second = CoupledModel(length=3000).simulate(np.random.default_rng(1))
    alone, padded = (
        coupling_traces(first[:300], second[:300]),
        coupling_traces(first, second, valid=np.arange(3000) < 300),
    )
    assert_allclose([padded.delta_t_low, padded.delta_t_high], [alone.delta_t_low, alone.delta_t_high])


def test_a_lag_with_too_few_pairs_has_no_interval():
    found = coupling_traces(*np.random.default_rng(2).normal(size=(2, 35)))
    assert np.array_equal(np.isnan(found.delta_t_low), found.pairs < 20)


def test_a_difference_is_welchs_with_half_the_level_for_each_of_two_lags():
    before = [Estimate(0, 0.3, 0.2, 0.4, 0.03, 11), Estimate(-2, -0.3, -0.4, -0.2, 0.03, 11)]
    after = [Estimate(0, 0.35, 0.2, 0.5, 0.03, 11), Estimate(-2, -0.1, -0.2, 0, 0.03, 11)]
    found = differences(before, after)
    assert found[1].high - found[1].value == pytest.approx(stats.t.isf(0.0125, 22) * 0.03 * 2**0.5)
    assert verdict(found) == "differs by more than chance at lag −2"
    assert estimates_sentence(before[1:]) == "ΔT (95% interval) is −0.30 (−0.40 to −0.20) at lag −2."


@pytest.mark.parametrize(
    ("span", "expected"),
    [
        ((300, 600), "differs by no more than chance: "),
        ((0, 300), "Select another stretch"),
        ((60, 360), "share too many beats"),
        ((1500, 1800), "has no bars"),
    ],
)
def test_a_selection_is_tested_against_the_pinned_one_where_that_is_fair(span, expected):
    pinned, current = Selection.of([(0, 300)]), Selection.of([span])
    assert expected in pinned_sentence(model_night(pressure_until_s=900), pinned, current, CouplingSettings())
