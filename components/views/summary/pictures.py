"""A stage's bars, and a value within a group's spread. Each is one picture, far lighter than a figure."""

from collections.abc import Iterable

import numpy as np
from dash import html
from dash.development.base_component import Component

from analysis.core.arrays import FloatArray
from analysis.summary import Spread, StageBars
from components.shared import palette
from components.shared.sketches import svg_address

_LEAST_REACH = 0.3
_THIN = 'vector-effect="non-scaling-stroke"'


def shared_reach(stages: Iterable[StageBars], spreads: Iterable[Spread]) -> float:
    """Return the end of an axis that holds all bars, bands and spreads, in tenths."""
    arrays = [
        *(array for bars in stages for array in (bars.delta_t, bars.upper)),
        *(one.quantiles for one in spreads),
    ]
    largest = max(float(np.nanmax(np.abs(array), initial=0.0)) for array in arrays)
    return max(float(np.ceil(10 * largest)) / 10, _LEAST_REACH)


def bars_picture(bars: StageBars, reach: float, spread: Spread | None, description: str) -> Component:
    """Behind the bars lies the band of chance, or in its place the group's range and middle half."""

    def box(column: int, low: float, high: float, width: float, style: str) -> str:
        if np.isnan(low + high):
            return ""
        top, height = 50 - 50 * max(low, high) / reach, 50 * abs(high - low) / reach
        left = column + (1 - width) / 2
        return f'<rect x="{left:.2f}" y="{top:.1f}" width="{width}" height="{height:.1f}" {style}/>'

    def behind(lows: FloatArray, highs: FloatArray, colour: str, opacity: float) -> str:
        boxes = "".join(
            box(column, *ends, 1, "") for column, ends in enumerate(zip(lows, highs, strict=True))
        )
        return f'<g fill="{colour}" opacity="{opacity}" shape-rendering="crispEdges">{boxes}</g>'

    if spread:
        lowest, lower, _, upper, highest = spread.quantiles
        shapes = behind(lowest, highest, palette.ACCENT, 0.17) + behind(lower, upper, palette.ACCENT, 0.25)
    else:
        shapes = behind(bars.lower, bars.upper, palette.NEUTRAL, 0.17)
    for column, (value, significant) in enumerate(zip(bars.delta_t, bars.significant, strict=True)):
        colour = palette.DIAMETRIC if value < 0 else palette.SYMMETRIC
        hollow = f'fill="none" stroke="{colour}" stroke-opacity=".6" stroke-width=".7" {_THIN}'
        shapes += box(column, 0, value, 0.64, f'fill="{colour}"' if significant else hollow)
    shapes += f'<path d="M0,50H{len(bars.lags)}" stroke="{palette.NEUTRAL}" stroke-width=".6" {_THIN}/>'
    return html.Img(src=svg_address(shapes, len(bars.lags), 100), alt=description, disable_n_clicks=True)


def spread_picture(value: float, spread: Spread, description: str) -> Component:
    """A line for the range, a box for the middle half, a tick for the median, and a dot for this night."""
    marks = np.append(spread.quantiles[:, 0], value)
    places = 5 + 70 * (marks - marks.min()) / np.ptp(marks) if np.ptp(marks) else np.full(6, 40.0)
    lowest, lower, median, upper, highest, own = places.round(1)
    colour = palette.ACCENT
    shapes = (
        f'<path d="M{lowest},7H{highest}M{lowest},4v6M{highest},4v6M{median},2v10" stroke="{colour}"/>'
        f'<rect x="{lower}" y="2" width="{upper - lower:.1f}" height="10" fill="{colour}" opacity=".3"/>'
        f'<circle cx="{own}" cy="7" r="3.6" fill="{palette.DIAMETRIC}" stroke="#fff"/>'
    )
    return html.Img(
        src=svg_address(shapes, 80, 14), alt=description, className="spread", disable_n_clicks=True
    )
