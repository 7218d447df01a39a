"""A table as CSV that scripts and spreadsheets read alike."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.core.table import Table

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
# Semicolons and tabs separate cells in the spreadsheets of many countries.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_PADDING = b"\xff"
"""A byte that UTF-8 never uses."""
_ROWS_AT_ONCE = 8192


def csv_text(table: Table) -> str:
    return csv_bytes(table).decode()


def csv_bytes(table: Table) -> bytes:
    """Return the table in UTF-8, with a header row. A missing value is an empty cell, a boolean 1 or 0."""
    names, columns = list(map(_text, table.columns)), list(map(_spelled, table.columns.values()))
    if len({len(positions) for _, positions in columns}) > 1:
        raise ValueError(f"The columns of {table.name} differ in length.")
    if not columns:
        return b"\n"
    if len(columns) == 1:  # A lone empty cell is quoted, since readers skip a blank line.
        columns = [([cell or '""' for cell in cells], positions) for cells, positions in columns]
    ends = [b","] * (len(columns) - 1) + [b"\n"]
    padded = [(_padded(cells, end), positions) for (cells, positions), end in zip(columns, ends, strict=True)]
    pieces = [(",".join(names) or '""').encode(errors="replace") + b"\n"]
    for first in range(0, len(columns[0][1]), _ROWS_AT_ONCE):
        rows = np.hstack([cells.take(positions[first:][:_ROWS_AT_ONCE], 0) for cells, positions in padded])
        pieces.append(rows.tobytes().translate(None, _PADDING))
    return b"".join(pieces)


def _spelled(values: NDArray[Any] | Sequence[Any]) -> tuple[list[str], NDArray[np.intp]]:
    """Return the text of each distinct value, and which stands in each row. Long columns repeat a few."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biufU":
        if values.dtype.kind == "U" and len(values) and (values == values[0]).all():
            return [_cell(values[0])], np.zeros(len(values), np.intp)
        distinct, positions = np.unique(values, return_inverse=True)
        spelled = _numbers(distinct) if values.dtype.kind == "f" else list(map(_cell, distinct.tolist()))
        return spelled, positions
    items = values.tolist() if isinstance(values, np.ndarray) else values
    places = {item: place for place, item in enumerate(set(items))}
    return list(map(_cell, places)), np.fromiter(map(places.__getitem__, items), np.intp, len(items))


def _padded(cells: list[str], end: bytes) -> NDArray[np.uint8]:
    """Return a row of bytes for each cell. All are equally long, and close with `end`."""
    text = "".join(cells)
    encoded = cells if text.isascii() else [cell.encode(errors="replace") for cell in cells]
    lengths = np.fromiter(map(len, encoded), np.intp, len(cells))
    rows = np.full((len(cells), lengths.max(initial=0) + 1), ord(_PADDING), np.uint8)
    rows[np.arange(rows.shape[1]) < lengths[:, None]] = np.frombuffer(text.encode(errors="replace"), np.uint8)
    rows[:, -1] = ord(end)
    return rows


def _cell(value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return _numbers(np.array([value]))[0]
    if isinstance(value, int):
        return str(int(value))
    return "" if value is None else _text(str(value))


def _numbers(values: NDArray[Any]) -> list[str]:
    # Ten digits keep a beat's time to 10 µs through a whole day. Adding 0 turns −0 into 0.
    finite = np.where(np.isfinite(values), values + 0.0, np.nan).tolist()
    return ("%.10g," * len(finite) % tuple(finite)).replace("nan", "").split(",")[:-1]


def _text(text: str) -> str:
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
