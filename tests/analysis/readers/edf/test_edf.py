import math
import tracemalloc
from datetime import date, time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Source
from analysis.model.scoring import Event, EventKind, Stage
from analysis.readers.edf import annotations as edf_annotations
from analysis.readers.edf import records as edf_records
from analysis.readers.recordings import read_recording
from tests.analysis.readers.edf.edf_files import annotations, edf_bytes, ramp, read_bytes, signal
from tests.prerequisites import skip_unless


@given(
    seed=st.integers(0, 2**32),
    rates_hz=st.lists(st.integers(1, 300), min_size=1, max_size=4),
    seconds=st.integers(1, 40),
    physical=st.sampled_from([(-1, 1), (0, 300), (800, -500), (-0.005, 0.004)]),
    bdf=st.booleans(),
    stretch=st.tuples(st.floats(-1, 41), st.floats(-1, 41)),
)
def test_any_stretch_of_a_clean_file_equals_pyedflib(
    tmp_path_factory, seed, rates_hz, seconds, physical, bdf, stretch
):
    pyedflib = pytest.importorskip("pyedflib")
    path, half = tmp_path_factory.mktemp("clean") / "clean.edf", 2**23 if bdf else 2**15
    generator = np.random.default_rng(seed)
    scale = {"physical_min": physical[0], "physical_max": physical[1]}
    scale |= {"digital_min": -half, "digital_max": half - 1}
    file_type = pyedflib.FILETYPE_BDFPLUS if bdf else pyedflib.FILETYPE_EDFPLUS
    with pyedflib.EdfWriter(str(path), len(rates_hz), file_type) as writer:
        for position, rate_hz in enumerate(rates_hz):
            writer.setSignalHeader(position, {"label": f"S{position}", "sample_frequency": rate_hz} | scale)
        stored = [generator.integers(-half, half, rate_hz * seconds, np.int32) for rate_hz in rates_hz]
        writer.writeSamples(stored, digital=True)

    recording = read_recording([Source.at(path)])
    assert [channel.rate_hz for channel in recording.channels] == rates_hz
    assert (recording.duration_s, recording.warnings) == (seconds, ())
    with pyedflib.EdfReader(str(path)) as reader, pytest.MonkeyPatch.context() as patch:
        patch.setattr(edf_records, "BLOCK_BYTES", 3000)
        for position, channel in enumerate(recording.channels):
            expected, error = reader.readSignal(position), 2e-7 * max(map(abs, physical))
            np.testing.assert_allclose(channel.read(-math.inf, math.inf).samples, expected, 0, error)
            steps = np.arange(len(expected)) + 1e-6
            inside = (steps >= stretch[0] * channel.rate_hz) & (steps < stretch[1] * channel.rate_hz)
            part = channel.read(*stretch)
            np.testing.assert_allclose(part.samples, expected[inside], 0, error)
            np.testing.assert_allclose(part.times_s, np.flatnonzero(inside) / channel.rate_hz)


@given(st.lists(st.integers(0, 30), min_size=1, max_size=8), st.integers(0, 200), st.integers(0, 200))
def test_records_lie_at_their_onsets_with_nan_between(tmp_path_factory, pauses, first, count):
    firsts = 10 * np.arange(len(pauses) + 1) + np.cumsum([0, *pauses])
    expected = np.full(firsts[-1] + 10, np.nan)
    expected[(firsts[:, None] + np.arange(10)).ravel()] = np.arange(10 * len(firsts))
    content = edf_bytes(ramp(len(firsts)), annotations(firsts / 10), reserved="EDF+D")
    recording = read_bytes(tmp_path_factory.mktemp("gaps"), content)
    samples = recording.channels[0].read(first / 10, (first + count) / 10).samples
    np.testing.assert_array_equal(samples, expected[first : first + count])
    assert len(recording.gaps_s) == np.count_nonzero(pauses)


def test_a_gap_stays_a_gap_in_a_file_that_calls_itself_continuous(tmp_path):
    recording = read_bytes(tmp_path, edf_bytes(ramp(3), annotations([0, 1, 7]), reserved="EDF+C"))
    assert recording.gaps_s == ((2, 7),)
    assert "5 s are missing" in recording.warnings[0]


def test_a_continuous_file_with_senseless_onsets_is_read_in_one_piece(tmp_path):
    recording = read_bytes(tmp_path, edf_bytes(ramp(3), annotations([0, 0, 0]), reserved="EDF+C"))
    assert (recording.duration_s, recording.gaps_s) == (3, ())
    assert "inconsistent" in recording.warnings[0]


def test_a_record_without_an_onset_follows_the_one_before(tmp_path):
    recording = read_bytes(tmp_path, edf_bytes(ramp(3), annotations([0, None, 5]), reserved="EDF+D"))
    assert recording.gaps_s == ((2, 5),)
    assert "give no time" in recording.warnings[0]


def test_annotations_count_from_the_first_sample(tmp_path):
    notes = {0: b"+0.25\x1530\x14Sleep stage N2\x14\0", 9: b"+12.25\x14Hypopnoe@@Flow\x14Arousal\x14\0"}
    recording = read_bytes(tmp_path, edf_bytes(ramp(30), annotations(np.arange(30) + 0.25, notes)))
    hypnogram = recording.scoring.hypnogram
    assert recording.start_time == time(22, 30, 0, 250_000)
    assert (hypnogram.start_s, list(hypnogram.stages)) == (0, [Stage.N2])
    assert recording.scoring.events == (
        Event(EventKind.HYPOPNEA, 12, 0, "Hypopnoe"),
        Event(EventKind.AROUSAL, 12, 0, "Arousal"),
    )


