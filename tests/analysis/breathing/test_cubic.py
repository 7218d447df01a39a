import numpy as np
from scipy.interpolate import CubicHermiteSpline

from analysis.breathing.merging import _cubic


def test_a_feature_is_hermites_cubic_between_near_beats_and_straight_across_a_hole():
    rng = np.random.default_rng(0)
    beat_s = np.cumsum(rng.uniform(0.6, 1.2, 100)) + 20 * (np.arange(100) >= 50)
    (values, slopes), times_s = rng.normal(size=(2, 100)), np.arange(beat_s[0], beat_s[-1], 0.25)
    samples, known = _cubic(beat_s, values, slopes, times_s)
    np.testing.assert_array_equal(known, (times_s <= beat_s[49]) | (times_s > beat_s[50]))
    cubic, straight = CubicHermiteSpline(beat_s, values, slopes)(times_s), np.interp(times_s, beat_s, values)
    np.testing.assert_allclose(samples, np.where(known, cubic, straight), atol=1e-12)
