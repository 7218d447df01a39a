"""The lanes under a study's hypnogram, whose choice is kept with the study, and the selection's values."""

from dataclasses import replace
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.model.selection import Selection
from analysis.timeline import keys_without_signal, selection_values, window_values
from callbacks.http.access import StudyRef, link_token, own_study, study_to_read
from callbacks.shared.opened import COUPLING_SETTINGS, Opened
from components.shared import ids
from components.timeline import key_values, lane_menu
from components.timeline.lane_catalogue import lanes_data, offered
from components.timeline.selection_bar import WINDOW_LENGTHS_S
from workspace.studies.place import Place, place_in
from workspace.studies.settings import settings_of
from workspace.studies.spectral_settings import spectral_settings_of

_CHOSEN = (Input(lane_menu.SIGNALS, "value"), Input(lane_menu.MEASURES, "value"))


def lane_tools(opened: Opened, place: Place) -> list[Component]:
    data = lanes_data(opened.night, settings_of(opened.study), place.chosen_lanes)
    return lane_menu.lane_tools(place.chosen_lanes, data, place.folded)


@callback(
    Output(lane_menu.DATA, "data"),
    *_CHOSEN,
    Input(ids.STUDY, "data"),
    Input(ids.COUPLING_SETTINGS, "data"),
    prevent_initial_call=True,
)
def send_lanes(
    signals: list[str] | None, measures: list[str] | None, ref: StudyRef, coupling: dict[str, Any]
) -> dict[str, Any]:
    study = study_to_read(ref)
    settings = replace(settings_of(study), coupling=COUPLING_SETTINGS.validate_python(coupling))
    return lanes_data(study.night(), settings, [*(signals or ()), *(measures or ())])


@callback(*_CHOSEN, Input(lane_menu.FOLDED, "data"), State(ids.STUDY, "data"), prevent_initial_call=True)
def remember_lanes(
    signals: list[str] | None, measures: list[str] | None, folded: bool, ref: StudyRef
) -> None:
    if not link_token(ref):
        chosen = offered([*(signals or ()), *(measures or ())])
        place_in(own_study(ref)).update(lambda place: replace(place, lanes=chosen, folded=bool(folded)))


@callback(
    Output(key_values.DATA, "data"),
    Input(key_values.WANTED, "data"),
    State(ids.STUDY, "data"),
    prevent_initial_call=True,
)
def send_key_values(wanted: dict[str, Any], ref: StudyRef) -> dict[str, Any]:
    """The scripts ask once the bars are up: for picked spans, or for the window at every epoch."""
    study = study_to_read(ref)
    night, spectral = study.night(), spectral_settings_of(study).read()
    if "spans" in wanted:
        picked = Selection.of(wanted["spans"]).within(0, night.recording.duration_s)
        values = selection_values(night, picked, spectral)
    elif wanted.get("lengthS") in WINDOW_LENGTHS_S:
        values = window_values(night, float(wanted["lengthS"]), spectral)
    else:
        raise PreventUpdate
    data = key_values.key_values_data(values, night.pulse_note, keys_without_signal(night))
    return data | {"wanted": wanted}


clientside_callback(
    ClientsideFunction("keyValues", "receive"), Input(key_values.DATA, "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("lanes", "receive"),
    Input(lane_menu.DATA, "data"),
    Input(lane_menu.FOLDED, "data"),
    Input(ids.ARRIVED, "modified_timestamp"),
)
