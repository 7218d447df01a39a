"""The single numbers by which nights are compared."""

from dataclasses import dataclass
from enum import StrEnum

from analysis.coupling.protocol import Rule
from analysis.coupling.settings import Series


class Topic(StrEnum):
    """Values of one topic share their reason for being absent."""

    COUPLING = "coupling"
    VARIABILITY = "variability"
    LOCKING = "locking"
    APNEA = "apnea"
    BRAIN_HEART = "brain-heart"


@dataclass(frozen=True)
class Measure:
    key: str
    """Its column in `recordings.csv`."""
    label: str
    unit: str
    decimals: int
    topic: Topic
    tested: bool = True

    @property
    def by_stage(self) -> bool:
        return self.topic not in (Topic.APNEA, Topic.BRAIN_HEART)


TESTED_LAGS = {
    Series.SYSTOLIC: {0: "delta_t_0", -2: "delta_t_minus_2"},
    Series.BREATHING: {0: "breathing_delta_t_0", -2: "breathing_delta_t_minus_2"},
}
"""The two lags of Suhrbier 2010. Each first series has its own keys, so that they are never pooled."""

MEASURES = {
    measure.key: measure
    for measure in (
        Measure("delta_t_0", "ΔT at lag 0", "", 2, Topic.COUPLING),
        Measure("delta_t_minus_2", "ΔT at lag −2", "", 2, Topic.COUPLING),
        Measure("breathing_delta_t_0", "ΔT of breathing at lag 0", "", 2, Topic.COUPLING),
        Measure("breathing_delta_t_minus_2", "ΔT of breathing at lag −2", "", 2, Topic.COUPLING),
        Measure("mean_interval_ms", "Mean interval", "ms", 0, Topic.VARIABILITY),
        Measure("sdnn_ms", "SDNN", "ms", 1, Topic.VARIABILITY),
        Measure("rmssd_ms", "RMSSD", "ms", 1, Topic.VARIABILITY),
        Measure("lf_ms2", "LF of intervals", "ms²", 0, Topic.VARIABILITY),
        Measure("hf_ms2", "HF of intervals", "ms²", 0, Topic.VARIABILITY),
        Measure("mean_systolic_mmhg", "Mean systolic pressure", "mmHg", 0, Topic.VARIABILITY),
        Measure("sd_systolic_mmhg", "SD of systolic pressure", "mmHg", 1, Topic.VARIABILITY),
        Measure("lf_mmhg2", "LF of pressure", "mmHg²", 2, Topic.VARIABILITY),
        Measure("hf_mmhg2", "HF of pressure", "mmHg²", 2, Topic.VARIABILITY),
        Measure("brs_ms_per_mmhg", "Baroreflex sensitivity", "ms/mmHg", 1, Topic.VARIABILITY),
        Measure("locked_percent", "Time locked", "%", 1, Topic.LOCKING, tested=False),
        Measure("chance_percent", "Time locked by chance", "%", 1, Topic.LOCKING, tested=False),
        Measure("locked_excess_percent", "Time locked beyond chance", "%", 1, Topic.LOCKING),
        Measure("scored_ahi", "Scored apnea index", "/h", 1, Topic.APNEA),
        Measure("estimated_ahi", "Estimated apnea index", "/h", 1, Topic.APNEA),
    )
}

RULE_IN_WORDS = {
    Rule.UNDISTURBED: "first 5 min of the longest undisturbed period",
    Rule.EVENTS_ALLOWED: "first 5 min of the longest period with events allowed",
    Rule.POOLED: "all epochs of the stage pooled",
}
