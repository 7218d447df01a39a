import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.variability.complexity import (
    LONG_BOXES,
    SHORT_BOXES,
    deceleration_capacity_ms,
    dfa_slope,
    sample_entropy,
)
from analysis.variability.stretches import BeatValues


def series(values):
    values = np.asarray(values, float)
    return BeatValues(np.arange(len(values), dtype=float), values, np.zeros(len(values), np.int64))


def with_masks(seed):
    rng = np.random.default_rng(seed)
    values = 900 + 20 * rng.normal(size=500) + 3 * rng.normal(size=500).cumsum()
    values[rng.integers(0, 500, 3)] = np.nan
    return series(values.round())


def plain_dfa(intervals, low, high):
    sizes, fluctuations = np.arange(low, high + 1), []
    for size in sizes:
        stretches = (intervals.values[each] for each in intervals.stretches())
        boxes = np.concatenate([one[: len(one) // size * size].reshape(-1, size) for one in stretches])
        profiles, steps = boxes.cumsum(axis=1), np.arange(size)
        slope, level = np.polyfit(steps, profiles.T, 1)
        fluctuations.append(np.sqrt(np.mean((profiles - np.outer(slope, steps) - level[:, None]) ** 2)))
    return np.polyfit(np.log(sizes), np.log(fluctuations), 1)[0]


def plain_entropy(values):
    templates = np.stack([values[:-2], values[1:-1], values[2:]], axis=1)
    templates = templates[np.isfinite(templates).all(axis=1)]
    alike = np.abs(templates[:, None] - templates[None]) <= 0.2 * np.nanstd(values, ddof=1)
    pairs, triples = (alike[..., :length].all(axis=2).sum() - len(templates) for length in (2, 3))
    return np.log(pairs / triples)


@given(st.integers(0, 7))
def test_the_kernels_agree_with_their_twins(seed):
    intervals = with_masks(seed)
    assert sample_entropy(intervals) == pytest.approx(plain_entropy(intervals.values))
    for sizes in (SHORT_BOXES, LONG_BOXES):
        assert dfa_slope(intervals, sizes) == pytest.approx(plain_dfa(intervals, *sizes))


def test_noise_and_a_random_walk_have_their_known_values():
    noise = np.random.default_rng(0).normal(size=20_000)
    assert dfa_slope(series(900 + noise), LONG_BOXES) == pytest.approx(0.5, abs=0.03)
    assert dfa_slope(series(900 + noise.cumsum()), LONG_BOXES) == pytest.approx(1.5, abs=0.04)
    assert sample_entropy(series(900 + noise)) == pytest.approx(2.185, abs=0.03)


def test_deceleration_capacity_leaves_out_steps_over_five_percent():
    gentle, abrupt = [1000, 1000, 1040, 1040] * 40, [1000, 1000, 1200, 1200] * 40
    assert deceleration_capacity_ms(series([*gentle, np.nan, *abrupt])) == pytest.approx(20)


@pytest.mark.parametrize("values", [[800] * 400, [800, 820, 790] * 10])
def test_a_paced_heart_and_half_a_minute_have_no_values(values):
    intervals = series(values)
    found = [
        dfa_slope(intervals, SHORT_BOXES),
        sample_entropy(intervals),
        deceleration_capacity_ms(intervals),
    ]
    assert np.isnan(found).all()
