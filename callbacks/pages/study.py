"""The page of one study: its heading, its timeline, and the user's place in it."""

from dataclasses import replace
from typing import Any

from dash import ALL, ClientsideFunction, Input, Output, State, callback, clientside_callback, html
from dash.development.base_component import Component

from analysis.beats import Beats, all_beats_of
from analysis.core.errors import ExplainedError, NoResultError, attempt
from analysis.model.night import Night
from analysis.synchronization import synchrogram_of
from analysis.timeline import usable_series
from callbacks.http.access import StudyRef, fresh_ref, link_token, own_study, study_to_read
from callbacks.pages.preparation import failure_page, page_until_prepared
from callbacks.pages.timeline import lane_tools
from callbacks.shared.address import place_from
from callbacks.shared.opened import COUPLING_SETTINGS, Opened, selected
from callbacks.shared.page import Address, Page
from callbacks.tools.toolbars import TABS, TIMELINE, TOP_BAR, drawn
from callbacks.views.coupling import send_picked, send_pinned, send_windows
from callbacks.views.tabs import VIEWS, drawn_with_the_page, first_view_with_content, shown_tabs
from components.pages.study import HEADING, study_heading, study_page
from components.pages.tabs import slot_id, tab_bar, view_body
from components.shared import ids
from components.timeline import lanes as timeline
from components.timeline.selection_bar import WINDOW_LENGTH, WINDOW_LENGTHS_S, SelectionData, selection_bar
from components.views.coupling import lag_bars
from workspace.studies.overview import refresh_overview
from workspace.studies.place import opening_spans, place_in


def show_study(address: Address) -> Page:
    ref = fresh_ref(address.rest)
    study = study_to_read(ref)
    if waiting := page_until_prepared(study):
        return waiting
    try:
        night = study.night()
    except ExplainedError as error:
        return failure_page(study, error.for_dashboard)
    place = place_from(address.query, place_in(study).read(), night.recording.duration_s)
    view = place.view if address.query.get("view") in VIEWS else first_view_with_content(night, place.view)
    selection = SelectionData(spans=list(opening_spans(night, place)), picked=place.picked)
    opened = Opened(study, night, place.coupling, link_token(ref), selected(night, selection))
    # The first bars wait for no second request, which another worker might have to open the night for.
    settings = COUPLING_SETTINGS.dump_python(place.coupling, mode="json")
    pin = SelectionData(spans=list(place.pinned), picked=True) if place.pinned else None
    heading, night_data = show_night(ref)
    stores = {
        ids.STUDY: ref,
        ids.SELECTION: selection,
        ids.COUPLING_SETTINGS: settings,
        ids.ARRIVED: True,
        ids.AT_REST: None,
        timeline.DATA: night_data,
        lag_bars.WINDOWS: send_windows(ref, place.window_s, settings)
        if place.window_s in WINDOW_LENGTHS_S
        else None,
        lag_bars.PICKED: send_picked(ref, selection, settings, pin),
        lag_bars.PIN: pin,
        lag_bars.PINNED: send_pinned(ref, pin, settings),
    }
    slots = view_body(
        shown_tabs(), drawn_with_the_page(view, opened, (ref, selection, settings, place.breaths))
    )
    night_panel = [
        timeline.timeline(place.breaths, drawn(TIMELINE, opened), lane_tools(opened, place)),
        selection_bar(place.window_s),
    ]
    view_panel = [tab_bar(shown_tabs(), view, drawn(TABS, opened)), *slots]
    return Page(
        study_page(night_panel, view_panel, stores),
        beside=[html.Div(heading, id=HEADING), *drawn(TOP_BAR, opened)],
    )


@callback(
    Output(HEADING, "children"),
    Output(timeline.DATA, "data"),
    Input(ids.STUDY, "data"),
    prevent_initial_call=True,
)
def show_night(ref: StudyRef) -> tuple[list[Component], dict[str, Any]]:
    study = study_to_read(ref)
    night = study.night()
    refresh_overview(study, night)
    beats, usable = _beats_or_none(night), usable_series(night)
    warnings = [warning.for_dashboard for warning in (*night.warnings, *(beats.warnings if beats else ()))]
    return (
        study_heading(study.record.read().name, night.recording, usable, warnings),
        timeline.timeline_data(
            night, attempt(synchrogram_of, night), beats.unusable_s if beats else (), usable
        ),
    )


@callback(
    Input(ids.VIEW, "value"),
    Input(ids.SELECTION, "data"),
    Input(WINDOW_LENGTH, "value"),
    Input(timeline.BREATHS, "value"),
    Input(ids.COUPLING_SETTINGS, "data"),
    Input(lag_bars.PIN, "data"),
    Input(ids.ARRIVED, "modified_timestamp"),
    State(ids.STUDY, "data"),
    prevent_initial_call=True,
)
def remember_place(
    view: str,
    selection: SelectionData,
    window_s: float,
    breaths: int,
    coupling: dict[str, Any],
    pin: SelectionData | None,
    _arrived: object,
    ref: StudyRef,
) -> None:
    if link_token(ref) or not (
        view in VIEWS and window_s in WINDOW_LENGTHS_S and breaths in timeline.BREATH_CHOICES
    ):
        return
    study = own_study(ref)
    night = study.night()
    place_in(study).update(
        lambda place: replace(
            place,
            view=view,
            spans=selected(night, selection).spans,
            picked=bool(selection["picked"]),
            window_s=window_s,
            breaths=breaths,
            coupling=COUPLING_SETTINGS.validate_python(coupling),
            pinned=selected(night, pin).spans if pin else (),
        )
    )


def _beats_or_none(night: Night) -> Beats | None:
    try:
        return all_beats_of(night)
    except NoResultError:
        return None


clientside_callback(
    ClientsideFunction("study", "receive"),
    Input(timeline.DATA, "data"),
    Input(ids.SELECTION, "data"),
    Input(WINDOW_LENGTH, "value"),
    Input(timeline.BREATHS, "value"),
    Input(ids.STUDY, "data"),
    Input(ids.COUPLING_SETTINGS, "data"),
    Input(ids.ARRIVED, "modified_timestamp"),
)
clientside_callback(
    ClientsideFunction("study", "receiveMarks"),
    Input({"type": timeline.MARKS, "layer": ALL}, "data"),
    Input(ids.VIEW, "value"),
    *(Input(slot_id(name), "children") for name in VIEWS),
    Input(ids.ARRIVED, "modified_timestamp"),
)
clientside_callback(
    ClientsideFunction("address", "record"),
    Input(ids.VIEW, "value"),
    Input(ids.SELECTION, "data"),
    Input(WINDOW_LENGTH, "value"),
)
