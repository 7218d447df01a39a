"""The tables of an HTML page. Reports come as such, and so does many a file that is called `.xls`."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from analysis.readers.tables.text import SNIFFED_BYTES, over_limit
from analysis.readers.tables.workbook import MOST_CELLS

_OPENING = re.compile(
    r"\s*(?:<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(?:!doctype html|html|head|body|meta|table)\b", re.I | re.S
)
_WIDEST_SPAN = 64


def looks_like_html(text: str) -> bool:
    beginning = text[: 16 * SNIFFED_BYTES].lstrip().lower()
    is_fragment = (
        beginning.startswith("<") and "<table" in beginning and "<tr" in beginning and "<td" in beginning
    )
    return is_fragment or bool(_OPENING.match(beginning[:SNIFFED_BYTES]))


def html_tables(name: str, text: str) -> list[list[list[str]]]:
    """Return the rows of each table. Closing tags may be missing, as HTML allows."""
    parser = _Tables(name)
    parser.feed(re.sub(r"<!\[[^>]{0,200}>", "", text))  # Word's conditions, which the parser refuses
    parser.close()
    return [[[" ".join(cell.split()) for cell in row] for row in table.rows] for table in parser.tables]


@dataclass
class _Table:
    rows: list[list[str]] = field(default_factory=list)
    open_cell: int | None = None


class _Tables(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._name, self._cells = name, 0
        self._open: list[_Table] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._cells > MOST_CELLS:
            raise over_limit(self._name, f"{MOST_CELLS:,} cells")
        self._cells += 1
        if tag == "table":
            self.tables.append(_Table())
            self._open.append(self.tables[-1])
        if not self._open:
            return
        table = self._open[-1]
        if tag == "tr" or (tag in ("td", "th") and not table.rows):
            table.rows.append([])
            table.open_cell = None
        if tag in ("td", "th"):
            stated = dict(attrs).get("colspan") or ""
            span = min(int(stated), _WIDEST_SPAN) if re.fullmatch(r"[1-9][0-9]{0,3}", stated) else 1
            table.open_cell = len(table.rows[-1])
            table.rows[-1] += [""] * span
            self._cells += span - 1
        elif tag in ("br", "p"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag == "table":
            self._open.pop()
        elif self._open and tag in ("td", "th", "tr"):
            self._open[-1].open_cell = None

    def handle_data(self, data: str) -> None:
        if self._open and (cell := self._open[-1].open_cell) is not None:
            row = self._open[-1].rows[-1]
            row[cell] = (row[cell] + data)[:10_000]
