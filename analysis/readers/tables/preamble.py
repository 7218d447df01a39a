"""The start of a scoring, where the lines above its table give one."""

import re
from collections.abc import Sequence

from analysis.core.words import words_of
from analysis.readers.tables.clock import Stamp, stamp_of

_STAMP = re.compile(
    r"(?<![\d.:/-])(?:(?P<date>\d{1,4}[./-]\w{1,3}[./-]\d{2,4})[\s,_T]+)?"
    r"(?P<clock>\d\d?:\d\d:\d\d(?:\.\d+)?(?: ?[ap]m\b)?)",
    re.IGNORECASE,
)
_START = re.compile(r"start|begin|debut|anfang|inicio|inizio")


def stated_start(preamble: Sequence[Sequence[str]]) -> Stamp | None:
    """Take a time that is called the start, stands alone or has an end. Any other may date the export."""
    for row in preamble:
        line = " ".join(row)[:500]
        if found := list(_STAMP.finditer(line)):
            called = " ".join(words_of(line[: found[0].start()]))
            if (
                _START.search(called)
                or found[0][0] == line.strip("#* ")
                or (len(found) == 2 and found[0]["date"])
            ):
                return stamp_of(f"{found[0]['date'] or ''} {found[0]['clock']}")
    return None
