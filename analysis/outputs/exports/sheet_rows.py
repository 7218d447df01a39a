"""The rows of long sheets, written as XML. openpyxl is too slow for a night's million cells."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from xml.sax.saxutils import escape

import numpy as np
from openpyxl.utils import get_column_letter

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_END_OF_ROWS = b"</sheetData>"


def xml_safe(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def rows_xml(rows: Iterable[Sequence[object]], first_number: int) -> Iterator[bytes]:
    letters: list[str] = []
    for number, row in enumerate(rows, first_number):
        letters = letters or [get_column_letter(place + 1) for place in range(len(row))]
        cells = [_cell_xml(f"{letter}{number}", value) for letter, value in zip(letters, row, strict=True)]
        yield f'<row r="{number}">{"".join(cells)}</row>'.encode()


def with_rows(workbook: io.BytesIO, rows: Mapping[str, Iterable[bytes]]) -> bytes:
    """Return the workbook with more rows at the end of some sheets, which are named by their paths."""
    file = io.BytesIO()
    with zipfile.ZipFile(workbook) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            if name not in rows:
                new.writestr(name, old.read(name))
                continue
            before, after = old.read(name).split(_END_OF_ROWS)
            with io.BufferedWriter(new.open(name, "w"), 2**20) as sheet:
                sheet.write(before)
                sheet.writelines(rows[name])
                sheet.write(_END_OF_ROWS + after)
    return file.getvalue()


def _cell_xml(address: str, value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int):
        return f'<c r="{address}"><v>{value:d}</v></c>'
    if isinstance(value, float):
        return f'<c r="{address}"><v>{value:z.16g}</v></c>' if math.isfinite(value) else ""
    if not value:
        return ""
    # An inline string is never read as a formula.
    text = escape(xml_safe(str(value)))
    return f'<c r="{address}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
