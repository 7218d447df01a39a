import numpy as np
import pytest

from analysis.beats.night_beats import all_beats_of, beats_of
from analysis.beats.rhythm import heart_rhythm_of
from analysis.beats.rhythm_sentences import rhythm_finding
from analysis.core.errors import NoResultError
from analysis.model.corrections import RhythmCorrection, StretchCorrection, corrected
from analysis.outputs.report.gathering import report_content
from analysis.variability.measures import variability_of
from benchmarks.apnea_data import night_of_beat_times
from benchmarks.rhythm import fibrillation_s, found_share, lost_minutes, sinus_nights
from tests.analysis.beats.simulated import beat_times, between, ecg, night_of, noise

TIMES_S = beat_times(240)


def sinus_s(count, depth=0.03, interval_s=0.9):
    """Intervals that follow breaths of uneven length."""
    rng = np.random.default_rng(0)
    return interval_s * (
        1 + depth * np.sin(np.cumsum(rng.normal(1.4, 0.2, count))) + rng.normal(0, 0.012, count)
    )


def disorder_s(count, spread=0.2):
    return 0.7 * np.random.default_rng(1).lognormal(0, spread, count)


def night_with(*intervals_s):
    return night_of_beat_times(np.cumsum(np.concatenate(intervals_s)))


@pytest.mark.parametrize("silence_s", [2.5, 5, 14])
def test_a_pause_in_a_clean_ecg_is_counted_and_slows_the_rate(silence_s):
    times_s = TIMES_S[(TIMES_S < 100) | (100 + silence_s < TIMES_S)]
    rhythm = heart_rhythm_of(night_of(ecg=ecg(times_s, 240)))
    assert rhythm.pauses.length_s == pytest.approx([np.diff(times_s).max()], abs=0.01)
    assert rhythm.rate_per_min == pytest.approx(60 / np.diff(times_s).mean(), abs=0.05)


@pytest.mark.parametrize(
    "lost",
    [
        np.zeros(1250),
        np.full(1250, np.nan),
        noise(5, 0.5),
        4 * np.exp(-np.arange(1250) / 300) + noise(5, 0.01),
    ],
    ids=["flat", "missing", "noise", "amplifier recovering"],
)
def test_a_lost_signal_is_no_pause_and_does_not_slow_the_rate(lost):
    samples = ecg(TIMES_S, 240)
    samples[between(100, 105)] = lost
    rhythm = heart_rhythm_of(night_of(ecg=samples))
    assert rhythm.pauses.count == 0
    assert rhythm.rate_per_min == pytest.approx(60 / np.diff(TIMES_S).mean(), abs=1)


def test_a_table_counts_its_pauses_and_says_that_it_cannot_check_them():
    night = night_with(sinus_s(200), [3.0], sinus_s(200), [5.5], sinus_s(200), [40], sinus_s(200))
    sentence = rhythm_finding(night.recording, heart_rhythm_of(night))
    assert "2 pauses of over 2 s. The longest lasts 5.5 s" in sentence
    assert "cannot tell a pause from a lost signal" in sentence
    assert "1 gap of over 10 s" in sentence
    start_s, end_s = heart_rhythm_of(night).pauses.spans_s[1]
    assert heart_rhythm_of(
        corrected(night, [StretchCorrection(start_s, end_s)])
    ).pauses.longest_s == pytest.approx(3)


@pytest.mark.parametrize(("beats", "spread"), [(120, 0.2), (800, 0.2), (800, 0.09)])
def test_a_spell_without_order_is_found_and_leaves_the_variability_alone(beats, spread):
    before, spell = sinus_s(2000), disorder_s(beats, spread)
    night, plain = night_with(before, spell, before), night_with(before, before)
    (found,) = heart_rhythm_of(night).irregular.spans
    assert found == pytest.approx((before.sum(), before.sum() + spell.sum()), abs=70)
    assert variability_of(night, night.whole).rmssd_ms == pytest.approx(
        variability_of(plain, plain.whole).rmssd_ms, rel=0.03
    )
    assert "too irregular" in beats_of(night).warnings[0].cause


def test_deep_breathing_and_cycles_of_apnea_stay_sinus_rhythm():
    cycles = 1 + 0.25 * np.sin(np.arange(2000) / 8)
    for intervals_s in (sinus_s(2000, depth=0.15, interval_s=1.1), sinus_s(2000) * cycles):
        assert heart_rhythm_of(night_with(intervals_s)).irregular.spans == ()


def test_missed_beats_are_no_irregular_rhythm_but_bigeminy_is():
    times_s = np.cumsum(sinus_s(2000))
    missed = night_of_beat_times(times_s[np.random.default_rng(0).random(2000) > 0.35])
    assert heart_rhythm_of(missed).irregular.spans == ()
    (found,) = heart_rhythm_of(night_with(sinus_s(500), [0.6, 1.2] * 100, sinus_s(500))).irregular.spans
    assert found == pytest.approx((450, 630), abs=15)


def test_a_night_without_sinus_rhythm_has_a_rate_and_no_variability_until_it_is_overruled():
    night = night_with(disorder_s(1000))
    assert heart_rhythm_of(night).rate_per_min == pytest.approx(60 / disorder_s(1000).mean(), abs=0.1)
    assert not all_beats_of(night).interval_valid.any()
    with pytest.raises(NoResultError, match="too irregular"):
        variability_of(night, night.whole)
    overruled = corrected(night, [RhythmCorrection(0, night.recording.duration_s, irregular=False)])
    assert variability_of(overruled, night.whole).beats > 300


def test_the_user_can_mark_a_stretch_and_a_later_correction_overrules_an_earlier():
    marks = [RhythmCorrection(100, 300, irregular=True), RhythmCorrection(200, 400, irregular=False)]
    beats = beats_of(corrected(night_with(sinus_s(600)), marks))
    assert beats.irregular_s == ((100, 200),)
    assert beats.time_s[:-1][~beats.interval_valid[:-1]][[0, -1]] == pytest.approx([100, 200], abs=1.5)


def test_only_the_paced_part_of_a_night_is_at_a_fixed_rate():
    (fixed,) = heart_rhythm_of(night_with(sinus_s(1000), np.ones(1000))).fixed_rate.spans
    assert fixed == pytest.approx((900, 1900), abs=70)


def test_real_fibrillation_is_found_and_the_sinus_minutes_of_apnea_patients_are_kept(real_data):
    nights = sinus_nights(real_data, held_out=True)
    lost, recorded = np.sum([lost_minutes(night) for name, night in nights.items() if name < "c"], axis=0)
    assert lost / recorded < 0.01
    for spell_s in fibrillation_s(real_data).values():
        assert found_share(nights["a02"], spell_s) > 0.95


def test_the_report_warns_of_an_irregular_stretch_once():
    content = report_content(night_with(sinus_s(600), disorder_s(400), sinus_s(600)), name="night")
    assert sum("too irregular" in warning for warning in content.warnings) == 1
