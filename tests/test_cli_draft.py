import csv
import json

from cli import main


def analyzed(path, *options):
    status = main(["analyze", str(path), "--out", str(path.parent), "--only", "beats", *options])
    folder = path.parent / path.stem
    table = folder / "hypnogram.csv"
    rows = list(csv.DictReader(table.read_text().splitlines())) if table.exists() else None
    return status, json.loads((folder / "summary.json").read_text()), rows


def test_an_eeg_alone_is_drafted_only_when_asked_for(simulated, tmp_path, capsys):
    path = simulated.write(tmp_path / "eeg.edf", only=["EEG C4-M1"], scored=False)
    status, summary, rows = analyzed(path, "--draft-stages", "--report")
    assert (status, len(rows), {row["source"] for row in rows}) == (0, 60, {"draft"})
    assert all(0.2 <= float(row["confidence"]) <= 1 for row in rows)
    assert summary["draft_stages"]["channels"] == ["EEG C4-M1"]
    assert summary["sleep"]["total_sleep_min"] == sum(row["stage"] != "W" for row in rows) / 2
    assert "The stages are a draft by a model" in capsys.readouterr().err
    assert main(["inspect", str(tmp_path / "eeg" / "hypnogram.csv")]) == 0
    assert "A model drafted 60 epochs" in capsys.readouterr().out
    status, summary, rows = analyzed(path)
    assert (status, summary["draft_stages"], rows) == (1, None, None)


def test_a_scoring_goes_before_a_draft(simulated, tmp_path):
    status, summary, rows = analyzed(simulated.write(tmp_path / "scored.edf"), "--draft-stages")
    assert (status, {(row["source"], row["confidence"]) for row in rows}) == (0, {("scored", "")})
    assert "No stages were drafted. This night has a scoring" in summary["warnings"][0]


def test_without_an_eeg_the_other_results_are_still_written(simulated, tmp_path):
    path = simulated.write(tmp_path / "heart.edf", only=["ECG"], scored=False)
    status, summary, rows = analyzed(path, "--draft-stages")
    assert (status, rows) == (0, None)
    assert "No stages were drafted. This recording has no EEG channel." in summary["warnings"][0]
