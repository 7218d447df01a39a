import numpy as np
import pytest

from analysis.core.errors import NoResultError
from analysis.coupling.night_coupling import window_coupling
from analysis.coupling.settings import CouplingSettings
from analysis.model.scoring import Stage
from analysis.outputs.steps.coupling import run
from tests.analysis.coupling.nights import model_night


def test_the_night_and_each_stage_with_enough_beats_get_a_row_for_each_lag():
    result = run(model_night(stages=[Stage.W] + [Stage.N2] * 29 + [Stage.N3] * 30))
    columns = result.tables[0].columns
    assert result.tables[0].name == "coupling"
    assert list(columns)[:9] == "selection lag t t_bar delta_t lower upper significant direct".split()  # noqa: SIM905
    names = ["night", "LS", "DS", "LS_protocol", "DS_protocol", "LS_undisturbed", "DS_undisturbed"]
    assert list(columns["selection"]) == np.repeat(names, 41).tolist()
    assert result.parameters["DS_protocol"] == {"start_s": 900, "end_s": 1200}
    assert result.parameters["REM_protocol"] == {"reason": "No REM sleep was scored."}
    assert columns["lag"][columns["direct"] == 1].tolist() == [-2, 1] * 7
    assert result.summary["stage_selections"] == {
        "W": None,
        "LS": "LS_protocol",
        "DS": "DS_protocol",
        "REM": None,
    }
    assert np.all(
        (columns["delta_t_low"] < columns["delta_t"]) & (columns["delta_t"] < columns["delta_t_high"])
    )
    assert 0 < columns["echo"].sum() <= (columns["significant"] - columns["direct"]).sum()
    assert {*columns["band"], *columns["first"], *columns["second"]} == {"calibrated", "systolic", "interval"}
    assert len(result.warnings) == 1
    assert result.warnings[0].cause.startswith("No coupling traces for W.")


def test_a_window_without_a_result_has_empty_cells():
    table = run(model_night(pressure_until_s=900)).tables[1]
    columns = table.columns
    assert table.name == "coupling_by_epoch"
    assert {len(column) for column in columns.values()} == {51 * 41}
    early, late = columns["start_s"] <= 600, columns["start_s"] >= 900
    assert set(columns["significant"][early]) == {0, 1}
    assert set(columns["significant"][late]) == {None}
    shown = window_coupling(model_night(pressure_until_s=900), 300, CouplingSettings())
    assert shown.direct.any() and np.array_equal(columns["direct"] == 1, shown.direct.ravel())
    assert np.isnan(columns["delta_t"][late]).all()


def test_a_recording_with_too_few_beats_has_no_result():
    with pytest.raises(NoResultError, match="too few"):
        run(model_night(40))
