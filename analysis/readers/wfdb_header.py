"""The header of a WFDB record, as far as it ties the record's files together."""

import math
import re
from dataclasses import dataclass

from analysis.readers.tables.cells import number_of
from analysis.readers.tables.clock import Stamp, dates_of, stamp_of

_DEFAULT_RATE_HZ = 250.0
_RECORD_LINE = re.compile(r"[^\s/]+(?P<segments>/\d+)?\s+(?P<signals>\d{1,4})(?:\s+(?P<rest>.*))?")


@dataclass(frozen=True)
class WfdbHeader:
    lines: tuple[str, ...]
    """Without the comments, which describe the patient."""
    files: tuple[str, ...]
    """The file of each signal."""
    rate_hz: float
    start: Stamp | None
    has_segments: bool


def header_of(text: str) -> WfdbHeader | None:
    lines = [line.strip() for line in text.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    record = _RECORD_LINE.fullmatch(lines[0]) if lines else None
    if record is None:
        return None
    fields = str(record["rest"] or "").split()
    rate, _samples, clock, day = [*fields, "", "", "", ""][:4]
    rate_hz = number_of(rate.partition("/")[0]) if rate else _DEFAULT_RATE_HZ
    if math.isnan(rate_hz) or rate_hz <= 0:
        return None
    start = stamp_of(clock)
    lines = lines[: 1 + int(record["signals"])]
    return WfdbHeader(
        lines=tuple(lines),
        files=tuple(line.split()[0] for line in lines[1:]),
        rate_hz=rate_hz,
        start=start and Stamp(start.clock_s, dates_of(day)[:1]),
        has_segments=bool(record["segments"]),
    )
