"""Where a likelihood stands among its surrogates, in one night and in a group."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtr

from analysis.core.arrays import FloatArray
from analysis.core.errors import NoResultError
from analysis.core.messages import Advice
from analysis.core.rank_tests import signed_rank_p

Z_LIMIT = 1.64
"""Dumont 2004 calls a Z above this significant."""
LEVEL = 0.05
_NORMAL_SAMPLES = 2000


@dataclass(frozen=True, eq=False)
class SurrogateTest:
    surrogates: FloatArray
    """The likelihood of each surrogate pair."""
    z: float
    rank: int
    """1 if the likelihood exceeds that of every surrogate."""
    p_value: float
    """One-sided. Unlike Z it allows for the few surrogates, and for their skew."""
    normality_p: float
    """Of the Kolmogorov-Smirnov distance. Under 0.05, Z is doubtful and the rank is the better guide."""


@dataclass(frozen=True)
class GroupTest:
    """One-sided tests of whether the subjects' likelihoods exceed those of their surrogates."""

    subjects: int
    wilcoxon_p: float
    paired_t_p: float


def surrogate_test(likelihood: float, surrogates: FloatArray) -> SurrogateTest:
    count = len(surrogates)
    if np.ptp(surrogates) == 0:
        raise NoResultError(
            "All surrogates came out alike, so nothing can be tested.",
            Advice(dashboard="Choose a longer span."),
        )
    # S is bounded below and has a long upper tail, which its logarithm shortens.
    logs = np.log(np.maximum(np.append(surrogates, likelihood), 1e-6))
    t = (logs[-1] - logs[:-1].mean()) / (logs[:-1].std(ddof=1) * math.sqrt(1 + 1 / count))
    return SurrogateTest(
        surrogates,
        z=float((likelihood - surrogates.mean()) / surrogates.std(ddof=1)),
        rank=1 + int(np.sum(surrogates >= likelihood)),
        p_value=float(stdtr(count - 1, -t)),
        normality_p=float(np.mean(_normal_distances(count) >= _distance_from_normal(surrogates))),
    )


def group_test(likelihoods: ArrayLike, surrogates: ArrayLike) -> GroupTest:
    """Test each subject's S against the S of one surrogate, as Dumont 2004 does. NaN leaves a subject out."""
    from scipy import stats

    own, other = np.asarray(likelihoods, dtype=np.float64), np.asarray(surrogates, dtype=np.float64)
    if own.ndim != 1 or own.shape != other.shape:
        raise ValueError("Give one likelihood and one surrogate for each subject.")
    # Rounded, so that differences which are equal on paper tie.
    gains = np.round(own - other, 12)
    gains = gains[np.isfinite(gains)]
    if len(gains) < 2 or np.ptp(gains) == 0:
        raise NoResultError("The group test needs at least two subjects whose results differ.")
    return GroupTest(
        len(gains),
        wilcoxon_p=signed_rank_p(gains, one_sided=True),
        paired_t_p=float(stats.ttest_1samp(gains, 0, alternative="greater").pvalue),
    )


def _distance_from_normal(samples: FloatArray) -> FloatArray:
    count = samples.shape[-1]
    centred = np.sort(samples) - samples.mean(axis=-1, keepdims=True)
    shares = ndtr(centred / samples.std(axis=-1, ddof=1, keepdims=True))
    return np.asarray(np.abs(shares - (np.arange(count) + 0.5) / count).max(axis=-1) + 0.5 / count)


@functools.cache
def _normal_distances(count: int) -> FloatArray:
    """Simulated, since the usual table passes nearly anything once mean and SD come from the sample."""
    return _distance_from_normal(np.random.default_rng(0).standard_normal((_NORMAL_SAMPLES, count)))
