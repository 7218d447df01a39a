"""The mean courses around events, side by side on one time axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from analysis.responses import OFFSET_S, EventGroup, MeanCourse, Quantity
from components.shared.event_styles import colour_of, course_title
from components.shared.figures import Figure, Trace, figure, listed, margin

_GAP = 0.048


def courses_figure(groups: Sequence[EventGroup], anchor: str) -> Figure:
    """At least one group has a course. `anchor` names time 0."""
    shown = [one for one in Quantity if any(own.quantity is one for group in groups for own in group.courses)]
    width = (1 + _GAP) / max(len(shown), 2)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for place, quantity in enumerate(shown):
        number = str(place + 1) if place else ""
        on = {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        for group in groups:
            for course in (one for one in group.courses if one.quantity is quantity):
                traces += (trace | on for trace in _curve(group, course))
        fixed = {"fixedrange": True, "automargin": False}
        layout[f"xaxis{number}"] = fixed | {
            "domain": [place * width, min((place + 1) * width - _GAP, 1)],
            "anchor": on["yaxis"],
            "range": OFFSET_S[[0, -1]].tolist(),
            "dtick": 30,
            "zeroline": True,
            "tickangle": 0,
        }
        layout[f"yaxis{number}"] = fixed | {"anchor": on["xaxis"], "nticks": 6, "ticklabelstandoff": 3}
        text = "<b>{}</b><br>{}".format(*course_title(quantity))
        layout["annotations"].append(_label(text, place * width, 1, "left", "bottom"))
    caption = f"Seconds from {anchor}. Bands: one standard error."
    layout["annotations"].append(_label(caption, 0, 0, "left", "top") | {"yshift": -17})
    return figure(traces, **layout, margin=margin(34, 10, 36, 38))


def _label(text: str, x: float, y: float, side: str, edge: str) -> dict[str, Any]:
    placed = {"x": x, "y": y, "xref": "paper", "yref": "paper", "xanchor": side, "yanchor": edge}
    return placed | {"text": text, "align": side, "showarrow": False}


def _curve(group: EventGroup, course: MeanCourse) -> list[Trace]:
    colour, known = colour_of(group), np.isfinite(course.values)
    time_s, mean, error = OFFSET_S[known], course.values[known], course.standard_error[known]
    name = f"{group.title}, {course.quantity.in_words.lower()}"
    band = {
        "x": [*time_s.tolist(), *time_s[::-1].tolist()],
        "y": listed(np.concatenate((mean + error, (mean - error)[::-1]))),
        "mode": "none",
        "fill": "toself",
        "fillcolor": f"{colour}26",
        "hoverinfo": "skip",
    }
    line = {
        "name": name,
        "x": OFFSET_S.tolist(),
        "y": listed(course.values),
        "mode": "lines",
        "line": {"color": colour, "width": 1.8},
        "hovertemplate": f"{group.title} ({course.events}) · %{{x}} s · %{{y:.1f}}<extra></extra>",
    }
    return [band, line]
