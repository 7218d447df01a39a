import numpy as np
import pytest

from analysis.variability.matches import count_matches


@pytest.mark.parametrize("tolerance", [0.0, 4.0, 10.5, 80.0, 1000.0])
@pytest.mark.parametrize("count", [1, 100, 1500])
def test_the_matches_are_those_of_comparing_each_with_each(count, tolerance):
    templates = 4 * np.random.default_rng(count).normal(250, 10, (count, 3)).round()
    alike = np.abs(templates[:, None] - templates) <= tolerance
    twin = tuple(int(np.triu(alike[..., :length].all(axis=2), 1).sum()) for length in (2, 3))
    assert count_matches(templates, tolerance) == twin
