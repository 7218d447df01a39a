"""The shells of Windows hand `*.edf` to the command as it is."""

import json

import cli
from tests.simulated import write_noise


def inspected(capsys, *paths):
    cli.main(["inspect", *map(str, paths)])
    return [(each["file"], "error" in each) for each in map(json.loads, capsys.readouterr().out.splitlines())]


def test_a_pattern_stands_for_the_files_that_it_fits(tmp_path, capsys):
    (folder := tmp_path / "lab [2]").mkdir()
    for name in ("b.edf", "a[1].edf", "c.txt"):
        write_noise(folder / name, ["ECG"], samples=6000)
    assert inspected(capsys, folder / "*.edf") == [("a[1].edf", False), ("b.edf", False)]
    assert inspected(capsys, folder / "a[1].edf", folder / "*.bdf") == [("a[1].edf", False), ("*.bdf", True)]


def test_analyze_takes_a_pattern(simulated, tmp_path):
    for name in ("a.edf", "b.edf"):
        simulated.write(tmp_path / name, only=["ECG"], duration_s=300)
    assert (
        cli.main(["analyze", str(tmp_path / "?.edf"), "--only", "beats", "--out", str(tmp_path / "out")]) == 0
    )
    assert {path.parent.name for path in tmp_path.glob("out/*/beats.csv")} == {"a", "b"}
