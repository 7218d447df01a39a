import json

import numpy as np
import pytest

from analysis.apnea.estimate import estimate_with
from analysis.apnea.model import WEIGHTS
from benchmarks.apnea_data import scored_nights

pytest.importorskip("sklearn", reason="training needs scikit-learn")
from benchmarks.apnea_fit import fit


@pytest.mark.slow
def test_training_gives_the_shipped_weights_and_grades_people_that_it_has_not_seen(real_data):
    nights = scored_nights(real_data)
    shipped = json.loads(WEIGHTS.read_text(encoding="utf-8"))
    for name, values in json.loads(fit(nights.values()).as_json()).items():
        np.testing.assert_allclose(values, shipped[name], atol=2e-3, err_msg=name)

    ranges = {"a04": (60, 95), "a12": (60, 95), "a19": (20, 50), "c02": (0, 5), "c09": (0, 5)}
    model = fit(night for name, night in nights.items() if name not in ranges)
    for name, (low, high) in ranges.items():
        assert low <= estimate_with(nights[name].night, model).index.per_hour <= high, name
