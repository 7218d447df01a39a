"""The Oxygen view."""

from dash import Input, Output, State, callback
from dash.development.base_component import Component

from analysis.model.night import Night
from analysis.model.selection import Selection
from analysis.oxygen import oxygen_of, oxygen_values
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.feedback import or_notice
from callbacks.shared.opened import Opened, selected
from components.shared import ids
from components.shared.controls import Children
from components.shared.held import held_by
from components.timeline.selection_bar import SelectionData
from components.views.oxygen import view

_HELD = held_by("oxygen")


def oxygen_view(opened: Opened) -> Component:
    return view.oxygen_view(_body(opened.night, opened.selection))


@callback(
    Output(view.BODY, "children"),
    Input(_HELD.study, "data"),
    State(ids.SELECTION, "data"),
    prevent_initial_call=True,
)
@or_notice
def follow_edits(ref: StudyRef, data: SelectionData) -> Children:
    night = study_to_read(ref).night()
    return _body(night, selected(night, data))


@callback(
    Output(view.VALUES, "children"),
    Input(_HELD.selection, "data"),
    State(ids.STUDY, "data"),
    prevent_initial_call=True,
)
@or_notice
def follow_selection(data: SelectionData, ref: StudyRef) -> Children:
    night = study_to_read(ref).night()
    return view.values_table(oxygen_of(night), oxygen_values(night, selected(night, data)))


def _body(night: Night, selection: Selection) -> Children:
    return view.oxygen_body(night.recording, oxygen_of(night), oxygen_values(night, selection))
