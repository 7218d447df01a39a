"""A bookmarked stretch of signals, with its scored events."""

import math

import numpy as np

from analysis.model.recording import Recording
from analysis.model.scoring import EventKind
from analysis.signals import FigureLane, SignalFigure
from components.report.blocks import GRID, INK, LINE, WIDTH
from components.report.fonts import BOLD, width_of
from components.report.night_figure import Scale
from components.report.pen import CENTRE, RIGHT, TICK_SIZE, Figure, Pen, tint
from components.shared import palette
from components.shared.numbers import number

_LEFT, _RIGHT, _AXIS, _MARGIN = 56.0, 24.0, 11.0, 3.0
_LANE_HEIGHT, _MOST_HEIGHT = 34.0, 480.0
_TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600)
_COLOURS = {EventKind.AROUSAL: palette.AROUSAL, EventKind.DESATURATION: palette.SYMMETRIC}


def signals_drawing(recording: Recording, figure: SignalFigure) -> Figure:
    (start_s, end_s), lane_height = figure.span, min(_LANE_HEIGHT, _MOST_HEIGHT / max(len(figure.lanes), 1))
    height = _AXIS + lane_height * len(figure.lanes)

    def x(time_s: float) -> float:
        return _LEFT + (WIDTH - _LEFT - _RIGHT) * min(max((time_s - start_s) / (end_s - start_s), 0), 1)

    def paint(pen: Pen) -> None:
        room_s = (end_s - start_s) / 9
        step_s = next((step for step in _TICK_STEPS_S if step >= room_s), 3600 * math.ceil(room_s / 3600))
        for time_s in np.arange(start_s + -(recording.clock_start_s + start_s) % step_s, end_s, step_s):
            pen.line([(x(time_s), _AXIS - 2), (x(time_s), height)], GRID)
            pen.write(x(time_s), 1.5, recording.clock(time_s, seconds=step_s < 60), CENTRE)
        for row, lane in enumerate(figure.lanes, 1):
            _lane(pen, lane, x, height - row * lane_height, lane_height)

    return Figure(WIDTH, height, paint)


def _lane(pen: Pen, lane: FigureLane, x: Scale, foot: float, height: float) -> None:
    (low, high), middle = lane.axis, foot + height / 2
    for event in lane.events:
        colour = tint(_COLOURS.get(event.kind, palette.BREATHING_EVENT), 0.2)
        pen.box(x(event.start_s), foot, max(x(event.end_s) - x(event.start_s), 0.5), height, colour)
    pen.line([(_LEFT, foot), (WIDTH - _RIGHT, foot)], LINE)
    pen.write(_LEFT - 4, middle + (1 if lane.unit else -2.4), lane.title[:14], RIGHT, colour=INK)
    pen.write(_LEFT - 4, middle - 6.5, lane.unit, RIGHT)

    shares = np.clip((np.column_stack((lane.low, lane.high)) - low) / (high - low), 0, 1)
    ys = foot + _MARGIN + shares * (height - 2 * _MARGIN)
    known = np.flatnonzero(np.isfinite(lane.low))
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        points = [(x(lane.time_s[row]), y) for row in run for y in dict.fromkeys(ys[row].tolist())]
        if len(points) > 1:
            pen.line(points, INK, 0.35)
    if not len(known):
        pen.write(WIDTH / 2, middle - 2.4, "No usable value", CENTRE)
    elif not lane.unscaled:
        decimals = max(1 - math.floor(math.log10(high - low) + 0.5), 0)
        pen.write(WIDTH - _RIGHT + 3, foot + height - _MARGIN - 3.5, number(high, decimals), size=6)
        pen.write(WIDTH - _RIGHT + 3, foot + _MARGIN - 1, number(low, decimals), size=6)
    for event in lane.events:
        title = event.kind.value.capitalize()
        if width_of(title, TICK_SIZE, BOLD) < x(event.end_s) - x(event.start_s) + 8:
            y = foot + (2 if event.kind is EventKind.DESATURATION else height - 7)
            pen.write(x(event.start_s) + 2, y, title, colour=INK, font=BOLD)
