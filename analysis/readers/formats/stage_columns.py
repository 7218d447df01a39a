"""A hypnogram of several columns whose names are missing or unknown, so that their content has to tell."""

from dataclasses import replace

import numpy as np

from analysis.model.scoring import Stage
from analysis.readers.contents import ScoredFile
from analysis.readers.document import Document, Format, Turn
from analysis.readers.scoring.codings import code_of
from analysis.readers.scoring.columns import scored_file_of
from analysis.readers.scoring.rows import ScoredRow
from analysis.readers.scoring.vocabulary import stage_of
from analysis.readers.tables.cells import number_of, numbers_of
from analysis.readers.tables.clock import stamp_of
from analysis.readers.tables.columns import LONGEST_PREAMBLE, Columns, headless_columns
from analysis.readers.tables.sheets import Sheet
from analysis.readers.tables.time_columns import holds_clock_times

_WIDEST = 12


def read(document: Document) -> ScoredFile | None:
    for sheet in document.sheets:
        table = _body(sheet)
        if table is None or (stage := _stage_column(table)) is None:
            continue
        if any(row[0].lower().startswith("*duration") for row in table.preamble):
            return _runs_by_their_ends(table, stage)
        return scored_file_of(replace(table, positions=_times(table, stage) | {"stage": int(stage)}))
    return None


def _body(sheet: Sheet) -> Columns | None:
    """Return the rows from the first that holds a stage beside something else. Its keys count the columns."""
    for top, row in enumerate(sheet.rows[:LONGEST_PREAMBLE]):
        if 1 < len(row) <= _WIDEST and not row[0].startswith(("*", "#")):
            has_numbers = all(np.isfinite(number_of(cell)) or stamp_of(cell) for cell in row)
            if has_numbers or any(stage_of(cell) is not None for cell in row):
                return headless_columns(sheet, top, [str(column) for column in range(len(row))])
    return None


def _stage_column(table: Columns) -> str | None:
    for key in table.positions:
        stages = [stage_of(cell) for cell in table.texts(key)]
        if np.mean([stage is not None for stage in stages]) > 0.8 and set(stages) - {None, Stage.UNSCORED}:
            return key
    for key in table.positions:
        codes = [code_of(cell) for cell in table.texts(key)]
        if None not in codes and 1 < len(set(codes)) < len(codes) / 2:
            return key
    return None


def _times(table: Columns, stage: str) -> dict[str, int]:
    """Find the columns that tell when each row begins and how long it lasts."""
    others = [key for key in table.positions if key != stage]
    clocks = [key for key in others if holds_clock_times(table.texts(key))]
    if clocks:
        return {name: int(key) for name, key in zip(("start", "end"), clocks, strict=False)}
    columns = {key: numbers_of(table.texts(key)) for key in others}
    rising = [
        key for key, values in columns.items() if (np.diff(values) > 0).all() and np.isfinite(values).all()
    ]
    timed = [key for key in rising if len(table.rows) > 1 and np.median(np.diff(columns[key])) > 1]
    if not timed:
        # Steps of one count epochs or seconds. Without holes, the length of the list tells which.
        return {"epoch": int(rising[0])} if rising and (np.diff(columns[rising[0]]) > 1).any() else {}
    steps_s = np.diff(columns[timed[0]])
    found = {"start": int(timed[0])}
    for key, values in columns.items():
        if key != timed[0] and np.mean(np.isclose(values[:-1], steps_s)) > 0.8:
            found["duration"] = int(key)
        elif key != timed[0] and np.mean(np.isclose(values[:-1], columns[timed[0]][1:])) > 0.8:
            found["end"] = int(key)
    return found


def _runs_by_their_ends(table: Columns, stage: str) -> ScoredFile:
    """Read Visbrain's form, in which each row gives a stage and the second at which it ends."""
    key = "1" if stage == "0" else "0"
    ends_s = table.numbers(key)
    durations_s = np.diff(ends_s, prepend=0.0)
    if not (durations_s >= 0).all():
        raise table.bad_cell(int(np.argmin(durations_s >= 0)), key, "a time after that of the line before")
    rows = map(ScoredRow, (ends_s - durations_s).tolist(), durations_s.tolist(), table.texts(stage))
    return ScoredFile(tuple(rows), coded=True)


FORMAT = Format("Table of stages", read, Turn.LIST)
