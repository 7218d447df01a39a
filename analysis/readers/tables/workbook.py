"""The cells of an XLSX workbook, as the text that a CSV file would hold."""

import io
import warnings
import zipfile
from datetime import date, time, timedelta

from analysis.core.errors import ExplainedError, UnusableFileError
from analysis.model.recording import Source
from analysis.readers.tables.text import MOST_ROWS, over_limit
from analysis.readers.tables.xml_tree import check_xml

MOST_UNPACKED_BYTES = 128 * 2**20
MOST_CELLS = 5_000_000
_MOST_PARTS = 2_000


def looks_like_workbook(beginning: bytes) -> bool:
    return beginning.startswith(b"PK\x03\x04")


def workbook_rows(source: Source) -> list[tuple[str, list[list[str]]]]:
    """Return the title and the rows of each sheet. A ZIP archive that is no workbook has no sheets."""
    try:
        return _rows(source) if _is_workbook_within_limits(source) else []
    except (ExplainedError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook fails in zipfile, zlib, the parser or openpyxl.
        raise UnusableFileError(
            f"{source.name} is a damaged workbook or archive. Save it again, as XLSX or CSV."
        ) from error


def _is_workbook_within_limits(source: Source) -> bool:
    with zipfile.ZipFile(source.path) as archive:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            return False
        # zipfile never unpacks more of a part than the size that it states.
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
            raise over_limit(source.name, f"{MOST_UNPACKED_BYTES // 2**20} MB when unpacked")
        for part in parts:
            if part.filename.endswith((".xml", ".rels")):
                with archive.open(part) as file:
                    check_xml(source.name, file, most_elements=2 * MOST_CELLS)
    return True


def _rows(source: Source) -> list[tuple[str, list[list[str]]]]:
    import openpyxl

    sheets, row_count, cell_count = [], 0, 0
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        # From memory, since openpyxl judges a path by its ending.
        book = openpyxl.load_workbook(io.BytesIO(source.path.read_bytes()), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Exporters misstate them.
            rows = []
            for values in sheet.iter_rows(values_only=True):
                row_count, cell_count = row_count + bool(values), cell_count + len(values) + 1
                if row_count > MOST_ROWS or cell_count > MOST_CELLS:
                    raise over_limit(source.name, f"{MOST_ROWS:,} rows or {MOST_CELLS:,} cells")
                rows.append([_text(value) for value in values])
            sheets.append((sheet.title, rows))
    return sheets


def _text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else str(value)
