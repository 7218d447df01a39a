"""The files beside one on disk that are read along with it. Uploads have no such neighbours."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Source
from analysis.readers.tables.text import read_text
from analysis.readers.wfdb_header import header_of

_COMPANION_ENDINGS = {".tsv": ".json", ".st": ".hea", ".dat": ".hea"}


def with_companions(paths: Iterable[Path]) -> list[Source]:
    """Return the files in their order, followed by their legends, headers and signal files."""
    given = list(paths)
    found = given + [one for path in given for one in _beside(path)]
    found += [
        one
        for path in found
        if path.suffix.lower() == ".hea" and _is_record(path, given)
        for one in _signal_files(path)
    ]
    distinct: dict[Path, Path] = {}
    for path in found:
        distinct.setdefault(path.resolve(), path)
    return [Source.at(path) for path in distinct.values()]


def _beside(path: Path) -> list[Path]:
    ending = _COMPANION_ENDINGS.get(path.suffix.lower())
    names = [path.with_suffix(ending), path.with_suffix(ending.upper())] if ending else []
    return [one for one in names if one.is_file()][:1]


def _is_record(header: Path, given: list[Path]) -> bool:
    """A header that was only found beside the stages lends them its rate, and brings no signals."""
    return header in given or any(path.suffix.lower() == ".dat" and header in _beside(path) for path in given)


def _signal_files(path: Path) -> list[Path]:
    """Look the names up among the folder's files, so that a header cannot point outside it."""
    with suppress(OSError, UnusableFileError):
        if path.is_file() and (header := header_of(read_text(Source.at(path)))):
            return sorted(one for one in path.parent.iterdir() if one.name in header.files)
    return []
