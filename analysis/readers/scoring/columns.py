"""From a table with a row for each epoch, run or event to a scoring."""

from collections.abc import Mapping, Sequence

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.core.errors import UnusableFileError
from analysis.model.scoring import Stage
from analysis.model.selection import EPOCH_S
from analysis.readers.contents import ScoredFile
from analysis.readers.scoring.codings import code_of
from analysis.readers.scoring.rows import ScoredRow
from analysis.readers.scoring.stage_rows import are_whole_epochs
from analysis.readers.scoring.vocabulary import label_of, stage_of
from analysis.readers.tables.cells import is_missing
from analysis.readers.tables.clock import DAY_S, Stamp
from analysis.readers.tables.columns import Columns, Names, name_and_unit
from analysis.readers.tables.time_columns import durations_in, times_in

STAGE_HEADING = r"(?:stages?|staging|\w*stadi(?:um|en)|stade|hypno\w*|sleepstage|schlafphase)"
_BY_A_SCORER = r"(?:hum\w*|manual|expert|consensus)"
SCORING_NAMES: Names = {
    "start": (
        r"onset( time)?|start( ?time)?|begin+( time)?|(start|anfangs)zeit|anfang|(heure de )?debut",
        r"(clock |date ?|elapsed )?time( ?stamp)?|clock|uhrzeit|zeit(punkt)?|heure|temps|elapsed|seconds",
    ),
    "end": r"(end|stop)( ?time)?|ende|endzeit|(heure de )?fin",
    "duration": r"duration|dauer|duree|dur|length",
    "date": r"date|datum",
    "epoch": r"(start )?epo(ch|che|que)s?( (no|nr|n|number|nummer|index))?",
    "stage": (
        rf"{STAGE_HEADING} {_BY_A_SCORER}|{_BY_A_SCORER} {STAGE_HEADING}",
        rf"(sleep )?{STAGE_HEADING}( de sommeil)?",
        rf"(\w+ )?{STAGE_HEADING}( \w+)?",
    ),
    "label": (
        r"events?( type| name)?|evenement|ereignis",
        r"label|annotation|trial type",
        r"description|type?|class|value",
    ),
}


def scored_file_of(table: Columns, legend: Mapping[int, str] | None = None) -> ScoredFile:
    """Read the columns of `SCORING_NAMES`. The legend says what the numbers among the labels mean."""
    if not table.rows:
        return ScoredFile(())
    starts_s, start, warnings = _starts(table)
    durations_s = _durations_s(table, starts_s, start)
    stages, labels = (_named(table.texts(key), legend or {}) for key in ("stage", "label"))
    if "stage" not in table and _are_codes(labels) and _are_epochs(starts_s, durations_s):
        stages, labels = labels, stages
    elif "label" in table and not _stage_column_is_a_hypnogram(labels, starts_s, durations_s):
        stages = []
    rows = [
        ScoredRow(start_s, duration_s, label)
        for start_s, duration_s, label in zip(starts_s.tolist(), durations_s.tolist(), labels, strict=True)
        if not is_missing(label)
    ]
    if any(stages):
        stages = _as_stages(table, stages, warnings)
        rows += map(ScoredRow, starts_s.tolist(), durations_s.tolist(), stages)
        warnings += _other_stage_columns(table)
    untimed = not table.positions.keys() & {"start", "epoch", "duration"}
    return ScoredFile(tuple(rows), start, any(stages), untimed, warnings=tuple(warnings))


def _starts(table: Columns) -> tuple[FloatArray, Stamp | None, list[str]]:
    if "start" in table:
        starts_s, start = times_in(table, "start")
        if start == Stamp(0.0):
            return starts_s, None, ["Its times begin at 00:00:00, and were taken to count from the start."]
        return starts_s, start, []
    if "epoch" in table:
        epochs = table.numbers("epoch")
        if np.isnan(epochs).any():
            raise table.bad_cell(int(np.isnan(epochs).argmax()), "epoch", "the number of an epoch")
        return EPOCH_S * (epochs - min(epochs.min(), 1)), None, []
    if "duration" in table:
        durations_s = durations_in(table, "duration")
        return np.cumsum(durations_s) - durations_s, None, []
    return EPOCH_S * np.arange(len(table.rows), dtype=np.float64), None, []


def _durations_s(table: Columns, starts_s: FloatArray, start: Stamp | None) -> FloatArray:
    if "duration" in table:
        return durations_in(table, "duration")
    if "start" not in table:
        return np.full(len(starts_s), EPOCH_S)
    durations_s = np.zeros(len(starts_s))
    ended = np.array([not is_missing(cell) for cell in table.texts("end")])
    if ended.any():
        ends_s, first_end = times_in(table.where(ended), "end")
        durations_s[ended] = ends_s - starts_s[ended]
        if start and first_end:
            durations_s[ended] = np.round(durations_s[ended] + first_end.clock_s - start.clock_s, 3) % DAY_S
        elif first_end:
            durations_s[ended] += first_end.clock_s
        if (durations_s < 0).any():
            raise table.bad_cell(int(durations_s.argmin()), "end", "a time after the start")
    return durations_s.round(6)


def _named(cells: list[str], legend: Mapping[int, str]) -> list[str]:
    if not legend:
        return cells
    return [cell if (code := code_of(cell)) is None else legend.get(code, "?") for cell in cells]


def _are_codes(labels: Sequence[str]) -> bool:
    return all(code_of(label) is not None or is_missing(label) for label in set(labels))


def _are_epochs(starts_s: FloatArray, durations_s: FloatArray) -> bool:
    steps_s = np.diff(np.unique(starts_s))
    if len(steps_s) == 0 or not (are_whole_epochs(steps_s) or np.allclose(steps_s, 1)):
        return False
    return bool(np.median(steps_s) <= max(np.median(durations_s), EPOCH_S))


def _stage_column_is_a_hypnogram(
    labels: Sequence[str], starts_s: FloatArray, durations_s: FloatArray
) -> bool:
    """In a list of events, it only tells the stage in which each event fell."""
    if any(stage_of(label) not in (None, Stage.UNSCORED) for label in set(labels)):
        return False
    return all(map(is_missing, labels)) or _are_epochs(starts_s, durations_s)


def _as_stages(table: Columns, cells: Sequence[str], warnings: list[str]) -> list[str]:
    stages = {cell: Stage.UNSCORED if is_missing(cell) else stage_of(cell) for cell in set(cells)}
    unknown = [row for row, cell in enumerate(cells) if stages[cell] is None and code_of(cell) is None]
    if 2 * len(unknown) > len(cells):
        raise UnusableFileError(
            f'{table.file} has stages that are not known, such as "{cells[unknown[0]][:40]}" in line '
            f"{table.lines[unknown[0]]:,}. Write them as W, N1, N2, N3 and REM."
        )
    if unknown:
        warnings.append(
            f"Stages that are not known count as unscored ({len(unknown):,}, "
            f"the first in line {table.lines[unknown[0]]:,})."
        )
    labels = {cell: label_of(Stage.UNSCORED if stage is None else stage) for cell, stage in stages.items()}
    return [labels[cell] if code_of(cell) is None else cell for cell in cells]


def _other_stage_columns(table: Columns) -> list[str]:
    named = [
        cell for cell in table.header if {"stage", "stadium", "stade"} & set(name_and_unit(cell)[0].split())
    ]
    if len(named) < 2 or "stage" not in table:
        return []
    return [f"It has {len(named)} columns of stages. Column {table.positions['stage'] + 1} was used."]
