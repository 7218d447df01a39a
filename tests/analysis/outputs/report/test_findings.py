import numpy as np
import pytest

from analysis.apnea.estimate import ApneaEstimate, ApneaEvents, ApneaIndex
from analysis.outputs.report.findings import apnea_finding
from analysis.outputs.report.reasons import cause_of


@pytest.mark.parametrize(("scored", "disagrees"), [(66.0, True), (12.0, False)])
def test_the_scored_index_comes_before_the_estimate_and_a_disagreement_is_named(scored, disagrees):
    none = np.empty(0)
    sentence = apnea_finding(
        ApneaEstimate(none, ApneaEvents(none, none, none), ApneaIndex(9, 6, True), "", scored)
    )
    assert sentence.startswith(f"The scoring has {scored} apneas and hypopneas per hour of sleep.")
    assert ("disagrees" in sentence) == disagrees
    assert "mild" not in sentence


@pytest.mark.parametrize(
    ("reason", "cause"),
    [
        ("It has no hypnogram. Add its scoring to see results by stage.", "It has no hypnogram."),
        ("It has no EEG. If one was missed, choose it under Channels.", "It has no EEG."),
        ("3 beats are too few: select a longer stretch.", "3 beats are too few."),
        ('"Resp. Add on" is flat. Choose another channel.', '"Resp. Add on" is flat.'),
        ("It is irregular. Look at the ECG.", "It is irregular. Look at the ECG."),
    ],
)
def test_a_reason_keeps_its_cause_and_loses_the_advice_on_controls(reason, cause):
    assert cause_of(reason) == cause
