"""The pages: their head, their foot, their numbers and the outline."""

import io
from collections.abc import Sequence
from typing import Any

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Frame, PageTemplate

from analysis import __version__
from analysis.model.draft import DRAFT_LABEL
from analysis.outputs import PURPOSE, ReportContent
from components.report.blocks import INK, LINE, MARGIN, WARNING_INK, WARNING_WASH, WIDTH, Block
from components.report.fonts import BOLD, REGULAR, printable, width_of
from components.report.pen import CENTRE, RIGHT, Pen
from components.shared import palette

rl_config.useA85 = False  # Spelling the pages in ASCII is slow, and adds a quarter to their size.

_HEAD_Y: float = A4[1] - 38
_FOOT_Y, _BODY_Y = 28.0, 46.0
_RIGHT = MARGIN + WIDTH
_NAME_WIDTH, _BADGE_WIDTH, _DRAFT_WIDTH = 260.0, 52.0, 108.0
BODY_HEIGHT = _HEAD_Y - 17 - _BODY_Y


def pages(content: ReportContent, story: Sequence[Block]) -> bytes:
    def decorate(canvas: Any, document: Any) -> None:
        canvas.saveState()
        _head(Pen(canvas), content, named=document.page > 1)
        _foot(Pen(canvas), content)
        canvas.restoreState()
        canvas.doForm(f"number{document.page}")

    file = io.BytesIO()
    frame = Frame(MARGIN, _BODY_Y, WIDTH, BODY_HEIGHT, 0, 0, 0, 0)
    document = BaseDocTemplate(
        file,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPageEnd=decorate)],
        # Viewers show the title in the system's fonts, so it keeps every script.
        title=content.name.encode(errors="replace").decode(),
        subject=f"{'Simulated recording. ' * content.night.recording.simulated}{PURPOSE}",
        author="",
        creator=f"Hypnotrace {__version__}",
        lang="en",
        initialFontName=REGULAR,
    )
    document.build(list(story), canvasmaker=_NumberedCanvas)
    return file.getvalue()


class _NumberedCanvas(Canvas):  # type: ignore[misc]  # ReportLab has no types.
    def save(self) -> None:
        """Each page has left room for its number, since only now is it known how many there are."""
        count = self.getPageNumber() - 1
        for page in range(1, count + 1):
            self.beginForm(f"number{page}")
            Pen(self).write(_RIGHT, _FOOT_Y, f"Page {page} of {count}", RIGHT, size=7.5)
            self.endForm()
        super().save()


def _head(pen: Pen, content: ReportContent, named: bool) -> None:
    pen.rounded(MARGIN, _HEAD_Y - 3.2, 13, 13, 3, palette.ACCENT)
    steps = [(2.5, 6), (4.7, 6), (4.7, 0.6), (7.4, 0.6), (7.4, 3.6), (10.5, 3.6)]
    pen.line([(MARGIN + x, _HEAD_Y + y) for x, y in steps], "#ffffff", 1.1)
    pen.write(MARGIN + 18, _HEAD_Y, "Hypnotrace report", size=9.5, colour=INK, font=BOLD)
    right = _RIGHT
    if content.night.recording.simulated:
        pen.rounded(right - _BADGE_WIDTH, _HEAD_Y - 3.8, _BADGE_WIDTH, 13.5, 6.7, WARNING_WASH)
        pen.write(
            right - _BADGE_WIDTH / 2, _HEAD_Y, "Simulated", CENTRE, size=8.5, colour=WARNING_INK, font=BOLD
        )
        right -= _BADGE_WIDTH + 8
    if content.night.draft:
        pen.rounded(right - _DRAFT_WIDTH, _HEAD_Y - 3.8, _DRAFT_WIDTH, 13.5, 6.7, WARNING_WASH)
        label = f"{DRAFT_LABEL}, by a model"
        pen.write(right - _DRAFT_WIDTH / 2, _HEAD_Y, label, CENTRE, size=8.5, colour=WARNING_INK, font=BOLD)
        right -= _DRAFT_WIDTH + 8
    if named:
        pen.write(right, _HEAD_Y, _shortened(content.name), RIGHT, size=9, colour=INK)
    pen.line([(MARGIN, _HEAD_Y - 9), (_RIGHT, _HEAD_Y - 9)], LINE, 0.6)


def _foot(pen: Pen, content: ReportContent) -> None:
    made = content.made
    pen.line([(MARGIN, _FOOT_Y + 11), (_RIGHT, _FOOT_Y + 11)], LINE, 0.6)
    pen.write(MARGIN, _FOOT_Y, PURPOSE, size=7.5)
    pen.write(
        _RIGHT - 62, _FOOT_Y, f"Version {__version__} · made {made.day} {made:%B %Y, %H:%M}", RIGHT, size=7.5
    )


def _shortened(name: str) -> str:
    """Page one has the name in full."""
    whole = short = " ".join(printable(name).split())
    while width_of(short, 9) > _NAME_WIDTH:
        short = short[: len(short) * 19 // 20]
    return short if short == whole else f"{short}…"
