"""Tells by its content what each file is, and hands it to its reader."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Source
from analysis.readers.contents import Content
from analysis.readers.document import Document
from analysis.readers.edf.file import read_edf
from analysis.readers.edf.header import MAIN_HEADER_BYTES, looks_like_edf
from analysis.readers.formats import all_formats
from analysis.readers.tables.text import looks_like_text

_EXPORT = "Export the night as EDF or EDF+ from the recording software, and open that file."
_NAME_COLUMNS = (
    "A hypnogram needs a column of stages, events need the columns onset, duration and label, "
    "and beats need time_s or interval_ms."
)
_UNPACK = "Unpack it, and open the EDF file in it."
_SIGNATURES = {
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"BZh", b"\xfd7zXZ"): ("a compressed archive", _UNPACK),
    (b"PK\x03\x04",): (
        "a ZIP archive or an Office document",
        "If it holds an EDF file, unpack that and open it.",
    ),
    (b"%PDF",): ("a PDF document", _EXPORT),
    (b"\xd0\xcf\x11\xe0",): ("an Office document", _EXPORT),
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8"): ("a picture", _EXPORT),
    (b"MATLAB", b"\x89HDF"): ("a MATLAB or HDF5 file", _EXPORT),
    (b"GDF ",): ("a GDF recording", _EXPORT),
    (b"SR_RESEARCH",): ("an eye tracker's file, which shares only the ending with EDF", _EXPORT),
    (b"<", b"\xef\xbb\xbf<", b"\xff\xfe<"): (
        "XML or HTML of an unknown kind",
        "Export the scoring as EDF+ or as a table.",
    ),
}


@dataclass(frozen=True, eq=False)
class ReadFile:
    source: Source
    format: str
    """Empty if no reader knew it."""
    content: Content | UnusableFileError

    @property
    def name(self) -> str:
        return self.source.name


def read_files(sources: Sequence[Source]) -> list[ReadFile]:
    """Read each file, with the others at hand as its companions. A bad one holds its error."""
    return [_read(Document(source, [one for one in sources if one != source])) for source in sources]


def _read(document: Document) -> ReadFile:
    source = document.source
    try:
        return ReadFile(source, *_format_and_content(document))
    except UnusableFileError as error:
        return ReadFile(source, "", error)
    except FileNotFoundError:
        cause = "was not found. Check its name and folder."
    except OSError as error:
        cause = f"could not be read ({error.strerror}). Check that you may open it, and try again."
    return ReadFile(source, "", UnusableFileError(f"{source.name} {cause}"))


def _format_and_content(document: Document) -> tuple[str, Content]:
    source = document.source
    if source.path.exists() and not source.path.is_file():
        raise UnusableFileError(f"{source.name} is a folder or a device, not a file. Choose an EDF file.")
    if not document.beginning:
        raise UnusableFileError(f"{source.name} is empty. Copy or export it again.")
    if looks_like_edf(document.beginning[:MAIN_HEADER_BYTES]):
        return "BDF" if document.beginning[1:8] == b"BIOSEMI" else "EDF", read_edf(source)
    for one in all_formats():
        if (content := one.read(document)) is not None:
            return one.name, content
    kind, next_step = _kind_and_next_step(source.name, document.beginning)
    raise UnusableFileError(
        f"{source.name} is neither a recording nor a scoring: it seems to be {kind}. {next_step}"
    )


def _kind_and_next_step(name: str, beginning: bytes) -> tuple[str, str]:
    for signatures, answer in _SIGNATURES.items():
        if beginning.startswith(signatures):
            return answer
    if name.lower().endswith(".dat"):
        return (
            "part of a WFDB record or of a recorder's own files",
            f"Open it with its .hea file. Or: {_EXPORT}",
        )
    if looks_like_text(beginning):
        return "text without stages, events or beats", _NAME_COLUMNS
    return "damaged, or in a recorder's own format", _EXPORT
