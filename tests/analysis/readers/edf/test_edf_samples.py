"""The reader against files that it did not write: one for each known deviation, and real exports."""

import csv
import json
import subprocess
import sys
from datetime import datetime

import numpy as np
import pytest

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Source
from analysis.model.scoring import Stage
from analysis.readers.edf.annotations import read_annotations
from analysis.readers.edf.header import read_header
from analysis.readers.edf.records import DataRecords
from analysis.readers.recordings import read_recording
from analysis.readers.scoring.rows import scoring_from_rows


def expectations(folder):
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    assert entries
    return [(Source.at(folder / entry["file"]), entry) for entry in entries]


@pytest.fixture(scope="module")
def variants(edf_variants_tool, tmp_path_factory):
    folder = tmp_path_factory.mktemp("variants")
    subprocess.run([sys.executable, edf_variants_tool, folder], check=True)
    return expectations(folder)


def test_each_readable_deviation_is_read_right_and_warns_only_where_it_should(variants):
    readable = [(source, entry) for source, entry in variants if entry["outcome"] != "refuse"]
    assert len(readable) >= 39
    for source, entry in readable:
        recording = read_recording([source])
        start = recording.start_date and datetime.combine(recording.start_date, recording.start_time)
        assert (start and start.isoformat()) == entry["start"], source.name
        assert bool(recording.warnings) == (entry["outcome"] == "read_with_warning"), source.name
        assert recording.duration_s == entry["duration_s"], source.name
        assert [list(gap) for gap in recording.gaps_s] == entry["gaps_s"], source.name
        for channel, expected in zip(recording.channels, entry["channels"], strict=True):
            samples = channel.read(0, recording.duration_s).samples.astype(float)
            assert (channel.label, channel.rate_hz) == (expected["label"], expected["rate_hz"]), source.name
            moments = pytest.approx((expected["mean"], expected["sd"]), rel=1e-6, abs=1e-6)
            assert (np.nanmean(samples), np.nanstd(samples)) == moments, source.name


def test_files_that_hold_no_recording_are_refused_with_their_cause(variants):
    causes = {"annotations_only.edf": "only annotations", "duration_zero.edf": "no duration"}
    causes |= {"header_only.edf": "no data records", "header_cut.edf": "inside its header"}
    refused = [source for source, entry in variants if entry["outcome"] == "refuse"]
    assert len(refused) == len(causes)
    for source in refused:
        with pytest.raises(UnusableFileError, match=f"^{source.name} .*{causes[source.name]}"):
            read_recording([source])


def test_annotations_are_merged_and_decoded(variants):
    sources = {source.name: source for source, _ in variants}
    for name, labels in [("two", ["Arousal", "Snore"]), ("latin1", ["Désaturation"]), ("first", ["Arousal"])]:
        events = read_recording([sources[f"annotations_{name}.edf"]]).scoring.events
        assert [(one.label, one.start_s, one.duration_s) for one in events] == [(x, 10, 3) for x in labels]


@pytest.mark.parametrize("folder", ["edf", "bdf"])
def test_real_exports_are_read_right(format_samples, folder):
    for source, entry in expectations(format_samples / folder):
        recording = read_recording([source])
        found = [{"label": one.label, "rate_hz": one.rate_hz, "unit": one.unit} for one in recording.channels]
        assert (recording.duration_s, found) == (entry["duration_s"], entry["channels"])


def test_real_annotation_files_give_their_hypnograms(format_samples):
    for source, entry in expectations(format_samples / "edf-annotations"):
        scoring, warnings = scoring_from_rows(read_annotations(DataRecords(source, read_header(source))).rows)
        counts = {stage.name.lower(): np.sum(scoring.hypnogram.stages == stage) for stage in Stage}
        assert counts == {name.lower(): count for name, count in entry["counts"].items()}
        assert (scoring.hypnogram.epoch_s, warnings) == (entry["epoch_s"], ())


def test_real_recordings_have_the_stages_of_their_index(real_data):
    codes = {"W": 0, "1": 1, "2": 2, "3": 3, "4": 3, "R": 4}
    with (real_data / "psg" / "index.csv").open() as index:
        rows = list(csv.reader(index))[1:]
    assert rows
    for name, _, _, letters, *_ in rows:
        hypnogram = read_recording([Source.at(real_data / "psg" / name)]).scoring.hypnogram
        stages = hypnogram.stage_at(15.0 + 30 * np.arange(len(letters)))
        assert list(stages) == [codes.get(letter, -1) for letter in letters], name
