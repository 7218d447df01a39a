import numpy as np
import pytest

from analysis import coupling_traces
from analysis.core.errors import NoResultError
from analysis.simulation.coupled_models import CoupledModel


def simulate(**options):
    return CoupledModel(**options).simulate(np.random.default_rng(0))


def test_the_default_model_has_the_papers_coefficients():
    y, x = simulate(length=20_000)
    of_x = np.linalg.lstsq(np.column_stack([x[1:-1], y[1:-1]]), x[2:])[0]
    of_y = np.linalg.lstsq(np.column_stack([y[1:-1], x[:-2]]), y[2:])[0]
    assert [*of_x, *of_y] == pytest.approx([0.3, 0.7, 0.3, -0.7], abs=0.02)


def test_the_default_model_is_alike_at_lag_1_and_mirrored_at_lag_minus_2():
    delta_t = coupling_traces(*simulate(length=20_000)).delta_t
    assert delta_t[[21, 18]] == pytest.approx([0.4, -0.4], abs=0.03)


def test_trend_slow_wave_and_noise_are_measured_in_sds_of_the_series():
    plain = simulate()[0]
    assert np.ptp(simulate(trend=10)[0] - plain) == pytest.approx(10 * plain.std())
    assert np.max(simulate(slow_wave=5)[0] - plain) == pytest.approx(5 * plain.std(), rel=0.01)
    assert np.std(simulate(measurement_noise=2)[0] - plain) == pytest.approx(2 * plain.std(), rel=0.1)
    assert (simulate(sd_growth=4)[0] / plain)[[0, -1]] == pytest.approx([1, 4])


def test_an_unstable_model_is_refused():
    with pytest.raises(NoResultError, match="weaker"):
        simulate(coupling=1.2)
