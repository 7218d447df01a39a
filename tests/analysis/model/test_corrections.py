from dataclasses import replace

import numpy as np
import pytest

from analysis.beats import pressure as pressure_module
from analysis.beats.night_beats import beats_of, review_of
from analysis.beats.series import Fault
from analysis.core.errors import ExplainedError, NoResultError
from analysis.model.corrections import (
    BeatCorrection,
    StageCorrection,
    StretchCorrection,
    check_within,
    corrected,
    corrections_in_words,
)
from analysis.model.roles import Role
from analysis.model.scoring import Hypnogram, Scoring, Stage
from tests.analysis.beats.simulated import beat_times, between, ecg, night_of, pressure
from tests.analysis.coupling.nights import model_night

TIMES_S = beat_times(180)
ECG = ecg(TIMES_S, 180)
PRESSURE = pressure(TIMES_S, 180, 40 + np.random.default_rng(2).normal(0, 3, len(TIMES_S)))
NIGHT = night_of(ecg=ECG, pressure=PRESSURE)


def masked(beats):
    return np.flatnonzero(~beats.interval_valid[:-1]).tolist()


def test_adding_a_missed_beat_gives_the_night_that_never_missed_it():
    night = night_of(ecg=ecg(np.delete(TIMES_S, 50), 180), pressure=PRESSURE)
    assert masked(beats_of(night)) == [49]
    mended = beats_of(corrected(night, [BeatCorrection(to_s=TIMES_S[50])]))
    assert masked(mended) == []
    np.testing.assert_allclose(mended.interval_ms, beats_of(NIGHT).interval_ms, atol=2)
    np.testing.assert_array_equal(mended.systolic_mmhg, beats_of(NIGHT).systolic_mmhg)


def test_a_correction_finds_its_beat_when_a_new_analysis_times_it_a_little_differently():
    corrections = [
        BeatCorrection(from_s=TIMES_S[20] + 0.04),
        BeatCorrection(TIMES_S[40] - 0.04, TIMES_S[40] + 0.2),
        BeatCorrection(to_s=TIMES_S[60] + 0.04),
        BeatCorrection(from_s=TIMES_S[80] + 0.4),
    ]
    expected_s = TIMES_S.copy()
    expected_s[[40, 60]] += 0.2, 0.04
    review = review_of(corrected(NIGHT, corrections))
    np.testing.assert_allclose(review.beats.time_s, np.delete(expected_s, 20), atol=0.002)
    np.testing.assert_allclose(review.removed_s, TIMES_S[[20]], atol=0.002)
    assert np.flatnonzero(review.placed).tolist() == [39, 59]


def test_beats_that_are_placed_in_an_unusable_stretch_count():
    samples = ECG.copy()
    samples[between(60, 66)] = 0
    night = night_of(ecg=samples)
    lost_s = TIMES_S[(TIMES_S > 59.9) & (TIMES_S < 66.1)]
    beats = beats_of(corrected(night, [BeatCorrection(to_s=time_s) for time_s in lost_s]))
    assert beats_of(night).unusable_s
    assert (beats.unusable_s, masked(beats)) == ((), [])


def test_no_value_of_an_excluded_stretch_is_valid_until_it_is_restored():
    beats = beats_of(corrected(NIGHT, [StretchCorrection(30, 90), StretchCorrection(50, 120, False)]))
    touching = (np.roll(TIMES_S, -1) > 30) & (TIMES_S < 50)
    np.testing.assert_array_equal(beats.interval_fault == Fault.EXCLUDED, touching)
    np.testing.assert_array_equal(beats.pressure_fault == Fault.EXCLUDED, touching)
    assert beats.unusable_s == ((30, 50),)
    assert beats.usable_share == pytest.approx(beats_of(NIGHT).usable_share - 21 / 180, abs=0.01)


