from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.core.errors import NoResultError
from analysis.coupling.event_windows import OFFSETS, Anchor, anchor_times_s, around_events, delta_t_around
from analysis.coupling.settings import CouplingSettings
from analysis.coupling.words import SeriesPair, symbol_words
from analysis.model.night import Night
from analysis.model.recording import BeatTable, Recording
from analysis.model.scoring import Event, EventKind, Scoring
from analysis.model.selection import Selection
from analysis.simulation.coupled_models import PLANTED_BEATS, PLANTED_LAG, CoupledModel, coupled_after_events
from tests.analysis.coupling.nights import model_night

DEFAULTS = CouplingSettings()


def planted_night(events=60, pressure_until_s=np.inf):
    """Apneas end where the coupling begins. Arousals fall at random."""
    rng = np.random.default_rng(0)
    first, second, anchors = coupled_after_events(rng, events)
    interval_ms = 1000 + 10 * second
    time_s = 0.2 + (np.cumsum(interval_ms) - interval_ms) / 1000
    systolic_mmhg = np.where(time_s < pressure_until_s, 120 + 2 * first, np.nan)
    table = BeatTable(
        time_s, interval_ms, systolic_mmhg, systolic_mmhg - 45, np.zeros(len(first), dtype=bool)
    )
    apneas = [Event(EventKind.CENTRAL_APNEA, at - 15.3, 15, "") for at in time_s[anchors]]
    arousals = [Event(EventKind.AROUSAL, at, 5, "") for at in rng.uniform(0, time_s[-1], events)]
    recording = Recording("planted", time_s[-1] + 1, beat_table=table, simulated=True)
    return Night(recording, Scoring(None, (*apneas, *arousals)))


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(2, 4), st.integers(1, 2))
def test_the_map_agrees_with_plain_counting_through_masks_and_pieces(seed, word_length, theta):
    rng, beats = np.random.default_rng(seed), 400
    values = np.where(rng.random((2, beats)) < 0.04, np.nan, rng.normal(size=(2, beats)))
    pair, anchors = SeriesPair(*values, np.cumsum(rng.random(beats) < 0.02)), rng.integers(beats, size=14)
    first, second = (symbol_words(series, pair.piece, word_length, theta).tolist() for series in values)

    def cell(offset, lag):
        scores = [
            (first[t] == second[t + lag]) - (first[t] + second[t + lag] == 2**word_length - 1)
            for anchor in anchors
            for t in range(anchor + offset - 2, anchor + offset + 3)
            if 0 <= min(t, t + lag) <= max(t, t + lag) < beats
            and pair.piece[t] == pair.piece[t + lag] == pair.piece[anchor]
            and min(first[t], second[t + lag]) >= 0
        ]
        return np.mean(scores) if len(scores) >= 20 else np.nan

    found = delta_t_around(pair, anchors, CouplingSettings(word_length=word_length, theta=theta, max_lag=2))
    np.testing.assert_allclose(
        found.values, [[cell(offset, lag) for lag in range(-2, 3)] for offset in OFFSETS]
    )


def test_a_coupling_planted_after_events_is_found_there_and_not_around_random_times():
    night = planted_night()
    apneas, arousals = (
        around_events(night, at, night.whole, DEFAULTS) for at in (Anchor.APNEA_END, Anchor.AROUSAL)
    )
    sides = apneas.delta_t.sides
    assert apneas.events == 60 and apneas.notable_lag == PLANTED_LAG
    assert (sides[(OFFSETS >= 2) & (OFFSETS <= 6), 20 + PLANTED_LAG] == 1).all()
    assert not sides[(OFFSETS < -5) | (OFFSETS > PLANTED_BEATS + 2)].any()
    assert apneas.sentence.startswith("Around 60 apnea ends, ΔT at lag +3 is higher (more alike)")
    assert not arousals.delta_t.sides.any()
    assert "stays inside" in arousals.sentence


def test_a_coupling_that_is_there_all_night_is_no_finding_about_events():
    rng = np.random.default_rng(1)
    pair = SeriesPair(*CoupledModel(length=3000).simulate(rng), np.zeros(3000, dtype=np.int64))
    maps = [delta_t_around(pair, rng.integers(3000, size=25), DEFAULTS) for _ in range(60)]
    assert np.mean([one.values[:, 21] for one in maps]) > 0.3
    assert sum(one.sides.any() for one in maps) <= 7


def test_the_mean_course_is_the_mean_of_the_beats_after_each_event():
    night = planted_night(20)
    table = night.recording.beat_table
    beats = np.searchsorted(table.time_s, anchor_times_s(night, Anchor.APNEA_END))[:, None] + OFFSETS
    pressure, interval = around_events(night, Anchor.APNEA_END, night.whole, DEFAULTS).courses
    np.testing.assert_allclose(pressure.values[:, 0], table.systolic_mmhg[beats].mean(axis=0), rtol=1e-5)
    np.testing.assert_allclose(interval.values[:, 0], table.interval_ms[beats].mean(axis=0), rtol=1e-5)


def test_each_anchor_is_its_own_moment_and_unscored_epochs_are_no_stage_change():
    night = model_night(300, stages=[0, 0, 2, -1, 3, 4])
    kinds = (EventKind.MIXED_APNEA, EventKind.HYPOPNEA, EventKind.AROUSAL, EventKind.DESATURATION)
    events = tuple(Event(kind, 50.0 * (1 + index), 12, "") for index, kind in enumerate(kinds))
    night = replace(night, scoring=replace(night.scoring, events=events))
    assert [anchor_times_s(night, anchor).tolist() for anchor in Anchor] == [[62], [112], [150], [60, 150]]


@pytest.mark.parametrize(
    ("night", "anchor", "until_s", "reason"),
    [
        (planted_night(20), Anchor.HYPOPNEA_END, 9999, "no scored hypopneas"),
        (planted_night(20), Anchor.STAGE_CHANGE, 9999, "no scored stage changes"),
        (planted_night(5), Anchor.APNEA_END, 9999, "needs 8 apnea ends, and this night has 5"),
        (planted_night(20), Anchor.APNEA_END, 330, "holds 3 of the night's 20"),
        (planted_night(20, pressure_until_s=440), Anchor.APNEA_END, 9999, "there are 4 among these 20"),
    ],
)
def test_too_few_events_give_their_reason(night, anchor, until_s, reason):
    with pytest.raises(NoResultError, match=reason):
        around_events(night, anchor, Selection.of([(0, until_s)]), DEFAULTS)


def test_events_that_are_scored_by_the_epoch_are_said_to_blur_the_map():
    timed = planted_night(20)
    epochs = tuple(
        replace(one, start_s=one.start_s // 30 * 30, duration_s=30) for one in timed.scoring.events
    )
    coarse = Night(timed.recording, Scoring(None, epochs))
    sentences = [
        around_events(one, Anchor.APNEA_END, one.whole, DEFAULTS).sentence for one in (timed, coarse)
    ]
    assert ["only to the epoch" in sentence for sentence in sentences] == [False, True]
