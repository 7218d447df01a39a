import json
import subprocess
import sys

import numpy as np
import pytest

import cli
from analysis.model.recording import Source
from analysis.opening.questions import Questions
from analysis.readers.answers import TableAnswer, answers_text
from tests.analysis.readers.lab_files import recording
from tests.prerequisites import real


@pytest.fixture
def hypnotrace(capsys):
    def run(*arguments):
        status = cli.main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


def inspected(hypnotrace, folder):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    _, printed, _ = hypnotrace("inspect", *(folder / entry["file"] for entry in expected))
    return list(zip(expected, map(json.loads, printed.splitlines()), strict=True))


def test_inspect_agrees_with_every_sample_of_a_format(hypnotrace, format_samples):
    pairs = [
        pair for path in format_samples.glob("*/expected.json") for pair in inspected(hypnotrace, path.parent)
    ]
    assert len(pairs) >= 49
    for expected, found in pairs:
        found["channels"] = [
            {key: one[key] for key in ("label", "rate_hz", "unit")} for one in found.get("channels", [])
        ]
        expected.pop("why", None)
        assert {key: found.get(key) for key in expected} == expected


def test_inspect_agrees_with_every_deviation_from_edf(hypnotrace, edf_variants_tool, tmp_path):
    subprocess.run([sys.executable, edf_variants_tool, tmp_path], check=True)
    pairs = inspected(hypnotrace, tmp_path)
    assert len(pairs) == 43
    for expected, found in pairs:
        if expected["outcome"] == "refuse":
            assert "error" in found or (found["file"], found["kind"]) == ("annotations_only.edf", "hypnogram")
            continue
        assert bool(found["warnings"]) == (expected["outcome"] == "read_with_warning"), found
        assert all(found[key] == expected[key] for key in ("duration_s", "start", "gaps_s")), found
        for channel, wanted in zip(found["channels"], expected["channels"], strict=True):
            moments = {key: pytest.approx(wanted[key], rel=1e-6, abs=1e-6) for key in ("mean", "sd")}
            assert {key: channel[key] for key in wanted} == wanted | moments


def test_inspect_goes_on_after_a_bad_file(hypnotrace, tmp_path):
    (tmp_path / "h.txt").write_text("W\nN2\n")
    status, printed, _ = hypnotrace("inspect", tmp_path / "lost.edf", tmp_path / "h.txt")
    bad, good = map(json.loads, printed.splitlines())
    assert (status, set(bad), good["epochs"]) == (1, {"file", "error"}, 2)


def test_a_beat_table_is_analysed_by_the_stages_of_its_scoring(hypnotrace, real_data, tmp_path):
    beats, scoring = (real_data / "nights" / f"slp01a.{kind}.csv" for kind in ("beats", "scoring"))
    assert (
        hypnotrace("analyze", beats, "--hypnogram", scoring, "--only", "coupling", "--out", tmp_path)[0] == 0
    )
    assert "\nDS," in (tmp_path / "slp01a" / "coupling.csv").read_text()


def test_an_ambiguous_coding_names_the_options_and_takes_one(hypnotrace, tmp_path):
    (tmp_path / "rr.txt").write_text("990\n1010\n" * 90)
    (tmp_path / "h.txt").write_text("0\n0\n1\n2\n3\n4\n")
    call = (
        "analyze",
        tmp_path / "rr.txt",
        "--hypnogram",
        tmp_path / "h.txt",
        "--only",
        "beats",
        "--out",
        tmp_path,
    )
    status, _, said = hypnotrace(*call)
    assert status == 1 and "--coding yasa" in said and "--coding rk" in said
    assert hypnotrace(*call, "--coding", "YASA", "--offset", "-2.5")[0] == 0
    summary = json.loads((tmp_path / "rr" / "summary.json").read_text())
    assert (summary["coding"], summary["scoring_files"][0]["offset_s"]) == ("yasa", -2.5)


def test_joined_parts_get_one_folder(hypnotrace, tmp_path):
    (tmp_path / "a.edf").write_bytes(recording(30))
    (tmp_path / "b.edf").write_bytes(recording(10, time="23.59.40"))
    hypnotrace("analyze", tmp_path / "a.edf", tmp_path / "b.edf", "--join", "--out", tmp_path / "out")
    (folder,) = (tmp_path / "out").iterdir()
    assert json.loads((folder / "summary.json").read_text())["duration_s"] == 50


@pytest.mark.parametrize(
    "words", ["b --hypnogram h", "--offset 3", "--events e --coding x", "--pressure-scale 0"]
)
def test_options_that_cannot_apply_are_a_wrong_call(hypnotrace, tmp_path, words):
    with pytest.raises(SystemExit, match="2"):
        hypnotrace("analyze", "a", *words.split(), "--out", tmp_path)


def test_inspect_agrees_with_every_file_that_labs_have_reported(hypnotrace, real_data):
    folder = real(real_data / "reported")
    for expected in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        if expected["file"] == "two_pieces_14_days.edf":  # Its fault lay in `analyze`.
            continue
        found = json.loads(hypnotrace("inspect", folder / expected["file"], *expected.pop("options", []))[1])
        if expected.pop("must_be_named", False):
            assert "error" in found, found
        if "roles" in expected:
            found["roles"] = {role: found["roles"][role] for role in expected["roles"]}
        compared = expected.keys() - {"why", "or_named"}
        assert {key: found.get(key) for key in compared} == {key: expected[key] for key in compared}


