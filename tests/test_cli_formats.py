import json
import subprocess
import sys

import pytest

import cli
from tests.analysis.readers.lab_files import recording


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
