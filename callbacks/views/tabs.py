"""The tabs below the night, and the tools around it. A module adds its own with `@view` or `@tool`."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from dash import Input, Output, State, callback, html
from dash.development.base_component import Component
from pydantic import TypeAdapter

from analysis.coupling import CouplingSettings
from analysis.model.night import Night
from analysis.model.selection import Selection
from callbacks.http.access import StudyRef, link_token, study_to_read
from callbacks.shared.feedback import fresh_key, or_notice
from components.shared import ids
from components.shared.controls import Children
from components.timeline.selection_bar import SelectionData
from workspace.studies.study import Study

COUPLING_SETTINGS = TypeAdapter(CouplingSettings)
"""Reads and writes the data of `ids.COUPLING_SETTINGS`."""


@dataclass(frozen=True)
class Opened:
    """What a view or a tool is first drawn from. Its own callbacks keep it up to date."""

    study: Study
    night: Night
    coupling: CouplingSettings
    link_token: str
    """Empty for the owner. Whoever comes through a link can change nothing."""


class Slot(Enum):
    TOP_BAR = "at the right of the top bar"
    TIMELINE = "at the left of the timeline's toolbar"
    TABS = "at the right of the tabs"


Draw = Callable[[Opened], Children]

_views: dict[str, tuple[int, str, Draw]] = {}
_tools: dict[Slot, dict[int, tuple[Draw, bool]]] = {slot: {} for slot in Slot}


def view(name: str, title: str, *, position: int) -> Callable[[Draw], Draw]:
    def register(draw: Draw) -> Draw:
        _views[name] = (position, title, draw)
        return draw

    return register


def tool(slot: Slot, *, position: int, owner_only: bool = False) -> Callable[[Draw], Draw]:
    def register(draw: Draw) -> Draw:
        _tools[slot][position] = (draw, owner_only)
        return draw

    return register


def view_titles() -> dict[str, str]:
    return {name: _views[name][1] for name in sorted(_views, key=lambda name: _views[name][0])}


def tools_in(slot: Slot, opened: Opened) -> list[Component]:
    in_order = (_tools[slot][position] for position in sorted(_tools[slot]))
    return [draw(opened) for draw, owner_only in in_order if not (owner_only and opened.link_token)]


def selected(night: Night, data: SelectionData) -> Selection:
    return Selection.of(data["spans"]).within(0, night.recording.duration_s)


@callback(
    Output(ids.VIEW_BODY, "children"),
    Input(ids.VIEW, "value"),
    State(ids.STUDY, "data"),
    State(ids.COUPLING_SETTINGS, "data"),
)
@or_notice
def show_view(name: str, ref: StudyRef, coupling: dict[str, Any]) -> Component:
    study = study_to_read(ref)
    body = _views[name][2](
        Opened(study, study.night(), COUPLING_SETTINGS.validate_python(coupling), link_token(ref))
    )
    return html.Div(body, className="view", key=fresh_key(), disable_n_clicks=True)
