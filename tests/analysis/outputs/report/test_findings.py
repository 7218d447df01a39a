import numpy as np
import pytest

from analysis.apnea.estimate import ApneaEstimate, ApneaEvents, ApneaIndex
from analysis.outputs.report.findings import apnea_finding


@pytest.mark.parametrize(("scored", "disagrees"), [(66.0, True), (12.0, False)])
def test_the_scored_index_comes_before_the_estimate_and_a_disagreement_is_named(scored, disagrees):
    none = np.empty(0)
    sentence = apnea_finding(
        ApneaEstimate(none, ApneaEvents(none, none, none), ApneaIndex(9, 6, True), scored)
    )
    assert sentence.startswith(f"The scoring has {scored} apneas and hypopneas per hour of sleep.")
    assert ("disagrees" in sentence) == disagrees
    assert "mild" not in sentence
