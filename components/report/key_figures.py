"""The key figures of the night's summary, a column for each topic."""

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Table

from analysis.summary import NightSummary, Topic
from components.report import blocks
from components.report.blocks import BODY, FLUSH, GRID, LABEL, SMALL, WIDTH, Block, text

_GAP = 12.0
_VALUE = ParagraphStyle("figure", LABEL, alignment=2)
_SENTENCE = ParagraphStyle("sentence", SMALL, fontSize=7.4, leading=8.8)


def key_figures(summary: NightSummary) -> Block:
    count = len(summary.topics)
    width = (WIDTH + _GAP) / count - _GAP
    return blocks.side_by_side([_column(topic, width) for topic in summary.topics], [width] * count, _GAP)


def _column(topic: Topic, width: float) -> list[Block]:
    rows: list[list[Block]] = []
    style = [*FLUSH]
    lines = [(figure, figure.sentence) for figure in topic.figures]
    for figure, sentence in [*lines, *((None, missing.cause) for missing in topic.missing)]:
        style.append(("LINEABOVE", (0, len(rows)), (-1, len(rows)), 0.4, GRID))
        if figure:
            rows.append([text(figure.label, BODY), text(figure.in_words(figure.value), _VALUE)])
        last = len(rows)
        style += [("SPAN", (0, last), (-1, last)), ("BOTTOMPADDING", (0, last), (-1, last), 2.5)]
        rows.append([text(sentence, _SENTENCE), ""])
    return [blocks.heading(topic.title), Table(rows, [0.55 * width, 0.45 * width], style=style)]
