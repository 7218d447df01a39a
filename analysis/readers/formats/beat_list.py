"""Beats without a header: one interval or time on each line, or a time and an interval."""

import numpy as np

from analysis.readers.beat_columns import beat_rows_of, in_ms, typical
from analysis.readers.beat_rows import is_heartbeat
from analysis.readers.contents import BeatRows
from analysis.readers.document import Document, Format, Turn
from analysis.readers.scoring.codings import code_of
from analysis.readers.tables.cells import number_of, numbers_of
from analysis.readers.tables.columns import LONGEST_PREAMBLE, Columns, headless_columns
from analysis.readers.tables.sheets import Sheet


def read(document: Document) -> BeatRows | None:
    for sheet in document.sheets:
        if table := _numbers(sheet, ["interval"]):
            return _single(table)
        if (table := _numbers(sheet, ["time", "interval"])) and _agree(table):
            return beat_rows_of(table)
    return None


def _numbers(sheet: Sheet, keys: list[str]) -> Columns | None:
    """Return the table that has these columns of numbers, unless the last holds the numbers of stages."""
    for top, row in enumerate(sheet.rows[:LONGEST_PREAMBLE]):
        if len(row) == len(keys) and all(np.isfinite(number_of(cell)) for cell in row):
            table = headless_columns(sheet, top, keys)
            cells = table.texts(keys[-1])[:1000]
            fits = (
                all(len(row) <= len(keys) for row in table.rows)
                and np.isfinite(numbers_of(cells)).mean() > 0.5
            )
            return table if fits and np.mean([code_of(cell) is not None for cell in cells]) <= 0.9 else None
    return None


def _single(table: Columns) -> BeatRows:
    values = table.numbers("interval")
    if len(values) > 10 and (np.diff(values) > 0).all():
        warning = "The numbers only rise, so they were read as the times of the beats."
        return BeatRows(time_s=values / (1000 if typical(np.diff(values)) > 10 else 1), warnings=(warning,))
    return BeatRows(interval_ms=in_ms(values))


def _agree(table: Columns) -> bool:
    step_ms = 1000 * np.diff(numbers_of(table.texts("time")))
    interval_ms = in_ms(numbers_of(table.texts("interval")))
    return is_heartbeat(interval_ms) and abs(typical(step_ms) / typical(interval_ms) - 1) < 0.1


FORMAT = Format("List of beats", read, Turn.LIST)
