"""Beats and episodes of locking as an EDF+ file of annotations, which viewers lay over the recording."""

import tempfile
from contextlib import suppress
from datetime import date, datetime, time
from operator import itemgetter
from pathlib import Path

from analysis.beats.night_beats import all_beats_of
from analysis.core.edf_writing import Annotation, write_edf
from analysis.core.errors import NoResultError
from analysis.core.messages import Advice
from analysis.model.night import Night
from analysis.synchronization.night_locking import locking_of

_UNKNOWN_DATE = date(1985, 1, 1)
"""The first date that EDF can hold, and its usual stand-in."""
_LAST_YEAR = 2084


def annotations_edf(night: Night) -> bytes:
    """Return the file. It starts when the recording does, and names no patient."""
    recording, annotations = night.recording, _annotations(night)
    day = recording.start_date or _UNKNOWN_DATE
    day = day if _UNKNOWN_DATE.year <= day.year <= _LAST_YEAR else _UNKNOWN_DATE
    start = datetime.combine(day, recording.start_time or time())
    shifted = [(onset_s + start.microsecond / 1e6, length_s, text) for onset_s, length_s, text in annotations]
    equipment = "Hypnotrace_simulated" if recording.simulated else "Hypnotrace"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "annotations.edf"
        write_edf(path, [], start.replace(microsecond=0), shifted, equipment)
        return path.read_bytes()


def _annotations(night: Night) -> list[Annotation]:
    beats = all_beats_of(night)
    kind = "Pulse" if night.uses_pulse else "Beat"
    found: list[Annotation] = [
        (time_s, None, kind if valid else f"{kind}, interval not used")
        for time_s, valid in zip(beats.time_s.tolist(), beats.interval_valid.tolist(), strict=True)
    ]
    if not found:
        raise NoResultError(
            "No beat was found, so there is nothing to annotate.", Advice.anywhere("Check the channels.")
        )
    with suppress(NoResultError):  # A night without breathing still has its beats.
        episodes = locking_of(night).episodes
        columns = (episodes.start_s, episodes.end_s, episodes.beats, episodes.breaths)
        found += [
            (start_s, end_s - start_s, f"Locked {n}:{m}")
            for start_s, end_s, n, m in zip(*(column.tolist() for column in columns), strict=True)
        ]
    return [(0.0, None, "Simulated night")] * night.recording.simulated + sorted(found, key=itemgetter(0))
