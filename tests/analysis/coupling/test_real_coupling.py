"""The published finding and the error rates of the band, from the beats found in real recordings."""

import numpy as np
import pytest

from analysis import coupling_traces
from benchmarks.coupling_labels import label_shares
from benchmarks.coupling_windows import other_peoples_pairs, real_windows


@pytest.fixture(scope="module")
def windows(real_data):
    return real_windows(real_data)


def test_pressure_and_interval_are_alike_at_lag_0_and_mirrored_at_lag_minus_2(windows):
    mean = np.mean([coupling_traces(one.systolic_mmhg, one.interval_ms).delta_t for one in windows], axis=0)
    assert (mean.argmax() - 20, mean.argmin() - 20) == (0, -2)
    assert mean.max() >= 0.20
    assert mean.min() <= -0.25


def test_the_calibrated_band_flags_at_least_90_percent_of_a_persons_own_pairs(windows):
    assert len(windows) >= 100
    assert (
        np.mean([coupling_traces(one.systolic_mmhg, one.interval_ms).significant.any() for one in windows])
        >= 0.9
    )


def test_one_persons_pressure_is_rarely_coupled_to_anothers_intervals(windows):
    found = [coupling_traces(*pair) for pair in other_peoples_pairs(windows, 1000)]
    assert np.mean([traces.significant.any() for traces in found]) <= 0.07
    assert np.mean([traces.direct.any() for traces in found]) <= 0.05


def test_the_labels_are_steady_and_lag_minus_2_is_seldom_an_echo(real_data):
    steady, with_direct, echo = label_shares(sorted((real_data / "nights").glob("*.beats.csv"))).values()
    assert steady >= 0.8 and with_direct >= 0.8 and echo <= 0.1
