"""Where in the night a figure is best seen, and what it rests on."""

from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.model.selection import Selection, Span


def around(night: Night, time_s: float, before_s: float, after_s: float) -> tuple[Span, ...]:
    return Selection.of([(time_s - before_s, time_s + after_s)]).within(0, night.recording.duration_s).spans


def longest(selection: Selection) -> Span:
    return max(selection.spans, key=lambda span: span[1] - span[0])


def stages_basis(night: Night) -> str:
    return "draft" if night.draft else "scored"


def beats_basis(night: Night) -> str:
    return "ECG" if Role.ECG in night.channels or night.recording.beat_table else "pulse"
