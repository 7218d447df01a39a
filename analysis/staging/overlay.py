"""A draft laid over a night, and where each of a night's stages comes from."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from analysis.core.arrays import FloatArray
from analysis.core.messages import Message
from analysis.model.corrections import StageCorrection, applies
from analysis.model.derived import digest
from analysis.model.draft import DOUBTFUL_BELOW, Draft
from analysis.model.night import Night
from analysis.model.scoring import Hypnogram


def with_draft(night: Night, draft: Draft | None) -> Night:
    """Return the night with the draft's stages, unless it has a scorer's."""
    if draft is None or night.scoring.hypnogram is not None:
        return night
    return replace(
        night,
        scoring=replace(night.scoring, hypnogram=Hypnogram(np.array(draft.stages, np.int8), draft=draft)),
        warnings=(Message(draft.in_words), *map(Message, draft.cautions), *night.warnings),
        edits_key=digest(night.edits_key, draft),
    )


def stage_sources(night: Night) -> tuple[NDArray[np.str_], FloatArray]:
    """Return for each epoch of the hypnogram `scored`, `draft` or `corrected`, and a draft's confidence."""
    hypnogram = night.hypnogram
    middles_s = hypnogram.start_s + hypnogram.epoch_s * (np.arange(len(hypnogram.stages)) + 0.5)
    is_corrected = np.zeros(len(middles_s), dtype=np.bool_)
    for each in night.corrections:
        if isinstance(each, StageCorrection) and applies(night, each):
            is_corrected[slice(*np.searchsorted(middles_s, [each.start_s, each.end_s]))] = True
    confidence = night.draft.confidence_at(middles_s) if night.draft else np.full(len(middles_s), np.nan)
    sources = np.where(is_corrected, "corrected", "draft" if night.draft else "scored")
    return sources, np.where(is_corrected, np.nan, confidence)


def doubtful_epochs_s(night: Night) -> FloatArray:
    """Return the starts of the epochs of which the model is unsure, and which nobody has set since."""
    hypnogram = night.hypnogram
    doubtful = np.flatnonzero(stage_sources(night)[1] < DOUBTFUL_BELOW)
    return np.asarray(hypnogram.start_s + hypnogram.epoch_s * doubtful, dtype=np.float64)
