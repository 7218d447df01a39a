"""ΔT by lag in a grid of small panels, with a column for each stage."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.groups import LAGS
from analysis.model.scoring import StageGroup
from components.shared import palette
from components.shared.figures import Figure, Trace, as_text, axis, figure

_COLUMN_GAP = 0.022
_ROW_GAP = 0.1
"""As a share of a row."""
_TITLE_LETTERS = 18
_TICKS = (0.2, 0.4, 0.6, 1)


@dataclass(frozen=True)
class Panel:
    traces: Sequence[Trace]
    remark: str = ""
    """It stands in a corner, or in the middle of a panel without traces."""


def lag_grid(rows: Sequence[tuple[str, Sequence[Panel]]], reach: int, highest: float, basis: str) -> Figure:
    """Return the titled rows on common axes, from lag −`reach` to `reach` and up to ΔT of `highest`."""
    top = min(max(1.08 * highest, 0.3), 2.1)
    tick = max(one for one in _TICKS if one <= 0.85 * top)
    # Without the ends of a long range, where the labels of neighbouring panels would meet.
    lag_step = 1 if reach <= 5 else reach // 2
    lag_ticks = [lag for lag in range(-reach, reach + 1, lag_step) if lag_step == 1 or abs(lag) < reach]
    traces: list[Trace] = []
    axes: dict[str, Any] = {}
    notes = [_note(basis, 1, 0, xanchor="right", yanchor="top", yshift=-22)]
    for row, (title, panels) in enumerate(rows):
        high = 1 - row / (len(rows) - _ROW_GAP)
        low = high - (1 - _ROW_GAP) / (len(rows) - _ROW_GAP)
        axes[f"yaxis{row + 1}"] = {
            "domain": [max(low, 0), high],
            "range": [-top, top],
            "tickvals": [-tick, 0, tick],
            "zeroline": True,
            "automargin": False,
        }
        wrapped = "<br>".join(
            map(as_text, textwrap.wrap(title, _TITLE_LETTERS, max_lines=4, placeholder="…"))
        )
        notes.append(
            _note(f"<b>{wrapped}</b>", 0, (low + high) / 2, xanchor="left", xshift=-158, align="left")
        )
        for column, (stage, panel) in enumerate(zip(StageGroup, panels, strict=True)):
            left = column * (1 + _COLUMN_GAP) / len(panels)
            right = min(left + (1 + _COLUMN_GAP) / len(panels) - _COLUMN_GAP, 1)
            placed = {"xaxis": f"x{column + 1}", "yaxis": f"y{row + 1}"}
            # Plotly draws the axes of a panel only if it holds a trace.
            traces += [trace | placed | {"name": f"{trace['name']}. {basis}"} for trace in panel.traces] or [
                {"x": [], "y": [], **placed}
            ]
            if not panel.traces:
                notes.append(_note(panel.remark, (left + right) / 2, (low + high) / 2, yanchor="bottom"))
            elif panel.remark:
                notes.append(_note(panel.remark, right, high, xanchor="right", yanchor="top"))
            if row == 0:
                heading = f"<b>ΔT in {stage.in_words}</b>"
                notes.append(_note(heading, (left + right) / 2, 1, yanchor="bottom"))
                axes[f"xaxis{column + 1}"] = {
                    "domain": [left, right],
                    "range": [-reach - 0.6, reach + 0.6],
                    "tickvals": lag_ticks,
                    "tickangle": 0,
                    "anchor": f"y{len(rows)}",
                    "showgrid": False,
                    "automargin": False,
                }
    margin = {"l": 160, "r": 8, "t": 22, "b": 42}
    first = {"xaxis": axes.pop("xaxis1") | axis("Lag in beats"), "yaxis": axes.pop("yaxis1")}
    return figure(traces, annotations=notes, margin=margin, barmode="overlay", bargap=0.25, **first, **axes)


def lag_bars(delta_t: FloatArray, reach: int, name: str, **more: Any) -> Trace:
    shown = within(delta_t, reach)
    return {
        "type": "bar",
        "name": as_text(name),
        "x": within(LAGS, reach).tolist(),
        "y": shown.round(4).tolist(),
        "marker": {"color": np.where(shown >= 0, palette.SYMMETRIC, palette.DIAMETRIC).tolist()},
        "hovertemplate": "Lag %{x}: %{y:+.2f}<extra></extra>",
        **more,
    }


def within(by_lag: Any, reach: int) -> Any:
    return by_lag[..., np.abs(LAGS) <= reach]


def _note(text: str, x: float, y: float, **more: Any) -> dict[str, Any]:
    placed = {"xref": "paper", "yref": "paper", "x": x, "y": y, "xanchor": "center", "yanchor": "middle"}
    return {"text": text, "showarrow": False, **placed, **more}