def test_a_night_that_is_excluded_whole_says_so_and_can_still_be_reviewed():
    night = corrected(NIGHT, [StretchCorrection(0, 180)])
    with pytest.raises(NoResultError) as caught:
        beats_of(night)
    assert "Restore one" in caught.value.for_dashboard
    assert review_of(night).pulse_share is None


def test_a_correction_reads_only_its_own_chunk_of_pressure_and_gives_the_same_values(monkeypatch):
    monkeypatch.setattr(pressure_module, "CHUNK_S", 30)
    reads = []
    channel = NIGHT.channels[Role.PRESSURE]
    watched = replace(channel, read=lambda *span: reads.append(span) or channel.read(*span))
    night = replace(night_of(ecg=ECG), channels={**NIGHT.channels, Role.PRESSURE: watched})
    beats_of(night)
    reads.clear()
    pulses = review_of(corrected(night, [BeatCorrection(from_s=TIMES_S[50])])).pulses
    assert len(reads) == 1
    afresh = pressure_module.measure_pulses(channel, pulses.window_s)
    np.testing.assert_equal(vars(pulses), vars(afresh))


def test_corrections_of_r_peaks_rest_while_the_beats_come_from_the_pulse():
    night = corrected(night_of(pressure=PRESSURE), [BeatCorrection(to_s=TIMES_S[50])])
    assert len(beats_of(night).time_s) == len(TIMES_S)
    assert "not applied" in corrections_in_words(night)[0]


def test_a_beat_table_keeps_its_rows_beside_a_correction():
    night = model_night(200)
    table = night.recording.beat_table
    halfway_s = table.time_s[100:102].mean()
    beats = beats_of(corrected(night, [BeatCorrection(table.time_s[50]), BeatCorrection(to_s=halfway_s)]))
    listed_ms = table.interval_ms
    expected_ms = np.r_[listed_ms[:49], listed_ms[49:51].sum(), listed_ms[51:100], [listed_ms[100] / 2] * 2]
    np.testing.assert_allclose(beats.interval_ms[:-1], np.r_[expected_ms, listed_ms[101:-1]])
    np.testing.assert_array_equal(
        beats.systolic_mmhg, np.delete(np.insert(table.systolic_mmhg, 101, np.nan), 50)
    )


def test_a_changed_stage_changes_its_epochs_only_and_leaves_the_beats_cached():
    scored = replace(NIGHT, scoring=Scoring(Hypnogram(np.array([2, 2, 2], dtype=np.int8), start_s=40)))
    night = corrected(scored, [StageCorrection(70, 100, Stage.REM), StageCorrection(10, 40, Stage.W)])
    assert (night.hypnogram.start_s, night.hypnogram.stages.tolist()) == (10, [0, 2, 4, 2])
    assert scored.hypnogram.stages.tolist() == [2, 2, 2]
    assert night.edits_key != scored.edits_key
    assert beats_of(night) is beats_of(scored)


def test_a_night_without_a_hypnogram_can_be_staged():
    assert corrected(NIGHT, [StageCorrection(60, 120, Stage.N3)]).hypnogram.stages.tolist() == [-1, -1, 3, 3]


def test_corrections_are_listed_in_words():
    corrections = [BeatCorrection(1.0, 0.98), StretchCorrection(30, 60), StageCorrection(0, 30, Stage.N1)]
    assert corrections_in_words(corrected(NIGHT, corrections), lambda time_s: f"{time_s:.0f} s") == [
        "Beat moved 20 ms earlier at 1 s",
        "Excluded from 30 s to 60 s",
        "Set to N1 from 0 s to 30 s",
    ]


@pytest.mark.parametrize(
    "correction",
    [
        BeatCorrection(),
        BeatCorrection(1, np.nan),
        BeatCorrection(to_s=181),
        StretchCorrection(60, 30),
        StageCorrection(0, 1e12, Stage.W),
    ],
)
def test_a_correction_outside_the_recording_is_refused(correction):
    with pytest.raises(ExplainedError, match="outside the recording"):
        check_within(NIGHT, correction)
