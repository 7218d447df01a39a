"""The bookmarks: each with its time, its note as typed, its signals if it shows them, and its coupling."""

import math

from reportlab.platypus import CondPageBreak

from analysis.core import wording
from analysis.core.messages import Missing
from analysis.coupling import Frames, estimates_sentence, paper_estimates
from analysis.model.night import Night
from analysis.model.scoring import Stage
from analysis.model.selection import Selection
from analysis.outputs import ReportContent, SelectionResults
from components.report import blocks
from components.report.blocks import CAPTION, LEAD, MUTED_BODY, SUBHEADING, WIDTH, Block, text
from components.report.lag_figure import LEGEND, lag_figure, reach_of
from components.report.pen import heading_with_legend
from components.report.signal_figure import signals_drawing
from components.shared.numbers import number

_FIGURE_WIDTH, _FIGURE_HEIGHT, _GAP = 230.0, 84.0, 18.0
_ROOM = 140.0
"""What a bookmark with a short note takes. With less left on the page, it begins the next."""


def bookmarks_section(content: ReportContent) -> list[Block]:
    if not content.bookmarks:
        return []
    shown = [results.coupling for _, results in content.bookmarks if isinstance(results.coupling, Frames)]
    story = [
        CondPageBreak(_ROOM + 40),
        *heading_with_legend("Bookmarks", LEGEND if shown else {}),
    ]
    reach, hypnogram = reach_of(shown), content.night.scoring.hypnogram
    epochs = {stage: hypnogram.epochs_of(stage) for stage in Stage} if hypnogram else {}
    for place, (note, results) in enumerate(content.bookmarks, 1):
        figure = results.signals
        drawing = signals_drawing(content.night.recording, figure) if figure else None
        story += [
            CondPageBreak(_ROOM + (drawing.height if drawing else 0)),
            text(f"Bookmark {place}: {_where(content.night, epochs, results.selection)}", SUBHEADING),
        ]
        story += [text(note, LEAD)] if note else []
        story += [drawing, text(figure.caption, LEAD)] if figure else []
        story += [_results(results, reach)] if results.selection.spans else []
    return story


def _where(night: Night, epochs: dict[Stage, Selection], selection: Selection) -> str:
    spans = selection.spans
    if not spans:
        return "Outside the recording"
    clocks = (night.recording.clock(time_s, seconds=True) for time_s in (spans[0][0], spans[-1][1]))
    stages = [
        stage.name
        for stage, scored in epochs.items()
        if stage is not Stage.UNSCORED and _overlap(scored, selection)
    ]
    pieces = f" in {len(spans)} pieces" * (len(spans) > 1)
    parts = [" to ".join(clocks), wording.duration(selection.duration_s) + pieces, ", ".join(stages)]
    return " · ".join(filter(None, parts))


def _overlap(one: Selection, other: Selection) -> bool:
    return Selection.of(one.spans + other.spans).duration_s < one.duration_s + other.duration_s - 1e-3


def _results(results: SelectionResults, reach: float) -> Block:
    frames, variability = results.coupling, results.variability
    values = []
    if not isinstance(variability, Missing):
        measures = [
            ("Heart rate {}/min", 60_000 / variability.mean_interval_ms, 0),
            ("RMSSD {} ms", variability.rmssd_ms, 1),
            ("systolic pressure {} mmHg", variability.mean_systolic_mmhg, 0),
            ("baroreflex sensitivity {} ms/mmHg", variability.brs_ms_per_mmhg, 1),
        ]
        known = (
            words.format(number(value, decimals))
            for words, value, decimals in measures
            if math.isfinite(value)
        )
        values = [text(", ".join(known), CAPTION)]
    if isinstance(frames, Missing):
        return blocks.side_by_side([[text(frames.cause, MUTED_BODY), *values]], [WIDTH], 0)
    sentence = f"ΔT of {frames.first.in_words} and {frames.second.in_words}. {frames.sentences[0]} "
    sentence += estimates_sentence(paper_estimates(frames))
    return blocks.side_by_side(
        [lag_figure(frames, reach, _FIGURE_WIDTH, _FIGURE_HEIGHT), [text(sentence, MUTED_BODY), *values]],
        [_FIGURE_WIDTH, WIDTH - _FIGURE_WIDTH - _GAP],
        _GAP,
    )
