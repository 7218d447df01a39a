"""The Events view."""

from typing import Any

from dash import Input, Output, State, callback, ctx
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.coupling import MIN_EVENTS, Anchor, AroundEvents, anchor_times_s, around_events
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.feedback import or_notice
from callbacks.shared.opened import COUPLING_SETTINGS, Opened, selected
from components.shared.controls import Children
from components.shared.figures import Figure
from components.shared.held import held_by
from components.timeline.selection_bar import SelectionData
from components.views.events import view as events_view
from components.views.events.figures import events_figure

_HELD = held_by("events")
_CHOICES = (
    (events_view.ANCHOR, "value"),
    (events_view.SCOPE, "value"),
    (_HELD.study, "data"),
    (_HELD.selection, "data"),
    (_HELD.settings, "data"),
)


def draw_events(opened: Opened) -> Component:
    frequent = (anchor for anchor in Anchor if len(anchor_times_s(opened.night, anchor)) >= MIN_EVENTS)
    anchor = next(frequent, Anchor.APNEA_END)
    return events_view.events_view(anchor, _whole_night(opened, anchor))


@or_notice
def _whole_night(opened: Opened, anchor: Anchor) -> Children:
    return events_view.events_body(around_events(opened.night, anchor, opened.night.whole, opened.coupling))


@callback(
    Output(events_view.BODY, "children"), *(Input(*choice) for choice in _CHOICES), prevent_initial_call=True
)
@or_notice
def show_events(anchor: str, scope: str, *study: Any) -> Children:
    if scope == events_view.NIGHT and list(ctx.triggered_prop_ids.values()) == [_HELD.selection]:
        raise PreventUpdate
    return events_view.events_body(_around(anchor, scope, *study))


@callback(
    Output(events_view.GRAPH, "figure"),
    Input(events_view.GRAPH, "clickData"),
    *(State(*choice) for choice in _CHOICES),
    prevent_initial_call=True,
)
def follow_lag(click: dict[str, Any] | None, *choices: Any) -> Figure:
    if not click or "z" not in click["points"][0]:
        raise PreventUpdate
    around, lag = _around(*choices), click["points"][0]["y"]
    if lag not in around.lags.tolist():
        raise PreventUpdate
    return events_figure(around, int(lag))


def _around(
    anchor: str, scope: str, ref: StudyRef, selection: SelectionData, settings: dict[str, Any]
) -> AroundEvents:
    night = study_to_read(ref).night()
    within = night.whole if scope == events_view.NIGHT else selected(night, selection)
    return around_events(night, Anchor(anchor), within, COUPLING_SETTINGS.validate_python(settings))
