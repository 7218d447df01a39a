import numpy as np
import pytest

import analysis
from analysis.coupling.agreement import arrival_agreement
from analysis.coupling.settings import Series
from analysis.groups.comparison import compare
from analysis.groups.subjects import Entry
from analysis.groups.values import night_values
from analysis.model.roles import Role
from analysis.model.scoring import StageGroup
from analysis.outputs.steps.runner import run_steps
from tests.analysis.pulse.nights import delayed, opened


def test_the_arrival_time_has_its_own_table_and_coupling_keeps_breathing(simulated):
    night = analysis.open_night(simulated.original(), roles={"pressure": None})
    own, usual = night.table("coupling_arrival"), night.table("coupling")
    assert list(own.columns) == list(usual.columns) and set(own.selection) == set(usual.selection)
    assert (set(own["first"]), set(usual["first"])) == ({"arrival"}, {"breathing"})
    assert set(night.coupling("DS")["first"]) == {"breathing"}
    deep = own[own.selection == "DS"].set_index("lag")
    assert deep.delta_t[0] > 0.25 and deep.delta_t[-2] < -0.25
    assert list(night.table("pulse").columns) == ["time_s", "arrival_ms", "amplitude", "valid"]
    assert night.table("pulse").time_s.equals(night.table("beats").time_s)
    assert list(night.table("pulse_drops").columns) == ["start_s", "end_s", "drop_percent"]


def test_beside_a_pressure_it_is_written_with_its_agreement(simulated):
    result = run_steps(opened(simulated.original()), ["pulse"]).results["pulse"]
    assert result.tables[-1].name == "coupling_arrival" and not result.warnings
    assert result.summary["pulse"]["arrival_agreement_r"] > 0.95


def test_bars_that_contradict_the_pressure_are_warned_of(simulated):
    night = opened(simulated.original())
    pulses = run_steps(night, ["pulse"]).results["pulse"].tables[0].columns
    shift_s = np.nan_to_num(245 - pulses["arrival_ms"]) / 500
    mirrored = delayed(night, Role.PULSE, lambda t: shift_s[np.searchsorted(pulses["time_s"], t) - 1])
    assert arrival_agreement(mirrored).correlation < -0.8
    assert "do not agree" in run_steps(mirrored, ["pulse"]).results["pulse"].warnings[0].cause


def test_a_refused_device_keeps_its_pulses_and_gets_no_bars(simulated):
    night = delayed(opened(simulated.original()), Role.PULSE, lambda t: 0.035 * (t % 70) / 70)
    result = run_steps(night, ["pulse"]).results["pulse"]
    assert [table.name for table in result.tables] == ["pulse", "pulse_drops"]
    assert "saw-tooth" in result.warnings[0].cause and result.summary["pulse"]["arrival_ms"] is None


def test_a_polygraphy_has_all_but_what_needs_an_ecg(simulated):
    night = opened(simulated.original(), without=[Role.ECG, Role.PRESSURE, Role.EEG])
    outcome = run_steps(night)
    assert set(outcome.skipped) == {"respiration", "apnea", "brain-heart"}
    assert "not run on beats from the finger pulse" in outcome.skipped["apnea"].cause
    assert "coupling_arrival" not in [table.name for table in outcome.tables]


def test_a_group_keeps_pressure_and_arrival_time_apart_and_names_beats_from_a_pulse(simulated):
    lacking = ([], [Role.PRESSURE], [Role.PRESSURE, Role.ECG])
    values = [night_values(opened(simulated.original(), [Role.EEG, *roles])) for roles in lacking]
    keys = ("delta_t_0", "arrival_delta_t_0", "breathing_delta_t_0")
    has = [[one.value(key, StageGroup.DS) is not None for key in keys] for one in values]
    assert has == [[True, False, False], [False, True, True], [False, False, True]]
    assert values[1].value("arrival_ms", StageGroup.DS) == pytest.approx(256, abs=5)
    comparison = compare([Entry(str(n), str(n), "all", "", one) for n, one in enumerate(values)])
    assert comparison.series == (Series.SYSTOLIC, Series.ARRIVAL, Series.BREATHING)
    notes = " ".join(comparison.notes)
    assert "kept apart" in notes and "not yet validated" in notes and "In 1 of 3 nights" in notes
