"""Subjects as points that lead to their nights."""

from collections.abc import Sequence

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.groups import Sample
from analysis.model.scoring import StageGroup
from components.shared.figures import Trace, as_text


def subject_points(
    sample: Sample, stage: StageGroup | None, places: Sequence[float], values: FloatArray, width: float
) -> Trace:
    """Return a point for each subject (the rows of `values`) at each place, spread over `width`."""
    count = len(sample.subjects)
    offsets = width * ((np.arange(count) + 0.5) / count - 0.5)
    titles = [
        as_text(subject) + (f" (mean of {len(nights)} nights; opens the first)" if len(nights) > 1 else "")
        for subject, nights in zip(sample.subjects, sample.names, strict=True)
    ]
    return {
        "type": "scatter",
        "mode": "markers",
        "x": np.add.outer(offsets, places).round(3).ravel().tolist(),
        "y": values.round(4).ravel().tolist(),
        "text": [title for title in titles for _ in places],
        "customdata": [night_target(nights[0], stage) for nights in sample.names for _ in places],
    }


def night_target(study_id: str, stage: StageGroup | None) -> str:
    return f"{study_id} {stage.name if stage else ''}"
