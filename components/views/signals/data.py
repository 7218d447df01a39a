"""What the scripts of the Signals view draw, and the marks of the corrections on the timeline."""

from itertools import groupby
from typing import Any

import numpy as np

from analysis.beats import Fault, Review, doubtful, doubtful_places_s
from analysis.breathing import breathing_note
from analysis.core import wording
from analysis.core.messages import Missing
from analysis.coupling import SERIES
from analysis.model.corrections import (
    BeatCorrection,
    Correction,
    StageCorrection,
    applies,
    corrections_in_words,
    in_words,
    span_of,
    title_of,
)
from analysis.model.lane import Lane
from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.model.selection import WINDOW_S, Selection
from analysis.opening import ROLES
from analysis.signals import SERIES_LANES, Excerpt, Trace
from components.shared import ids, palette
from components.shared.packing import packed
from components.timeline import lanes as timeline

MARKS_LAYER = "corrections"


def excerpt_data(excerpt: Excerpt) -> dict[str, Any]:
    return {
        "traces": {name: _trace_data(trace) for name, trace in excerpt.traces.items()},
        "beats": _beats_data(excerpt.review, excerpt.rows) if excerpt.review and excerpt.rows else None,
        "doubtfulS": packed(excerpt.doubtful_s, "f8"),
        "minima": {"timeS": packed(excerpt.minima[:, 0], "f8"), "value": packed(excerpt.minima[:, 1], "f4")},
    }


def _trace_data(trace: Trace) -> dict[str, Any]:
    low, high = packed(trace.low, "f4"), packed(trace.high, "f4")
    return {"startS": trace.start_s, "stepS": trace.step_s, "low": low, "high": None if high == low else high}


def _beats_data(review: Review, rows: slice) -> dict[str, Any]:
    beats = review.beats
    return {
        "timeS": packed(beats.time_s[rows], "f8"),
        "interval": packed(beats.interval_ms[rows], "f4"),
        "systolic": packed(beats.systolic_mmhg[rows], "f4"),
        "systolicS": packed(review.pulses.systolic_s[rows], "f8") if review.pulses else None,
        "intervalFault": packed(beats.interval_fault[rows], "i1"),
        "systolicFault": packed(beats.pressure_fault[rows], "i1"),
        "doubtful": packed(doubtful(beats)[rows], "i1"),
        "placed": packed(review.placed[rows], "i1"),
    }


def review_data(night: Night, review: Review | Missing, next_redo: Correction | None) -> dict[str, Any]:
    """Return what holds for the whole night. In place of a review, the scripts show why there is none."""
    lines = corrections_in_words(night, lambda time_s: night.recording.clock(time_s, seconds=True))
    data = {
        "lanes": _lanes(night),
        "faults": {
            fault.value: fault.in_words for fault in Fault if fault not in (Fault.NONE, Fault.NOT_MEASURED)
        },
        "corrections": [[line, *span_of(each)] for line, each in zip(lines, night.corrections, strict=True)],
        "redo": next_redo and correction_line(night, next_redo),
        "restaged": Selection.of(
            span_of(each) for each in night.corrections if isinstance(each, StageCorrection)
        ).spans,
    }
    if isinstance(review, Missing):
        return data | {
            "reason": review.for_dashboard,
            "placesS": [],
            "removedS": [],
            "excluded": [],
            "unusable": [],
        }
    return data | {
        "hasSystolic": bool(np.isfinite(review.beats.systolic_mmhg).any()),
        "placesS": packed(doubtful_places_s(review.beats), "f8"),
        "removedS": review.removed_s.tolist(),
        "excluded": review.excluded_s,
        "unusable": review.beats.unusable_s,
        "pulseOffer": review.pulse_share
        and f"Much of the ECG is unusable. The pressure is good for {review.pulse_share:.0%} of the time.",
    }


def _lanes(night: Night) -> list[dict[str, Any]]:
    """Return every lane that a night can have, from the top. The scripts draw those that have values."""
    units = {role: channel.unit for role, channel in night.channels.items()}
    units[Role.BREATHING] = "from ECG" if breathing_note(night) else ""
    channels = [
        _lane(role.value, entry.title, entry.unit or units.get(role, ""), entry.lane)
        for role, entry in ROLES.items()
        if entry.lane
    ]
    return channels + [
        _lane(series.value, series.value.capitalize(), SERIES[series].unit, lane)
        for series, lane in SERIES_LANES.items()
    ]


def _lane(name: str, title: str, unit: str, lane: Lane) -> dict[str, Any]:
    drawn = {"weight": lane.weight, "leastSpread": lane.least_spread, "unscaled": lane.unscaled}
    return {"name": name, "title": title, "unit": unit, **drawn}


def correction_line(night: Night, correction: Correction) -> str:
    return in_words(correction, lambda time_s: night.recording.clock(time_s, seconds=True))


def correction_marks(night: Night, review: Review | Missing) -> list[dict[str, Any]]:
    """Return marks for the timeline. Corrected beats share one for every five minutes."""
    marks = [
        timeline.mark(ids.HYPNOGRAM, span, title_of(each), palette.ACCENT)
        for span, each in {
            span_of(each): each for each in night.corrections if isinstance(each, StageCorrection)
        }.items()
    ]
    excluded_s = () if isinstance(review, Missing) else review.excluded_s
    marks += [timeline.mark(ids.SYNCHROGRAM, span, "Excluded", palette.NEUTRAL) for span in excluded_s]
    times_s = sorted(
        span_of(each)[0]
        for each in night.corrections
        if isinstance(each, BeatCorrection) and applies(night, each)
    )
    for _, group in groupby(times_s, lambda time_s: time_s // WINDOW_S):
        near_s = list(group)
        label = wording.counted(len(near_s), "beat correction")
        marks.append(timeline.mark(ids.SYNCHROGRAM, (near_s[0], near_s[-1] + 1), label, palette.ACCENT))
    return marks
