"""How much of its colour a bar has, on the screen and in the report."""

import numpy as np

from analysis.core.arrays import BoolArray, FloatArray

SIGNIFICANT_FILL, ECHO_FILL = 0.6, 0.22


def bar_fills(significant: BoolArray, direct: BoolArray, echo: BoolArray) -> FloatArray:
    """A direct bar has all of it, and one inside the band none."""
    return np.select([direct, echo, significant], [1.0, ECHO_FILL, SIGNIFICANT_FILL])
