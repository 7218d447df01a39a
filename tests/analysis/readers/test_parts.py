import numpy as np
import pytest

from analysis.core.errors import UnusableFileError
from tests.analysis.readers.edf.edf_files import edf_bytes, ramp, signal
from tests.analysis.readers.lab_files import opened, recording, stages_of


def part(stage, **fields):
    return recording(
        60, {0: f"+0\x1560\x14Sleep stage {stage}\x14\0+5\x153\x14Arousal\x14\0".encode()}, **fields
    )


@pytest.mark.parametrize("dates", [("14.03.24", "15.03.24"), ("01.01.85", "01.01.85")])
def test_parts_are_joined_across_midnight_and_the_break_stays_a_gap(tmp_path, dates):
    night = opened(
        tmp_path, {"b.edf": part("R", date=dates[1], time="00.00.30"), "a.edf": part("W", date=dates[0])}
    )
    joined, own = night.recording, np.arange(600)
    assert (joined.name, joined.duration_s, joined.gaps_s) == ("a.edf", 150, ((60, 90),))
    whole = np.concatenate([own, np.full(300, np.nan), own])
    for start_s, end_s in [(0, 150), (55, 95), (70, 80), (100, 999), (-5, 1)]:
        expected = whole[max(10 * start_s, 0) : 10 * end_s]
        np.testing.assert_array_equal(joined.channels[0].read(start_s, end_s).samples, expected)
    assert stages_of(night) == ["W", "W", "?", "REM", "REM"]
    assert [event.start_s for event in night.scoring.events] == [5, 95]


def test_a_channel_that_one_part_lacks_is_empty_there(tmp_path):
    second = edf_bytes(ramp(60), signal("Extra", np.ones((60, 2))), date="15.03.24", time="00.00.00")
    night = opened(tmp_path, {"a.edf": part("W"), "b.edf": second})
    np.testing.assert_array_equal(night.recording.channels[1].read(59, 61).samples, [np.nan, np.nan, 1, 1])
    assert night.recording.gaps_s == () and '"Extra"' in night.warnings[1].for_command


@pytest.mark.parametrize(
    ("fields", "words"), [({"time": "23.59.30"}, "overlaps"), ({"date": "15.03.24"}, "6 h")]
)
def test_recordings_that_are_not_parts_of_one_night_are_refused(tmp_path, fields, words):
    with pytest.raises(UnusableFileError, match=rf"^b\.edf .*{words}"):
        opened(tmp_path, {"a.edf": part("W"), "b.edf": part("W", **fields)})
