"""Columns of times and durations, as numbers or as readings of a clock."""

from datetime import date

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.core.errors import UnusableFileError
from analysis.readers.tables.cells import is_missing
from analysis.readers.tables.clock import DAY_S, Stamp, elapsed_s, stamp_of
from analysis.readers.tables.columns import Columns

_SECONDS_PER_UNIT = {"ms": 1e-3, "msec": 1e-3, "min": 60.0, "minutes": 60.0, "h": 3600.0}
_SPREADSHEET_DAY_0 = date(1899, 12, 30)
_SPREADSHEET_DAYS = (29_000, 66_000)  # 1979 to 2080


def times_in(table: Columns, key: str) -> tuple[FloatArray, Stamp | None]:
    """Return the seconds of each row and, if they count from a clock time, that time.

    A column under the key `date` is read along with clock times.
    """
    cells = table.texts(key)
    if not holds_clock_times(cells):
        numbers = table.numbers(key)
        if np.isnan(numbers).any():
            raise table.bad_cell(int(np.isnan(numbers).argmax()), key, "a time")
        if not table.unit(key) and _are_spreadsheet_days(numbers):
            days, fraction = divmod(float(numbers[0]), 1)
            dates = (date.fromordinal(_SPREADSHEET_DAY_0.toordinal() + int(days)),) if days > 1 else ()
            times_s = np.unwrap(np.round((numbers - numbers[0]) * DAY_S, 3), period=DAY_S)
            return times_s, Stamp(round(fraction * DAY_S, 3), dates)
        return numbers * _SECONDS_PER_UNIT.get(table.unit(key), 1.0), None
    stamps = []
    for row, (day, cell) in enumerate(zip(table.texts("date"), cells, strict=True)):
        stamp = stamp_of(cell)
        if stamp is None:
            raise table.bad_cell(row, key, "a time as hh:mm:ss")
        if day and not stamp.dates:
            stamp = stamp_of(f"{day.removesuffix('T00:00:00')} {cell}") or stamp
        stamps.append(stamp)
    if all(stamp.to_the_minute for stamp in stamps) and len(set(stamps)) < len(stamps):
        raise UnusableFileError(
            f"{table.file} gives its times without seconds, as a spreadsheet does when it saves them. "
            "Use the original export, or format the column as hh:mm:ss and save it again."
        )
    return elapsed_s(stamps)


def durations_in(table: Columns, key: str) -> FloatArray:
    """Return seconds, and 0 where a row gives none."""
    cells = table.texts(key)
    if not holds_clock_times(cells):
        seconds = np.nan_to_num(table.numbers(key)) * _SECONDS_PER_UNIT.get(table.unit(key), 1.0)
    else:
        seconds = np.zeros(len(cells))
        for row, cell in enumerate(cells):
            stamp = stamp_of(f"0:{cell}" if cell.count(":") == 1 else cell)
            if stamp is None and not is_missing(cell):
                raise table.bad_cell(row, key, "a duration")
            seconds[row] = stamp.clock_s if stamp else 0.0
    if (seconds < 0).any():
        raise table.bad_cell(int(seconds.argmin()), key, "a duration")
    return seconds


def holds_clock_times(cells: list[str]) -> bool:
    return any(":" in cell or stamp_of(cell) for cell in cells[:5])


def _are_spreadsheet_days(numbers: FloatArray) -> bool:
    """Whether a spreadsheet's dates or times have lost their format, and count days."""
    if len(numbers) < 3 or np.ptp(numbers) >= 1.5 or np.ptp(numbers) == 0:
        return False
    return bool(0 <= numbers[0] < 1 or _SPREADSHEET_DAYS[0] < numbers[0] < _SPREADSHEET_DAYS[1])
