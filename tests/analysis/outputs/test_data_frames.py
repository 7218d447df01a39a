import doctest
import json

import pandas as pd
import pytest

import analysis
import cli
from analysis.outputs import data_frames
from analysis.simulation.demo_night import write_demo_night


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A simulated night, and in `demo` what `analyze` makes of it."""
    folder = tmp_path_factory.mktemp("night")
    write_demo_night(folder / "demo.edf", hours=1)
    assert cli.main(["analyze", str(folder / "demo.edf"), "--out", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def night(folder):
    return analysis.open_night(str(folder / "demo.edf"))


def test_every_table_has_the_numbers_of_analyze(folder, night):
    files = list((folder / "demo").glob("*.csv"))
    assert len(files) >= 8
    for file in files:
        written = pd.read_csv(file)
        pd.testing.assert_frame_equal(night.table(file.stem), written, check_dtype=False, rtol=1e-9)


def test_the_summary_is_that_of_analyze(folder, night):
    assert night.summary() == json.loads((folder / "demo" / "summary.json").read_text())


def test_a_named_selection_gives_its_rows_of_the_tables(night):
    rows = night.table("coupling").query("selection == 'DS'").reset_index(drop=True)
    pd.testing.assert_frame_equal(night.coupling("DS"), rows, check_dtype=False)
    row = night.table("variability").set_index("selection", drop=False).loc["DS"]
    pd.testing.assert_series_equal(night.variability("DS"), row)


def test_spans_give_the_window_that_analyze_has_at_that_epoch(night):
    window = night.table("coupling_by_epoch").query("start_s == 1200")
    assert night.coupling([(1200, 1350), (1350, 1500)]).delta_t.tolist() == pytest.approx(
        window.delta_t.tolist(), abs=1e-6
    )
    assert night.variability([(1200, 1500)])["beats"] == pytest.approx(window.beats.iloc[0], rel=0.05)


def test_a_hypnogram_file_takes_the_place_of_the_recording_s_own(folder, tmp_path):
    (tmp_path / "stages.txt").write_text("REM\n" * 120)
    night = analysis.open_night(folder / "demo.edf", hypnogram=tmp_path / "stages.txt")
    assert night.variability("REM")["beats"] == night.variability("night")["beats"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"recording": "absent.edf"}, "absent.edf"),
        ({"recording": None}, "None is no path"),
        ({"hypnogram": "absent.txt"}, "absent.txt"),
        ({"events": "absent.csv"}, "absent.csv"),
        ({"roles": {"heart": "ECG"}}, '"heart" is no role'),
        ({"roles": {"ecg": "X9"}}, 'no channel "X9"'),
        ({"coding": "mine"}, '"mine" is no coding'),
    ],
)
def test_a_bad_argument_raises_the_one_exception_with_its_cause(folder, arguments, cause):
    with pytest.raises(analysis.ExplainedError, match=cause) as raised:
        analysis.open_night(**{"recording": folder / "demo.edf"} | arguments)
    assert raised.type is analysis.ExplainedError


@pytest.mark.parametrize("method", ["coupling", "variability"])
@pytest.mark.parametrize(
    ("selection", "cause"),
    [
        ("N7", 'no selection "N7"'),
        ([], "is empty"),
        ((600, 900), "is no selection"),
        ([(900, 600)], "does not end after it starts"),
        ([(9000, 9300)], "outside the recording"),
        ([(600, 603)], "beats"),
    ],
)
def test_a_bad_selection_raises_the_one_exception_with_its_cause(night, method, selection, cause):
    with pytest.raises(analysis.ExplainedError, match=cause) as raised:
        getattr(night, method)(selection)
    assert raised.type is analysis.ExplainedError


def test_a_table_that_is_missing_says_why(folder, night):
    with pytest.raises(analysis.ExplainedError, match="The tables are beats, "):
        night.table("bars")
    with pytest.raises(analysis.ExplainedError, match="no EEG"):
        analysis.open_night(folder / "demo.edf", roles={"eeg": None}).table("brain_heart")


def test_the_examples_in_the_docstrings_run(folder, monkeypatch):
    monkeypatch.chdir(folder)
    failed, attempted = doctest.testmod(data_frames)
    assert attempted
    assert not failed
