"""Dates and clock times in any spelling, and the seconds between them."""

import contextlib
import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.core.words import words_of

DAY_S = 86_400

_CLOCK = re.compile(
    r"(?:(?P<date>.{5,40}?)[\s,_T]+)??(?P<h>\d{1,3})"
    r"(?::(?P<only_m>\d\d)|[:.](?P<m>\d\d?)[:.](?P<s>\d\d?)(?:[.,:](?P<fraction>\d{1,9}))?)"
    r"\s*(?:(?P<half>[ap])\.? ?m\.?|uhr)?\s*(?:z|utc|[+-]\d\d:?\d\d)?",
    re.IGNORECASE | re.ASCII,
)
_WITH_LETTERS = re.compile(r"(\d) ?h ?(\d\d) ?(?:m|mn|min) ?(\d\d) ?s$")  # 23h50m00s
_MINUTES = re.compile(r"(\d{1,3}):([0-5]\d[.,]\d{1,9})")
_DATE = re.compile(r"\d{1,4}([./-])\w{1,3}\1\d{2,4}")
_MONTHS = (
    *("jan", "feb|fev", "mar|mrz", "apr|avr", "may|mai", "jun|juin"),
    *("jul|juil", "aug|aou", "sep", "oct|okt", "nov", "dec|dez"),
)


@dataclass(frozen=True)
class Stamp:
    clock_s: float
    """Since midnight."""
    dates: tuple[date, ...] = ()
    """What the date may mean: `03/04/2024` has two readings, the one with the day first coming first."""
    to_the_minute: bool = False
    cycle_s: int = DAY_S
    """After how long the clock repeats: half a day without AM and PM, and an hour without the hours."""

    @property
    def time(self) -> time:
        seconds, microseconds = divmod(round(self.clock_s * 1e6) % (DAY_S * 10**6), 10**6)
        return time(seconds // 3600, seconds // 60 % 60, seconds % 60, microseconds)

    def later(self, seconds: float) -> "Stamp":
        days, clock_s = divmod(self.clock_s + seconds, DAY_S)
        dates = tuple(day + timedelta(days) for day in self.dates) if abs(days) < 1000 else ()
        return Stamp(clock_s, dates, cycle_s=self.cycle_s)


def stamp_at(day: date | None, clock: time | None) -> Stamp | None:
    if clock is None:
        return None
    clock_s = 3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6
    return Stamp(clock_s, (day,) if day else ())


def stamp_of(text: str) -> Stamp | None:
    """Read a clock time with or without a date in front. A time zone is ignored, as EDF has none."""
    text = text.replace("\u202f", " ").replace("\u00a0", " ").strip()
    match = _CLOCK.fullmatch(_WITH_LETTERS.sub(r"\1:\2:\3", text)) if len(text) < 80 else None
    if match is None:
        return None
    hours, minutes, seconds = int(match["h"]), int(match["m"] or match["only_m"]), int(match["s"] or 0)
    if minutes > 59 or seconds > 60 or (match["date"] and not re.search(r"\d|^[xX./-]+$", match["date"])):
        return None
    if match["half"] and hours <= 12:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    clock_s = 3600 * hours + 60 * minutes + seconds + float(f"0.{match['fraction'] or 0}")
    return Stamp(clock_s, dates_of(match["date"] or ""), to_the_minute=match["s"] is None)


def minutes_and_seconds(text: str) -> float | None:
    """Return the seconds of `58:30.0`, as Excel and WFDB write a time without its hours."""
    match = _MINUTES.fullmatch(text)
    return 60 * int(match[1]) + float(match[2].replace(",", ".")) if match else None


def date_alone(text: str) -> Stamp | None:
    """Return midnight of that day, which spreadsheets write without its time."""
    dates = dates_of(text) if _DATE.fullmatch(text) else ()
    return Stamp(0.0, dates) if dates else None


@functools.lru_cache(maxsize=256)
def dates_of(text: str) -> tuple[date, ...]:
    """Return the dates that the text may mean. An anonymised one, such as `00.00.00`, means none."""
    words = words_of(text[:80])
    numbers = re.findall(r"[0-9]+", text[:80])
    month = next(
        (n for n, name in enumerate(_MONTHS, 1) if any(re.match(name, word) for word in words[::-1])), 0
    )
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if month and len(numbers) == 2:
        numbers.insert(1, str(month))
    if len(numbers) != 3:
        return ()
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        readings = [(first, second, third)]
    else:
        year = third if third > 99 else third + (1900 if third >= 85 else 2000)
        readings = [(year, second, first)] + [(year, first, second)] * (not month and "." not in text)
    dates = []
    for year, month, day in readings:
        with contextlib.suppress(ValueError, OverflowError):
            dates += [date(year, month, day)] if 1800 < year < 3000 else []
    return tuple(dict.fromkeys(dates))


def elapsed_s(stamps: Sequence[Stamp]) -> tuple[FloatArray, Stamp]:
    """Return the seconds from the first stamp to each, and that stamp with the dates that still fit."""
    clock_s = np.array([stamp.clock_s for stamp in stamps]) - stamps[0].clock_s
    if not all(stamp.dates for stamp in stamps):
        return np.unwrap(clock_s, period=DAY_S), stamps[0]
    # Only the right order of day and month makes the date move by one day at midnight.
    days = [np.array([stamp.dates[reading].toordinal() for stamp in stamps]) for reading in (0, -1)]
    closest = [one for one in days if np.ptp(one) == min(map(np.ptp, days))]
    start = Stamp(stamps[0].clock_s, tuple(dict.fromkeys(date.fromordinal(one[0]) for one in closest)))
    if np.ptp(closest[0]) == 0:  # Some exports repeat the evening's date all night.
        return np.unwrap(clock_s, period=DAY_S), start
    return clock_s + DAY_S * (closest[0] - closest[0][0]), start


def nearest_s(seconds: float, cycle_s: int = DAY_S) -> float:
    """Return a difference of clock times as the shorter way round the clock."""
    return (seconds + cycle_s / 2) % cycle_s - cycle_s / 2
