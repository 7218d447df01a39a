"""From the labelled rows of any scoring format to stages and events."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analysis.model.scoring import Event, Scoring, Stage
from analysis.readers.scoring.event_labels import shown_label
from analysis.readers.scoring.stage_rows import (
    SHORTEST_EPOCH_S,
    StageRow,
    are_whole_epochs,
    hypnogram_from_rows,
)
from analysis.readers.scoring.vocabulary import event_kind_of, says_stage, stage_of


@dataclass(frozen=True)
class ScoredRow:
    """A stage or an event in the scorer's words. The duration is 0 where the file gives none."""

    start_s: float
    duration_s: float
    label: str


def scoring_from_rows(
    rows: Iterable[ScoredRow], recording_s: float | None = None
) -> tuple[Scoring, tuple[str, ...]]:
    """Sort rows into stages and events, and say what was assumed.

    Given the length of the recording, from whose start the rows count, what lies outside it is left out.
    """
    distinct = list(dict.fromkeys(rows))
    named = [row for row in distinct if stage_of(row.label) not in (None, Stage.UNSCORED)]
    only_markers = _are_markers(named)
    stage_rows, events, unknown, outside = [], [], set(), 0
    for row in distinct:
        stage = None if only_markers else stage_of(row.label)
        if stage is None and says_stage(row.label) and row.duration_s >= SHORTEST_EPOCH_S:
            unknown.add(shown_label(row.label))
            stage = Stage.UNSCORED
        if recording_s is not None and (row.start_s > recording_s or row.start_s + row.duration_s < 0):
            outside += stage is not Stage.UNSCORED
        elif stage is None or (stage is Stage.UNSCORED and not _stands_for_epochs(row)):
            events.append(
                Event(event_kind_of(row.label), row.start_s, row.duration_s, shown_label(row.label))
            )
        else:
            stage_rows.append(StageRow(row.start_s, row.duration_s, stage))

    hypnogram, warnings = hypnogram_from_rows(stage_rows, recording_s)
    if unknown:
        labels = ", ".join(f'"{label}"' for label in sorted(unknown)[:5])
        warnings += (f"These stages are not known, and count as unscored: {labels}.",)
    if outside:
        warnings += (f"Stages or events that lie outside the recording were left out ({outside:,}).",)
    return Scoring(hypnogram, tuple(sorted(events, key=lambda event: event.start_s))), warnings


def _are_markers(rows: list[ScoredRow]) -> bool:
    """Tell stimulus and response markers, which are called `S1` or `R` too, from stages."""
    if not rows or any(says_stage(row.label) or row.duration_s >= SHORTEST_EPOCH_S for row in rows):
        return False
    steps_s = np.diff(np.unique([row.start_s for row in rows]))
    return len(steps_s) == 0 or not (are_whole_epochs(steps_s) or np.allclose(steps_s, 1.0))


def _stands_for_epochs(row: ScoredRow) -> bool:
    """Tell an unscored epoch from a movement or an artefact that was marked within a stage."""
    return says_stage(row.label) or are_whole_epochs(np.array([row.duration_s]))
