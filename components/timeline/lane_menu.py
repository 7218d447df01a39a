"""The choice of the lanes under the hypnogram, and the button that folds them away."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.shared.controls import labelled, menu, script_button
from components.timeline.lane_catalogue import MEASURE_LANES, MOST_LANES, SIGNAL_LANES

SIGNALS = "lanes-of-signals"
MEASURES = "lanes-of-measures"
DATA = "lanes-data"
"""A store with `lanes_data`."""
FOLDED = "timeline-folded"


def lane_tools(chosen: Sequence[str], data: dict[str, Any], folded: bool) -> list[Component]:
    signals: Any = {name: entry.title for name, entry in SIGNAL_LANES.items()}
    measures: Any = [{"label": entry.title, "value": name} for name, entry in MEASURE_LANES.items()]
    return [
        menu(
            "Lanes",
            labelled(
                "Under the hypnogram",
                dcc.Checklist(signals, [name for name in chosen if name in signals], id=SIGNALS),
            ),
            labelled(
                "Measures, for every five minutes",
                dcc.Dropdown(
                    measures,
                    [name for name in chosen if name in MEASURE_LANES],
                    id=MEASURES,
                    multi=True,
                    placeholder="Choose a measure",
                    className="select",
                ),
            ),
            html.P(f"The first {MOST_LANES} are shown.", className="hint"),
            html.Div(id="lanes-missing", className="hint", disable_n_clicks=True),
            style="lane-choice",
        ),
        script_button("Fold", "fold", "Show the hypnogram alone, or the lanes again (D)"),
        dcc.Store(DATA, data=data),
        dcc.Store(FOLDED, data=folded),
    ]
