"""Where the time axis of a scoring file lies on that of the recording."""

from dataclasses import dataclass
from datetime import date

from analysis.readers.contents import ScoredFile
from analysis.readers.tables.clock import DAY_S, Stamp, nearest_s

_ANONYMISED = date(1985, 1, 1)


@dataclass(frozen=True)
class Alignment:
    offset_s: float
    """From the start of the recording to that of the scoring."""
    how: str
    by_clock: bool = False
    warning: str = ""


def align(name: str, scored: ScoredFile, start: Stamp | None, duration_s: float) -> Alignment:
    """Place a scoring on a recording that begins at `start`."""
    if scored.start is None:
        return Alignment(0.0, "assumed to start with the recording" if scored.untimed else "by its own times")
    if start is None:
        warning = f"The recording has no clock time, so {name} was taken to start with it."
        return Alignment(0.0, "assumed to start with the recording", True, warning)
    first_s = min((row.start_s for row in scored.rows), default=0.0)
    last_s = max((row.start_s + row.duration_s for row in scored.rows), default=0.0)

    def overlap_s(offset_s: float) -> float:
        return round(min(offset_s + last_s, duration_s) - max(offset_s + first_s, 0.0), 3)

    apart_s = round(scored.start.clock_s - start.clock_s, 6)
    days = [(own - other).days for own in _real(scored.start.dates) for other in _real(start.dates)]
    dated_s = [apart_s + DAY_S * count for count in days if overlap_s(apart_s + DAY_S * count) >= 0]
    if dated_s:
        return Alignment(min(dated_s, key=abs), "by date and clock time", True)
    # The day that brings the scoring nearest to the start wins, unless another lays more of it on the night.
    offset_s = round(max((nearest_s(apart_s) + DAY_S * day for day in (0, 1, -1)), key=overlap_s), 6)
    warning = ""
    if days:
        warning = (
            f"{name} bears another date than the recording, and was aligned by clock time alone. "
            "Check that both are of the same night."
        )
    elif scored.start.dates and start.dates:
        warning = f"A date is anonymised, so {name} was aligned by clock time alone."
    return Alignment(offset_s, "by clock time", True, warning)


def _real(dates: tuple[date, ...]) -> list[date]:
    return [one for one in dates if one != _ANONYMISED]
