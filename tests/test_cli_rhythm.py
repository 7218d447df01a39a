"""What `analyze` says of hearts and nights on which a report most easily misleads."""

import json

import numpy as np
import pytest

import cli


def analyze(tmp_path, intervals_ms, *options):
    rng = np.random.default_rng(0)
    times_s = np.cumsum(intervals_ms) / 1000 - intervals_ms / 1000
    columns = np.column_stack((times_s, intervals_ms, rng.normal(120, 5, len(times_s))))
    np.savetxt(
        tmp_path / "night.csv", columns, "%.3f", ",", header="time_s,interval_ms,systolic_mmhg", comments=""
    )
    status = cli.main(["analyze", str(tmp_path / "night.csv"), "--out", str(tmp_path / "out"), *options])
    return None if status else json.loads((tmp_path / "out" / "night" / "summary.json").read_text())


def sinus_ms(count):
    return np.round(
        1000 + 30 * np.sin(1.4 * np.arange(count)) + np.random.default_rng(1).normal(0, 15, count)
    )


def test_constant_intervals_give_a_report_and_no_apnea_index(tmp_path):
    summary = analyze(tmp_path, np.full(4000, 1000.0), "--report")
    assert (summary["heart_rate_per_min"], summary["apnea_index"], summary["sleep"]) == (60, None, None)
    assert "does not vary" in summary["skipped"]["coupling"]
    assert (tmp_path / "out" / "night" / "report.pdf").stat().st_size > 10_000


def test_pauses_and_irregular_stretches_are_in_the_summary_and_options_overrule_the_stretches(tmp_path):
    spell_ms = np.round(700 * np.random.default_rng(2).lognormal(0, 0.2, 400))
    intervals_ms = np.concatenate((sinus_ms(600), spell_ms, sinus_ms(300), [4200], sinus_ms(300)))
    summary = analyze(tmp_path, intervals_ms, "--only", "beats")
    assert (summary["pauses"], summary["longest_pause_s"]) == (1, 4.2)
    assert summary["heart_rate_per_min"] == pytest.approx(60_000 / intervals_ms.mean(), abs=0.05)
    assert summary["irregular_s"] == [pytest.approx([600, 600 + spell_ms.sum() / 1000], abs=30)]
    overruled = analyze(
        tmp_path, intervals_ms, "--only", "beats", "--sinus", "all", "--irregular", "00:01-180"
    )
    assert overruled["irregular_s"] == [[60, 180]]


def test_lights_come_from_the_scoring_or_from_the_options(tmp_path, capsys):
    rows = [f"{30 * epoch},30,Sleep stage {'W' if epoch < 40 else 'N2'}" for epoch in range(200)]
    scoring = tmp_path / "scoring.csv"
    scoring.write_text("\n".join(["onset_s,duration_s,label", *rows, "900,0,Lights off", "5700,0,Lights on"]))
    options = "--only", "beats", "--hypnogram", str(scoring)
    sleep = analyze(tmp_path, sinus_ms(6100), *options)["sleep"]
    assert (sleep["time_in_bed_min"], sleep["total_sleep_min"], sleep["latency_min"]) == (80, 75, 5)
    assert analyze(tmp_path, sinus_ms(6100), *options, "--lights-off", "00:10")["sleep"]["latency_min"] == 10
    assert analyze(tmp_path, sinus_ms(6100), *options, "--lights-on", "soon") is None
    assert '"soon" is no time' in capsys.readouterr().err
