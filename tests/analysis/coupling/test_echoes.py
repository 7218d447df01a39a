import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from analysis import coupling_traces
from analysis.coupling.counts import count_pairs
from analysis.coupling.echoes import echo_lags
from analysis.simulation.coupled_models import CoupledModel
from tests.analysis.coupling import twins
from tests.analysis.coupling.test_direct import broken_pair


@settings(max_examples=5)
@given(st.integers(0, 2**32 - 1))
def test_the_series_own_traces_equal_their_definition(seed):
    pair = broken_pair(np.random.default_rng(seed), 120)
    own = count_pairs(pair, np.array([0]), np.array([120]), 3, 1, 10).own[0]
    assert_allclose(own, twins.own_trace(pair.first, pair.second, pair.piece, 20), atol=1e-12)


def test_the_models_echoes_are_called_so_and_its_true_lags_never():
    model, rng = CoupledModel(), np.random.default_rng(0)
    runs = [coupling_traces(*model.simulate(rng)) for _ in range(100)]
    true = np.isin(runs[0].lags, model.true_lags)
    assert np.concatenate([run.echo[run.significant & ~true] for run in runs]).mean() >= 0.8
    assert not any(run.echo[true].any() for run in runs)


@pytest.mark.parametrize(
    ("height", "own", "has_direct", "is_echo"),
    [
        (-0.25, -0.6, True, True),
        (-0.25, 0.6, True, False),
        (-0.25, -0.02, True, False),
        (-0.38, -0.9, True, False),
        (-0.25, -0.6, False, False),
    ],
    ids=["repeated", "wrong sign", "no rhythm", "as tall as its source", "no direct lag"],
)
def test_a_bar_is_an_echo_only_where_a_direct_lag_explains_it(height, own, has_direct, is_echo):
    heights, direct = np.array([[height, 0, 0.4]]), np.array([[False, False, has_direct]])
    candidates = np.array([[True, False, False]])
    found = echo_lags(heights, np.full((1, 3), 0.18), direct, candidates, np.array([[1, 0, own]]))
    assert found.tolist() == [[is_echo, False, False]]
