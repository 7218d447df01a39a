"""A file as readers look at it. Each view is made once, when the first of them asks for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from xml.etree.ElementTree import Element

from analysis.model.recording import Source
from analysis.readers.contents import Content
from analysis.readers.tables.sheets import Sheet, read_sheets, sheet_of_text
from analysis.readers.tables.text import SNIFFED_BYTES, looks_like_text, read_text
from analysis.readers.tables.xml_tree import parse_xml


@dataclass(frozen=True, eq=False)
class Document:
    source: Source
    others: Sequence[Source] = ()
    """The files that came with it."""

    @property
    def name(self) -> str:
        return self.source.name

    def is_named(self, *endings: str) -> bool:
        return self.name.lower().endswith(endings)

    def companions(self, ending: str) -> list["Document"]:
        """Return the other files with this ending, that of the same name first."""
        stem = self.name.lower().rpartition(".")[0]
        found = [Document(one, [self.source, *self.others]) for one in reversed(self.others)]
        found = [one for one in found if one.is_named(ending) and one.source.path.is_file()]
        return sorted(found, key=lambda one: one.name.lower() != stem + ending)

    @cached_property
    def beginning(self) -> bytes:
        with self.source.path.open("rb") as file:
            return file.read(SNIFFED_BYTES)

    @cached_property
    def text(self) -> str:
        """Empty for a file that is not text."""
        return read_text(self.source) if looks_like_text(self.beginning) else ""

    @cached_property
    def root(self) -> Element:
        """An element without a tag for a file that is not XML."""
        return parse_xml(self.name, self.text) if self._first_letter == "<" else Element("")

    @cached_property
    def sheets(self) -> list[Sheet]:
        if not self.text:
            return read_sheets(self.source)
        return [] if self._first_letter in "<{" else [sheet_of_text(self.name, self.text)]

    def opens_with(self, words: str) -> bool:
        """Whether one of the first rows begins with these words. A title may stand above it."""
        rows = (row for sheet in self.sheets[:1] for row in sheet.rows[:8])
        return any(" ".join(row).strip().casefold().startswith(words.casefold()) for row in rows)

    @property
    def _first_letter(self) -> str:
        return self.text[:SNIFFED_BYTES].lstrip()[:1]


class Turn(IntEnum):
    """Formats are tried from the most to the least distinctive."""

    BINARY = 0
    VENDOR = 1
    TABLE = 2
    LIST = 3


@dataclass(frozen=True)
class Format:
    name: str
    read: Callable[[Document], Content | None]
    """Returns None for a file of another format, and raises for a broken one of its own."""
    turn: Turn = Turn.VENDOR
