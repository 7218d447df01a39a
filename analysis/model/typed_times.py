"""A place in a recording, as a user types it."""

import re

from analysis.core.errors import ExplainedError
from analysis.core.wording import DAY_S
from analysis.model.recording import Recording

_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))? ?([ap]m)?", re.ASCII)
_SECONDS = re.compile(r"\d{1,9}([.,]\d+)?", re.ASCII)
_SLACK_S = 60.0
"""A clock time is typed to the minute, so it may lie this far outside the recording."""


def typed_time_s(recording: Recording, text: str, after_s: float = 0.0) -> float:
    """Return the time of "23:10", "11:10 pm" or "5400", which is in seconds from the start.

    In a recording of several days, a clock time is the first from `after_s` on.
    """
    typed = text.strip().lower()
    if _SECONDS.fullmatch(typed):
        time_s = float(typed.replace(",", "."))
    elif (clock := _CLOCK.fullmatch(typed)) and int(clock[1]) <= (12 if clock[4] else 24):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        clock_s, earliest_s = 3600 * hour + 60 * int(clock[2]) + int(clock[3] or 0), after_s - _SLACK_S
        time_s = earliest_s + (clock_s - recording.clock_start_s - earliest_s) % DAY_S
    else:
        raise ExplainedError(
            f'"{text}" is no time. Give a clock time such as 23:10, or seconds from the start.'
        )
    if time_s > recording.duration_s + _SLACK_S:
        raise ExplainedError(
            f'"{text}" is not between {recording.clock(after_s)} and the end of the recording at '
            f"{recording.clock(recording.duration_s)}. Give a time within that."
        )
    return min(max(time_s, 0.0), recording.duration_s)
