"""Text files, in whatever encoding they were saved."""

import codecs

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Source

MOST_TEXT_BYTES = 64 * 2**20
MOST_ROWS = 1_000_000
SNIFFED_BYTES = 4096

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL_BYTES = frozenset(range(0x20)) - frozenset(b"\t\n\r\f\x1a")


def looks_like_text(beginning: bytes) -> bool:
    return bool(_wide_encoding(beginning)) or _CONTROL_BYTES.isdisjoint(beginning.rstrip(b"\0") or b"\0")


def read_text(source: Source) -> str:
    """Decode by byte order mark, else as UTF-8, else as Windows-1252. Lines end in a line feed."""
    if source.path.stat().st_size > MOST_TEXT_BYTES:
        raise over_limit(source.name, f"{MOST_TEXT_BYTES // 2**20} MB of text")
    raw = source.path.read_bytes()
    if encoding := _wide_encoding(raw[:SNIFFED_BYTES]):
        text = raw.decode(encoding, errors="replace")
    else:
        try:
            text = raw.decode()
        except UnicodeDecodeError:
            text = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\u00a0", " ")
    if text.count("\n") > MOST_ROWS:
        raise over_limit(source.name, f"{MOST_ROWS:,} rows")
    return text.rstrip("\0\x1a")


def over_limit(name: str, limit: str) -> UnusableFileError:
    return UnusableFileError(
        f"{name} holds more than the limit of {limit}. Export one night, with only its scoring or its beats."
    )


def _wide_encoding(beginning: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if beginning.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every second byte of Latin text.
    even, odd = beginning[::2], beginning[1::2]
    for letters, zeros, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if zeros.count(0) > 0.9 * len(zeros) and _CONTROL_BYTES.isdisjoint(letters):
            return encoding
    return None
