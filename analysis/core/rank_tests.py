"""Wilcoxon's and Mann and Whitney's tests, exact also where values tie.

SciPy changes to a normal approximation at the first tie or zero, which in a small cohort moves p by a factor
of twenty. Here the chance of each sum of the observed ranks is counted out. Tied values share their mean
rank, so ranks are doubled to keep them whole.
"""

import functools
import math

import numpy as np
from scipy.special import ndtr

from analysis.core.arrays import FloatArray, IntArray

MOST_FOR_EXACT = 100
"""Subjects in a test. With more, the normal approximation is taken, with the variance that the ties leave."""


def signed_rank_p(differences: FloatArray, *, one_sided: bool = False) -> float:
    """Return Wilcoxon's p, on one side for a rise. Differences of zero are left out, as Wilcoxon did."""
    changed = differences[differences != 0]
    ranks = _doubled_ranks(np.abs(changed))
    total = int(ranks[changed > 0].sum())
    if len(ranks) <= MOST_FOR_EXACT:
        lower, upper = _tails(_chances_over_signs(tuple(sorted(ranks.tolist()))), total)
    else:
        lower, upper = _normal_tails(total - ranks.sum() / 2, np.square(ranks, dtype=np.float64).sum() / 4)
    return min(upper if one_sided else 2 * min(lower, upper), 1.0)


def rank_sum_p(one: FloatArray, other: FloatArray) -> float:
    """Return the two-sided p of Mann and Whitney: twice the smaller tail."""
    one, other = sorted((one, other), key=len)
    ranks = _doubled_ranks(np.concatenate([one, other]))
    total = int(ranks[: len(one)].sum())
    if len(ranks) <= MOST_FOR_EXACT:
        tails = _tails(_chances_over_choices(tuple(sorted(ranks.tolist())), len(one)), total)
    else:
        variance = len(one) * len(other) / len(ranks) * ranks.var(ddof=1)
        tails = _normal_tails(total - len(one) * ranks.mean(), variance)
    return min(2 * min(tails), 1.0)


def _doubled_ranks(values: FloatArray) -> IntArray:
    ordered = np.sort(values)
    return np.asarray(ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") + 1)


@functools.lru_cache(maxsize=128)
def _chances_over_signs(ranks: tuple[int, ...]) -> FloatArray:
    """Return the chance of each sum, if a coin decides for each rank whether it counts."""
    ways = np.zeros(sum(ranks) + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank].copy()
    return np.asarray(ways / ways.sum())


@functools.lru_cache(maxsize=128)
def _chances_over_choices(ranks: tuple[int, ...], chosen: int) -> FloatArray:
    """Return the chance of each sum of `chosen` of the rising ranks."""
    ways = np.zeros((chosen + 1, sum(ranks[-chosen:]) + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return np.asarray(ways[chosen] / ways[chosen].sum())


def _tails(chances: FloatArray, total: int) -> tuple[float, float]:
    return float(chances[: total + 1].sum()), float(chances[total:].sum())


def _normal_tails(excess: float, variance: float) -> tuple[float, float]:
    z = excess / math.sqrt(variance) if variance else 0.0
    return float(ndtr(z)), float(ndtr(-z))
