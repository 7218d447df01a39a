"""Why a result is missing, for a reader who has the paper and no dashboard."""

import re

_NEXT_STEP = re.compile(
    r"(?:\. (?:Add|Check|Choose|Open|Restore|Select|The spectral settings|To take|If [^.,]*, choose)"
    r"|: (?:pick|select)) [^\"]*$"
)


def cause_of(reason: str) -> str:
    """Return the reason without its closing advice on which control to use."""
    return _NEXT_STEP.sub(".", reason)
