from datetime import time

import pytest

from analysis.core.errors import ExplainedError
from analysis.model.recording import Recording
from analysis.model.typed_times import typed_time_s

NIGHT = Recording("night", 8 * 3600, start_time=time(22, 30, 20))


@pytest.mark.parametrize(
    ("text", "time_s"),
    [
        ("23:00", 1780),
        (" 11:00 PM", 1780),
        ("0:30:20", 7200),
        ("12:30:20am", 7200),
        ("22:30", 0),
        ("90,5", 90.5),
    ],
)
def test_clock_times_pass_midnight_and_bare_numbers_are_seconds(text, time_s):
    assert typed_time_s(NIGHT, text) == pytest.approx(time_s)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("late", "is no time"), ("25:00", "is no time"), ("nan", "is no time"), ("14:00", "22:30 and the end")],
)
def test_what_is_no_time_of_the_night_is_refused(text, reason):
    with pytest.raises(ExplainedError, match=reason):
        typed_time_s(NIGHT, text)
