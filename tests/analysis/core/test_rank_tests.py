"""Against full enumeration, and where that is out of reach against SciPy's approximation."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis.brain_heart.significance import group_test
from analysis.core.rank_tests import rank_sum_p, signed_rank_p
from analysis.groups.statistics import Design, Method, p_values

FEW_VALUES = st.lists(st.integers(-3, 3), min_size=1, max_size=7).map(lambda each: np.array(each, float))


def two_sided(totals, observed):
    return min(2 * min(np.mean(totals <= observed), np.mean(totals >= observed)), 1)


@given(FEW_VALUES)
def test_signed_ranks_equal_the_count_over_all_signs(differences):
    changed = differences[differences != 0]
    ranks = stats.rankdata(abs(changed))
    totals = np.array([np.dot(ranks, signs) for signs in product((0, 1), repeat=len(ranks))])
    observed = ranks[changed > 0].sum()
    assert signed_rank_p(differences) == pytest.approx(two_sided(totals, observed))
    assert signed_rank_p(differences, one_sided=True) == pytest.approx(np.mean(totals >= observed))


@given(FEW_VALUES, FEW_VALUES)
def test_rank_sums_equal_the_count_over_all_choices(one, other):
    ranks = stats.rankdata([*one, *other])
    totals = np.array([sum(chosen) for chosen in combinations(ranks, len(one))])
    assert rank_sum_p(one, other) == pytest.approx(two_sided(totals, ranks[: len(one)].sum()))


@pytest.mark.parametrize(
    ("method", "one", "other", "exact"),
    [
        (Method.WILCOXON, [0] * 18, [1, *range(1, 18)], 2 / 2**18),
        (Method.WILCOXON, [0] * 14, [0] * 9 + [1, 2, 3, 4, 5], 2 / 2**5),
        (Method.MANN_WHITNEY, range(10), range(10, 20), 2 / math.comb(20, 10)),
    ],
)
def test_a_tie_or_a_zero_leaves_a_cohorts_test_exact(method, one, other, exact):
    design = Design(method, (np.array(one, float), np.array(other, float)))
    assert p_values([design])[design] == pytest.approx(exact)


def test_so_it_does_for_brain_and_heart():
    assert group_test([1, *range(1, 18)], [0] * 18).wilcoxon_p == pytest.approx(1 / 2**18)


def test_large_cohorts_get_the_normal_approximation_with_ties():
    one, other = (np.random.default_rng(0).normal(size=(2, 150)) * 3 + [[0], [1]]).round()
    assert signed_rank_p(one - other) == pytest.approx(stats.wilcoxon(one, other, method="asymptotic").pvalue)
    assert rank_sum_p(one, other) == pytest.approx(
        stats.mannwhitneyu(one, other, use_continuity=False).pvalue
    )
