"""Beats and episodes of locking as an EDF+ file of annotations, which viewers lay over the recording."""

import tempfile
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path

import pyedflib

from analysis.beats.night_beats import all_beats_of
from analysis.core.errors import NoResultError
from analysis.core.messages import Advice
from analysis.model.night import Night
from analysis.synchronization.night_locking import locking_of

_UNKNOWN_DATE = date(1985, 1, 1)
"""The first date that EDF can hold, and its usual stand-in."""
_LAST_YEAR = 2084
_NO_DURATION = -1.0


def annotations_edf(night: Night) -> bytes:
    """Return the file. It starts when the recording does, and names no patient."""
    recording, annotations = night.recording, _annotations(night)
    day = recording.start_date or _UNKNOWN_DATE
    day = day if _UNKNOWN_DATE.year <= day.year <= _LAST_YEAR else _UNKNOWN_DATE
    start = datetime.combine(day, recording.start_time or time())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "annotations.edf"
        # Beside signals, pyedflib keeps one annotation for each data record and drops the rest in silence.
        # Without signals it adds a record for each annotation.
        with pyedflib.EdfWriter(str(path), 0, pyedflib.FILETYPE_EDFPLUS) as writer:
            # It also misplaces a start between two seconds, so the fraction goes into the onsets.
            writer.setStartdatetime(start.replace(microsecond=0))
            writer.setEquipment("Hypnotrace_simulated" if recording.simulated else "Hypnotrace")
            for onset_s, duration_s, text in annotations:
                if writer.writeAnnotation(onset_s + start.microsecond / 1e6, duration_s, text) < 0:
                    raise OSError(f"The annotation at {onset_s:.2f} s was not accepted")
        return path.read_bytes()


def _annotations(night: Night) -> list[tuple[float, float, str]]:
    """Return onset, duration and text. pyedflib cuts a text after 40 bytes."""
    beats = all_beats_of(night)
    kind = "Pulse" if night.uses_pulse else "Beat"
    found = [
        (time_s, _NO_DURATION, kind if valid else f"{kind}, interval not used")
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
    return [(0.0, _NO_DURATION, "Simulated night")] * night.recording.simulated + sorted(found)