RUNS = "Key|Wann|Tiefe\na|0|up\nb|2|doze\nc|7|down\nd|19.5|up\n"
MEANINGS = {"up": "W", "doze": "N2", "down": "N3"}


def saved(path, answer):
    (file := path.with_name("answers.json")).write_text(
        answers_text(Questions.about(Source.at(path)).as_answers(0, answer))
    )
    return file


def written(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    ("text", "answer", "expected"),
    [
        (
            RUNS,
            TableAnswer(columns={"start": 2, "stage": 3}, time_unit="min", labels=MEANINGS),
            {"epochs": 40},
        ),
        (
            "a,b\n1,10\n2,10\n3,20\n5,20\n",
            TableAnswer(
                columns={"start": 1, "stage": 2},
                time_unit="epochs",
                epoch_s=20,
                labels={"10": "W", "20": "N2"},
            ),
            {"epoch_s": 20, "counts": {"W": 2, "N1": 0, "N2": 2, "N3": 0, "REM": 0, "unscored": 1}},
        ),
        (
            "a,b,c\n1,4,0\n5,6,4\n7,9,2\n",
            TableAnswer(columns={"start": 1, "end": 2, "stage": 3}, time_unit="epochs", coding="yasa"),
            {"counts": {"W": 4, "N1": 0, "N2": 3, "N3": 0, "REM": 2, "unscored": 0}},
        ),
        (
            "a,b,c\n0,200,16\n200,250,16\n450,225,16\n",
            TableAnswer(
                "beats", {"time": 1, "interval": 2, "systolic": 3}, 1, 0, "samples", "samples", "kpa", 250
            ),
            {"mean_interval_ms": 900, "mean_systolic_mmhg": 120.01, "duration_s": 2.7},
        ),
    ],
)
def test_inspect_reads_a_table_as_answered(hypnotrace, tmp_path, text, answer, expected):
    table = written(tmp_path / "table.txt", text)
    found = json.loads(hypnotrace("inspect", table, "--answers", saved(table, answer))[1])
    assert {key: found.get(key) for key in expected} == expected, found


@pytest.mark.parametrize("text", ["W\nW\nN2\nREM\n", "epoch,stage\n1,W\n2,W\n3,N2\n4,REM\n"])
@pytest.mark.parametrize("epoch_s", [10, 15, 60])
def test_an_epoch_has_the_given_length(hypnotrace, tmp_path, text, epoch_s):
    found = json.loads(hypnotrace("inspect", written(tmp_path / "h.txt", text), "--epoch", epoch_s)[1])
    assert (found["epoch_s"], found["epochs"]) == (epoch_s, 4)


def test_analyze_and_cohort_take_the_answers(hypnotrace, tmp_path):
    table = written(tmp_path / "h.tab", RUNS)
    answers = saved(table, TableAnswer(columns={"start": 2, "stage": 3}, time_unit="min", labels=MEANINGS))
    beats = tmp_path / "rr.txt"
    np.savetxt(beats, np.random.default_rng(0).normal(1000, 20, 1210), "%.0f")
    night = ("analyze", beats, "--hypnogram", table, "--only", "beats", "--out", tmp_path / "out")
    assert hypnotrace(*night)[0] == 1 and hypnotrace(*night, "--answers", answers)[0] == 0
    assert json.loads((tmp_path / "out/rr/summary.json").read_text())["sleep"]["total_sleep_min"] == 17.5
    cohort = written(tmp_path / "cohort.csv", "recording,hypnogram,subject,group\nrr.txt,h.tab,a,one\n")
    assert (
        "1 of 1 recordings"
        in hypnotrace("cohort", cohort, "--answers", answers, "--out", tmp_path / "all")[2]
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{}", "no file of answers"),
        ('{"hypnotrace_answers": 1, "labels": {"x": "nap"}}', "can mean only"),
        ('{"hypnotrace_answers": 1, "labels": [', "cannot be read as answers"),
        ('{"hypnotrace_answers": 2}', "another version"),
    ],
)
def test_a_wrong_file_of_answers_is_named(hypnotrace, tmp_path, text, words):
    status, _, said = hypnotrace("inspect", "h.txt", "--answers", written(tmp_path / "a.json", text))
    assert status == 1 and said.startswith("error: a.json") and words in said


def test_a_label_typed_into_the_answers_is_assigned(hypnotrace, tmp_path):
    answers = written(tmp_path / "a.json", '{"hypnotrace_answers": 1, "labels": {"FlowDip B": "hypopnea"}}')
    events = written(tmp_path / "e.csv", "onset,duration,label\n10,12,FLOWDIP_B\n")
    assert json.loads(hypnotrace("inspect", events, "--answers", answers)[1])["labels"] == [
        {"label": "FLOWDIP_B", "count": 1, "taken_for": "hypopnea", "understood": True}
    ]
