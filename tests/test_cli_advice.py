import json

import cli
from analysis.simulation import demo_night
from tests.components.report.reading import all_text


def test_the_command_line_advises_an_option_and_the_report_gives_only_the_cause(tmp_path, capsys):
    night = tmp_path / "night.edf"
    demo_night.write_demo_night(night, hours=0.5)
    lacking = ["--role", "breathing=none", "--role", "ecg=none", "--only", "beats,synchronization"]
    assert cli.main(["analyze", str(night), "--out", str(tmp_path), "--report", *lacking]) == 0
    said, printed = capsys.readouterr().err, all_text((tmp_path / "night/report.pdf").read_bytes())
    reason = json.loads((tmp_path / "night/summary.json").read_text())["skipped"]["synchronization"]
    cause, _, advice = reason.partition(". ")
    assert "--role" in advice and reason in said
    assert cause in printed and "--role" not in printed
    assert "under Channels" not in said + printed
