"""The tabs of a study, each with the views that answer its question. `study/tabs.js` runs them."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.shared import ids
from components.shared.controls import Children, attributes, notice, switch
from components.shared.held import held_by

KEPT = "kept-views"
LACKS = "view-lacks"
"""A store with `lacks_data`."""


@dataclass(frozen=True)
class ShownTab:
    title: str
    question: str
    views: Mapping[str, str]
    """From each view's name to its title."""


@dataclass(frozen=True)
class Lack:
    """Why a view has nothing to show."""

    needed: str
    reason: str


def tab_bar(tabs: Sequence[ShownTab], view: str, tools: Sequence[Component]) -> Component:
    """Return the tabs, and a switch of all views, of which the script shows those of the open tab."""
    buttons = [
        html.Button(
            tab.title,
            disable_n_clicks=True,
            **attributes(data_action="open-tab", data_value=" ".join(tab.views), data_question=tab.question),
        )
        for tab in tabs
    ]
    return html.Div(
        [
            html.Nav(buttons, id="tabs", **attributes(aria_label="Questions")),
            switch(ids.VIEW, {name: title for tab in tabs for name, title in tab.views.items()}, view),
            html.Span(className="spacer"),
            *tools,
            dcc.Store(LACKS),
        ],
        className="tabs",
    )


def view_body(tabs: Sequence[ShownTab], drawn: Mapping[str, Component]) -> list[Component]:
    """Return a slot for each view, and the stores by which `study/kept-views.js` has them filled."""
    names = [name for tab in tabs for name in tab.views]
    slots = [
        html.Div(
            drawn.get(name),
            id=slot_id(name),
            className="view-slot",
            disable_n_clicks=True,
            **attributes(data_view=name),
        )
        for name in names
    ]
    stores = map(dcc.Store, [KEPT, ids.OUTDATED_VIEW, *map(wanted_id, names)])
    return [html.Div(slots, id=ids.VIEW_BODY, disable_n_clicks=True), *stores]


def slot_id(view: str) -> str:
    return f"{view}-slot"


def wanted_id(view: str) -> str:
    return f"{view}-wanted"


def held_view(name: str, body: Children, held: Sequence[Any], key: str) -> Component:
    """Return a view with its copies of the page's stores, whose values are in the order of `Held`."""
    stores = [dcc.Store(id, data=data) for id, data in zip(astuple(held_by(name)), held, strict=True)]
    return html.Div([body, *stores], className="view", key=key, disable_n_clicks=True)


def lacks_data(lacks: Mapping[str, Lack | None]) -> dict[str, str]:
    return {view: f"Needs {lack.needed}." for view, lack in lacks.items() if lack}


def lack_notice(lack: Lack) -> Component:
    return notice(lack.reason, title=f"This view needs {lack.needed}")
