import numpy as np
import pytest

from analysis.core.errors import NoResultError
from analysis.coupling.night_coupling import selection_coupling
from analysis.coupling.settings import CouplingSettings
from analysis.coupling.word_pairs import word_distribution
from analysis.model.selection import Selection
from tests.analysis.coupling.nights import model_night


@pytest.mark.parametrize("settings", [CouplingSettings(), CouplingSettings(word_length=5, theta=2)], ids=str)
def test_the_diagonals_sum_to_the_bars_at_every_lag(settings):
    night = model_night(gap_s=(200, 230), pressure_until_s=700)
    pieces = Selection.of([(0, 400), (500, 800)])
    frames = selection_coupling(night, pieces, settings)
    for column, lag in enumerate(frames.lags.tolist()):
        counts = word_distribution(night, pieces, settings, lag).counts
        assert np.trace(counts) / counts.sum() == pytest.approx(frames.t[0, column])
        assert np.trace(counts[::-1]) / counts.sum() == pytest.approx(frames.t_bar[0, column])


def test_rows_are_the_first_series_and_the_earliest_symbol_is_the_highest_bit():
    night = model_night(300)
    table = night.recording.beat_table
    table.systolic_mmhg[:] = 120 + np.arange(300) % 100 / 10
    counts = word_distribution(night, Selection.of([(0, 100.9)]), CouplingSettings(), 0).counts
    assert np.flatnonzero(counts.sum(axis=1)).tolist() == [0b110, 0b111]


@pytest.mark.parametrize(("end_s", "lag", "reason"), [(300, 21, "end at a lag of 20"), (30, 0, "too few")])
def test_there_are_no_words_where_there_is_no_bar(end_s, lag, reason):
    with pytest.raises(NoResultError, match=reason):
        word_distribution(model_night(), Selection.of([(0, end_s)]), CouplingSettings(), lag)
