"""The step `beats`: a row for every detected beat."""

import numpy as np

from analysis.beats import mask
from analysis.beats.night_beats import beats_of
from analysis.beats.series import Fault
from analysis.core.table import StepResult, Table
from analysis.measures.settings import DEFAULT_SETTINGS, Settings
from analysis.model.night import Night


def run(night: Night, settings: Settings = DEFAULT_SETTINGS) -> StepResult:
    beats = beats_of(night)
    words = np.array([fault.in_words for fault in Fault], dtype=object)
    table = Table(
        "beats",
        {
            "time_s": beats.time_s,
            "interval_ms": beats.interval_ms,
            "systolic_mmhg": beats.systolic_mmhg,
            "valid": beats.interval_valid.astype(np.int8),
            "diastolic_mmhg": beats.diastolic_mmhg,
            "pressure_valid": beats.pressure_valid.astype(np.int8),
            "reason": words[beats.interval_fault].tolist(),
            "pressure_reason": words[beats.pressure_fault].tolist(),
        },
    )
    return StepResult(
        (table,),
        parameters={"shortest_interval_ms": mask.SHORTEST_MS, "longest_interval_ms": mask.LONGEST_MS},
        summary={
            "beats": len(beats.time_s),
            "usable_share": beats.usable_share,
            "unusable_s": [list(span) for span in beats.unusable_s],
        },
        warnings=beats.warnings,
    )
