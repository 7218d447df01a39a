"""Page one: the findings, signal quality, sleep summary, hypnogram and ΔT by stage."""

from collections.abc import Callable, Sequence

import numpy as np
from reportlab.platypus import Spacer

from analysis.core import wording
from analysis.core.messages import Missing
from analysis.core.wording import MISSING
from analysis.model.recording import Recording
from analysis.model.roles import Role
from analysis.model.scoring import EventKind, Stage
from analysis.opening import ROLES
from analysis.outputs import ReportContent, findings
from analysis.sleep import EventCount, SleepSummary
from components.report import blocks
from components.report.blocks import TITLE, WIDTH, Block, text
from components.report.coupling import coupling_by_stage
from components.report.night_figure import (
    Lane,
    curve_lane,
    marks_lane,
    night_figure,
    stages_lane,
    stretches_lane,
)
from components.report.pen import Swatch, legend_by_heading, tint
from components.shared import palette
from components.shared.numbers import percent

_GAP = 18.0
_QUALITY_WIDTH, _SLEEP_WIDTH = 168.0, 168.0
_STAGES_WIDTH = WIDTH - _QUALITY_WIDTH - _SLEEP_WIDTH - 2 * _GAP
_HYPOPNEA = tint(palette.BREATHING_EVENT, 0.45)


def first_page(content: ReportContent, warnings: Sequence[str]) -> list[Block]:
    """The warnings stand above the findings, which they qualify."""
    quality = [blocks.heading("Signal quality"), blocks.facts(_quality(content), _QUALITY_WIDTH, 72)]
    sleep = [blocks.heading("Sleep"), _sleep(content.sleep)]
    found = (
        (topic, text(one.sentence, lead=one.scope and f"{one.scope}.")) for topic, one in findings(content)
    )
    return [
        text(content.name, TITLE),
        text(_recording(content.night.recording), blocks.MUTED_BODY),
        *([Spacer(0, 7), blocks.warning_box(warnings)] if warnings else []),
        blocks.heading("Findings"),
        blocks.labelled(found),
        Spacer(0, 8),
        blocks.side_by_side([quality, sleep], [_QUALITY_WIDTH, WIDTH - _QUALITY_WIDTH - _GAP], _GAP),
        *_hypnogram(content),
        *coupling_by_stage(content),
    ]


def event_lane(content: ReportContent, name: str, wanted: Callable[[EventKind], bool]) -> list[Lane]:
    """Return a lane of the scored events of some kinds, if there are any."""
    colours = {EventKind.HYPOPNEA: _HYPOPNEA, EventKind.AROUSAL: palette.AROUSAL}
    stretches = [
        ((event.start_s, event.end_s), colours.get(event.kind, palette.BREATHING_EVENT))
        for event in content.night.scoring.events
        if wanted(event.kind)
    ]
    return [stretches_lane(name, stretches)] if stretches else []


def _recording(recording: Recording) -> str:
    day = recording.start_date
    clocks = f"{recording.clock(0)} to {recording.clock(recording.duration_s)}"
    parts = [
        "Simulated recording, not a patient's" * recording.simulated,
        f"{day.day} {day:%B %Y}" if day else "",
        wording.duration(recording.duration_s),
        clocks if recording.start_time else "no start time, so clocks count from 00:00",
        recording.name,
    ]
    return " · ".join(filter(None, parts))


def _quality(content: ReportContent) -> dict[str, str]:
    night, quality = content.night, content.quality
    values = {}
    if not isinstance(quality, Missing):
        values["Usable time"] = percent(quality.usable_share, 1)
        values["Beats"] = f"{quality.beats:,}"
        for name, masked in (
            ("intervals", quality.masked_intervals),
            ("pressures", quality.masked_pressures),
        ):
            if masked is not None:
                count = quality.beats - sum(masked.values())
                values[f"Usable {name}"] = f"{count:,} ({count / quality.beats:.1%})"
    if night.recording.beat_table:
        values["Source"] = "a table of beats"
    else:
        for role in Role:
            channel = night.channels.get(role)
            values[ROLES[role].title] = f"{channel.label}, {channel.rate_hz:.4g} Hz" if channel else "none"
    return values


def _sleep(sleep: SleepSummary | Missing) -> Block:
    if isinstance(sleep, Missing):
        return text(sleep.cause, blocks.MUTED_BODY)

    def lasting(seconds: float | None) -> str:
        return MISSING if seconds is None else wording.duration(seconds)

    values = {
        "Time in bed" if sleep.lights.known else "Scored time": lasting(sleep.in_bed_s),
        "Total sleep time": lasting(sleep.sleep_s),
        "Sleep efficiency": percent(sleep.efficiency),
        "Sleep latency": lasting(sleep.latency_s),
        "REM latency": lasting(sleep.rem_latency_s),
        "Wake after sleep onset": lasting(sleep.wake_after_onset_s),
        "Apneas and hypopneas": _events(sleep.breathing_events),
        "Arousals": _events(sleep.arousals),
    }
    rows = [
        [
            stage.name,
            f"{seconds / 60:.1f}",
            percent(seconds / sleep.sleep_s if stage > Stage.W and sleep.sleep_s else None),
        ]
        for stage, seconds in sleep.stage_s.items()
    ]
    stages = blocks.table(["Stage", "Minutes", "Of sleep"], rows, [_STAGES_WIDTH - 90, 45, 45])
    return blocks.side_by_side(
        [blocks.facts(values, _SLEEP_WIDTH, 88), stages], [_SLEEP_WIDTH, _STAGES_WIDTH], _GAP
    )


def _events(count: EventCount | None) -> str:
    return "none scored" if count is None else count.in_words


def _heart_rate(content: ReportContent) -> list[Lane]:
    if isinstance(content.quality, Missing) or np.isnan(content.quality.heart_rates_per_min).all():
        return []
    return [curve_lane("Heart rate", "per min", content.quality.heart_rates_per_min)]


def _hypnogram(content: ReportContent) -> list[Block]:
    night, hypnogram = content.night, content.night.scoring.hypnogram
    stages = {} if isinstance(content.comparison, Missing) else content.comparison.stages
    periods = [
        (period.selection.spans[0], palette.STAGE_GROUP[group], group.value)
        for group, stage in stages.items()
        if (period := stage.interval_period).selection and period.rule.is_five_minutes
    ]
    bookmarks = [
        (results.selection.spans[0], palette.ACCENT, str(place))
        for place, (_, results) in enumerate(content.bookmarks, 1)
        if results.selection.spans
    ]
    unusable = night.whole if isinstance(content.quality, Missing) else content.quality.unusable
    gaps = [(span, palette.STAGE[Stage.UNSCORED]) for span in (*unusable.spans, *night.recording.gaps_s)]
    breathing = event_lane(content, "Breathing", lambda kind: kind.is_breathing)
    lanes = [
        *([marks_lane("Periods", periods)] if periods else []),
        *([stages_lane(hypnogram, night.recording.duration_s)] if hypnogram else _heart_rate(content)),
        *breathing,
        *event_lane(content, "Arousals", lambda kind: kind is EventKind.AROUSAL),
        *([stretches_lane("No beats", gaps)] if gaps else []),
        *([marks_lane("Bookmarks", bookmarks)] if bookmarks else []),
    ]
    if not lanes:
        return []
    legend = {"Apnea": Swatch(palette.BREATHING_EVENT), "Hypopnea": Swatch(_HYPOPNEA)} if breathing else {}
    return [
        blocks.heading("Hypnogram" if hypnogram else "Course of the recording"),
        legend_by_heading(WIDTH, legend),
        night_figure(night.recording, lanes),
    ]