def test_lists_without_a_zero_byte_between_them_keep_their_own_times(tmp_path):
    notes = {0: b"+1\x14Snore\x14+2\x151\x14Arousal\x14\0"}
    events = read_bytes(tmp_path, edf_bytes(ramp(3), annotations(range(3), notes))).scoring.events
    assert [(event.start_s, event.duration_s) for event in events] == [(1, 0), (2, 1)]


def test_a_damaged_annotation_is_left_out_with_a_warning(tmp_path):
    notes = {0: b"+x\x14Arousal\x14\0+2\x14Apnea\x14\0"}
    recording = read_bytes(tmp_path, edf_bytes(ramp(3), annotations(range(3), notes)))
    assert [event.label for event in recording.scoring.events] == ["Apnea"]
    assert "Damaged annotations" in recording.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        edf_bytes(ramp(3), signal("EDF Annotations", np.zeros((3, 0))), reserved="EDF+C"),
        edf_bytes(ramp(3), version=b"0\xb5"),
        edf_bytes(ramp(3), version=b"\xff"),
        edf_bytes(ramp(3), header_bytes=600)[:512] + bytes(88) + edf_bytes(ramp(3))[512:],
    ],
    ids=["empty annotation signal", "odd version", "version 0xFF", "padded header"],
)
def test_harmless_deviations_change_nothing(tmp_path, content):
    recording = read_bytes(tmp_path, content)
    assert recording.warnings == ()
    assert list(recording.channels[0].read(0, 3).samples) == list(range(30))


@pytest.mark.parametrize(
    ("raw", "label"),
    [("Jambe droite Imé".encode()[:16], "Jambe droite Im"), (b"Qualit\xe9", "Qualité"), (b"ECG\0old", "ECG")],
)
def test_labels_survive_their_encoding(tmp_path, raw, label):
    assert read_bytes(tmp_path, edf_bytes(signal(raw, [[0, 1]]))).channels[0].label == label


def test_the_century_comes_from_the_recording_field(tmp_path):
    content = edf_bytes(ramp(1), date="02.03.79", recording="Startdate 02-MAR-1979 X X X")
    assert read_bytes(tmp_path, content).start_date == date(1979, 3, 2)


def test_nothing_of_the_patient_field_is_kept(tmp_path):
    recording = read_bytes(tmp_path, edf_bytes(ramp(1), patient="X F 02-MAY-1951 Surname"))
    everything = repr(recording)
    assert "SignalHeader" in everything
    assert "Surname" not in everything and "1951" not in everything


@pytest.mark.parametrize(
    ("equipment", "simulated"),
    [("Hypnotrace_simulated", True), ("Hypnotrace simulated", True), ("Hypnotrace", False)],
)
def test_the_recording_field_tells_a_simulated_night(tmp_path, equipment, simulated):
    content = edf_bytes(ramp(1), recording=f"Startdate X X X {equipment}")
    assert read_bytes(tmp_path, content).simulated is simulated


def test_the_file_is_neither_open_nor_mapped_between_reads(tmp_path):
    skip_unless(Path("/proc/self/maps").exists(), "only Linux lists a process's maps")
    recording = read_bytes(tmp_path, edf_bytes(ramp(3), annotations(range(3))))
    assert len(recording.channels[0].read(0, 3).samples) == 30
    assert str(tmp_path) not in Path("/proc/self/maps").read_text()
    assert tmp_path / "stored" not in [link.resolve() for link in Path("/proc/self/fd").iterdir()]


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(b"0")])
def test_a_file_that_is_lost_after_opening_gives_a_message(tmp_path, harm):
    recording = read_bytes(tmp_path, edf_bytes(ramp(3)))
    harm(tmp_path / "stored")
    with pytest.raises(UnusableFileError, match=r"^night\.edf can no longer be read"):
        recording.channels[0].read(0, 3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (edf_bytes(ramp(3), signals=9999, records=99_999_999), "9,999 signals"),
        (edf_bytes(ramp(3) | {"samples": 99_999_999}), "no data records"),
        (edf_bytes(ramp(3) | {"samples": -5}), "how many samples"),
        (edf_bytes(ramp(3) | {"physical_max": "1e300"}), "none of its signals a scale"),
        (edf_bytes(ramp(3), record_s="1e-9"), "sampling rate"),
        (edf_bytes(ramp(3), record_s="1e300"), "14 days"),
        (edf_bytes(ramp(2), annotations([0, 10**11]), reserved="EDF+D"), "14 days"),
        (edf_bytes(ramp(2, 1000), annotations([0, 10**6]), reserved="EDF+D"), "gaps that are too long"),
        (edf_bytes(ramp(3), annotations([0, 5, 2]), reserved="EDF+D"), "run backwards"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_absurd_files_are_refused_before_memory_is_spent(tmp_path, content, cause):
    tracemalloc.start()
    try:
        with pytest.raises(UnusableFileError, match=rf"^night\.edf .*{cause}"):
            read_bytes(tmp_path, content).channels[0].read(0, math.inf)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("limit", ["MOST_ANNOTATIONS", "MOST_TIMED_RECORDS"])
def test_too_many_annotations_or_records_are_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(edf_annotations, limit, 2)
    with pytest.raises(UnusableFileError, match="more than the limit of 2 "):
        read_bytes(tmp_path, edf_bytes(ramp(3), annotations(range(3), {0: b"+1\x14a\x14b\x14c\x14\0"})))
