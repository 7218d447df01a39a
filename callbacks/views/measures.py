"""The Measures view."""

from typing import Any

from dash import Input, Output, State, callback
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.coupling import CouplingSettings, selection_comparison
from analysis.model.night import Night
from analysis.model.selection import Selection
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.feedback import or_notice
from callbacks.shared.opened import COUPLING_SETTINGS, Opened, selected
from components.shared import ids
from components.shared.controls import Children
from components.shared.held import held_by
from components.timeline.selection_bar import SelectionData
from components.views.measures import view as measures_view

_HELD = held_by("measures")


def draw_measures(opened: Opened) -> Component:
    return measures_view.measures_view(
        opened.coupling, _body(opened.night, opened.selection, opened.coupling)
    )


@callback(
    Output(measures_view.BODY, "children"),
    Input(_HELD.study, "data"),
    Input(_HELD.selection, "data"),
    Input(_HELD.settings, "data"),
    prevent_initial_call=True,
)
@or_notice
def show_measures(ref: StudyRef, selection: SelectionData, settings: dict[str, Any]) -> Children:
    night, chosen = study_to_read(ref).night(), COUPLING_SETTINGS.validate_python(settings)
    return _body(night, selected(night, selection), chosen)


@or_notice
def _body(night: Night, selection: Selection, settings: CouplingSettings) -> Children:
    return measures_view.comparison_body(selection_comparison(night, selection, settings))


@callback(
    Output(ids.COUPLING_SETTINGS, "data", allow_duplicate=True),
    Input(measures_view.BAND, "value"),
    State(ids.COUPLING_SETTINGS, "data"),
    prevent_initial_call=True,
)
def choose_band_of_measures(band: str, settings: dict[str, Any]) -> dict[str, Any]:
    if band == settings["band"]:
        raise PreventUpdate
    return settings | {"band": band}
