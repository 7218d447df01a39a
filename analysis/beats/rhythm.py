"""Whether a rhythm is regular enough for methods that assume the sinus node sets it."""

import numpy as np

from analysis.beats.series import Fault
from analysis.core.arrays import CodeArray, FloatArray

BLOCK_BEATS = 100
IRREGULAR_SHARE = 0.3
"""Of a block's intervals: with so many masked, hardly a word of four beats is left."""
WARNING_SHARE = 0.1
_OF_RHYTHM = (Fault.PREMATURE, Fault.ODD_SHAPE, Fault.AFTER_ECTOPIC, Fault.SUDDEN_CHANGE)


def rhythm_warnings(interval_ms: FloatArray, fault: CodeArray) -> list[str]:
    """Return a warning if a notable part of the beats lies in stretches that the mask tears apart."""
    masked = np.isin(fault[np.isfinite(interval_ms)], _OF_RHYTHM)
    if not len(masked):
        return []
    blocks = np.array_split(masked, max(len(masked) // BLOCK_BEATS, 1))
    irregular = sum(block.mean() > IRREGULAR_SHARE for block in blocks)
    share = irregular / len(blocks)
    # One or two blocks are more often a movement than a rhythm.
    if share < WARNING_SHARE or irregular < min(3, len(blocks) / 2):
        return []
    return [
        f"The rhythm is too irregular for these methods in {share:.0%} of the recording, as with atrial "
        "fibrillation or frequent premature beats. Coupling and variability assume sinus rhythm: "
        "look at the ECG before you rely on them."
    ]
