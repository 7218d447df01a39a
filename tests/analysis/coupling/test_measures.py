import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.core.errors import NoResultError
from analysis.coupling.comparison import compare, comparison_sentence, selection_comparison, step_traces
from analysis.coupling.measures import measures_at_lags, measures_at_shifts, steps_of
from analysis.coupling.night_coupling import selection_coupling
from analysis.coupling.settings import Band, CouplingSettings
from analysis.coupling.words import SeriesPair
from analysis.model.selection import Selection
from analysis.simulation.coupled_models import CoupledModel
from tests.analysis.coupling.nights import model_night

LAGS = np.arange(-20, 21)


def unbroken(first, second):
    return SeriesPair(first, second, np.zeros(len(first), dtype=np.int64))


def plain_steps(values, piece):
    """Return the steps, their bins and their order patterns, each by beat."""
    steps = {t: values[t + 1] - values[t] for t in range(len(values) - 1) if piece[t] == piece[t + 1]}
    steps = {t: round(step, 6) for t, step in steps.items() if np.isfinite(step)}
    steps = steps if len(set(steps.values())) > 1 else {}
    bins = {t: 6 * sum(other < step for other in steps.values()) // len(steps) for t, step in steps.items()}
    patterns = {
        t: np.array([steps[a] <= steps[b] for a, b in combinations((t, t + 3, t + 6), 2)])
        for t in steps
        if t + 3 in steps and t + 6 in steps and piece[t] == piece[t + 6]
    }
    return steps, bins, patterns


def plain_measures(pair, partner):
    """Return R, I and ΔRR over the beats that `partner` maps from the first series to the second."""
    steps, bins, patterns = (
        [(one[t], other[u]) for t, u in partner.items() if t in one and u in other]
        for one, other in zip(
            plain_steps(pair.first, pair.piece), plain_steps(pair.second, pair.piece), strict=True
        )
    )
    if not steps:
        return np.nan, np.nan, np.nan

    def entropy(values):
        shares = np.unique(values, axis=0, return_counts=True)[1] / len(values)
        return -np.sum(shares * np.log2(shares))

    bins = np.array(bins)
    return (
        np.corrcoef(np.transpose(steps))[0, 1] if np.ptp(steps, axis=0).all() else np.nan,
        entropy(bins[:, 0]) + entropy(bins[:, 1]) - entropy(bins),
        np.mean([int(all(a == b)) - int(all(a != b)) for a, b in patterns]) if patterns else np.nan,
    )


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(5, 80), st.sampled_from([0, 0.1, 0.6]), st.sampled_from([0, 3]))
def test_the_measures_agree_with_plain_numpy_through_ties_masks_and_pieces(seed, beats, masked, decimals):
    rng, lags = np.random.default_rng(seed), np.array([-4, -1, 0, 3])
    values = np.where(rng.random((2, beats)) < masked, np.nan, rng.normal(size=(2, beats)).round(decimals))
    pair = SeriesPair(*values, np.cumsum(rng.random(beats) < 0.04))
    within = [
        {t: t + lag for t in range(beats) if 0 <= t + lag < beats and pair.piece[t] == pair.piece[t + lag]}
        for lag in lags
    ]
    turned = [{t: (t + lag) % beats for t in range(beats)} for lag in lags]
    for found, partners in (
        (measures_at_lags(*steps_of(pair), pair.piece, lags), within),
        (measures_at_shifts(*steps_of(pair), lags), turned),
    ):
        np.testing.assert_allclose(found.values.T, [plain_measures(pair, one) for one in partners], atol=1e-8)


def test_every_measure_peaks_at_the_true_lags_of_the_model_whatever_the_units():
    first, second = CoupledModel().simulate(np.random.default_rng(0))
    traces = compare(unbroken(first, second), CouplingSettings())
    rescaled = compare(unbroken(120 + 9 * first, 900 + 300 * second), CouplingSettings())
    for trace, same in zip(traces, rescaled, strict=True):
        assert sorted(LAGS[np.argsort(-abs(trace.values))[:2]]) == [-2, 1]
        assert trace.significant[[18, 21]].all()
        assert trace.values[21] > 0 and (trace.values[18] < 0) == (trace.measure != "I")
        np.testing.assert_allclose([trace.values, trace.upper], [same.values, same.upper], atol=1e-9)


def test_independent_series_seldom_cross_the_calibrated_limits_and_mostly_the_published_ones():
    rng = np.random.default_rng(2)
    runs = [step_traces(unbroken(*rng.normal(size=(2, 300))), LAGS, Band.CALIBRATED) for _ in range(400)]
    calibrated = np.mean([[trace.significant.any() for trace in run] for run in runs], axis=0)
    published = np.mean(
        [[(abs(trace.values) > trace.other_upper).any() for trace in run] for run in runs], axis=0
    )
    assert np.all((calibrated > 0.005) & (calibrated < 0.07))
    assert np.all(published[:2] > 0.5)


def test_the_published_limits_at_300_beats_are_the_papers():
    traces = compare(
        unbroken(*np.random.default_rng(0).normal(size=(2, 300))), CouplingSettings(band=Band.PUBLISHED)
    )
    assert [trace.upper[20] for trace in traces] == pytest.approx([0.1408, 0.1418, 0.1034, 0.2136], abs=1e-4)


def test_a_paced_heart_is_not_tested_and_the_sentence_says_so():
    traces = compare(
        unbroken(np.random.default_rng(0).normal(size=300), 1000 * np.diff(20_000 + 0.857 * np.arange(301))),
        CouplingSettings(),
    )
    assert all(np.isnan(trace.values).all() for trace in traces[1:])
    assert "too uniform" in comparison_sentence(traces)


@pytest.mark.parametrize("chosen", [CouplingSettings(), CouplingSettings(word_length=4, max_lag=60)])
def test_a_selection_has_the_delta_t_of_the_bars_and_no_pair_across_its_pieces(chosen):
    night, pieces = model_night(), Selection.of([(start, start + 45) for start in range(0, 900, 90)])
    found, bars = selection_comparison(night, pieces, chosen), selection_coupling(night, pieces, chosen)
    np.testing.assert_array_equal(found.traces[0].values, bars.delta_t[0])
    np.testing.assert_array_equal(found.traces[0].direct, bars.direct[0])
    assert np.isnan(found.traces[0].other_upper).all() != chosen.has_published_band
    assert all(np.isnan(trace.values[abs(trace.lags) > 46]).all() for trace in found.traces)
    assert re.match(r"All four measures flag lags [^.]*−2[^.]*\+1", found.sentence)


def test_too_short_a_selection_gives_its_reason():
    with pytest.raises(NoResultError, match="too few"):
        selection_comparison(model_night(), Selection.of([(0, 20)]), CouplingSettings())
