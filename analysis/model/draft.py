"""Stages that a model has drafted for a night without scoring. They are kept, never computed twice."""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.model.selection import EPOCH_S

DRAFT_LABEL = "Draft stages"
"""What every place that shows or uses such stages calls them."""
DOUBTFUL_BELOW = 0.6


@dataclass(frozen=True)
class Draft:
    """One entry for each epoch of 30 s from the start of the recording. It is stored as JSON."""

    stages: tuple[int, ...]
    """Values of `Stage`. An epoch without a usable EEG is unscored."""
    confidence: tuple[float, ...]
    """The model's probability of the stage that it chose, and 0 for an unscored epoch."""
    model: str
    """Its name and version."""
    channels: tuple[str, ...]
    """The labels of what the model read, the EEG first."""
    cautions: tuple[str, ...] = ()
    """Why this draft may be worse than others."""

    @property
    def in_words(self) -> str:
        channels = ", ".join(f'"{label}"' for label in self.channels)
        return (
            f"The stages are a draft by a model ({self.model}, from {channels}), not a scoring. "
            "Every result by stage rests on them."
        )

    def confidence_at(self, times_s: FloatArray) -> FloatArray:
        """Return NaN where the model gave no stage."""
        epochs = np.floor(times_s / EPOCH_S).astype(np.int64).clip(-1, len(self.stages))
        confidence = np.append(self.confidence, 0.0)[epochs]
        return np.where(confidence > 0, confidence, np.nan)
