"""The Responses view."""

from dash import Input, Output, State, callback
from dash.development.base_component import Component

from analysis.core.errors import attempt
from analysis.core.messages import Missing
from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.pulse import drops_sentence
from analysis.responses import Grouping, dip_finding, event_groups, pressure_dip, responses_of
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.feedback import or_notice
from callbacks.shared.opened import Opened
from components.shared import ids
from components.shared.controls import Children
from components.shared.held import held_by
from components.views.responses import view

_HELD = held_by("responses")


def responses_view(opened: Opened) -> Component:
    return view.responses_view(_body(opened.night))


@callback(Output(view.BODY, "children"), Input(_HELD.study, "data"), prevent_initial_call=True)
@or_notice
def follow_edits(ref: StudyRef) -> Children:
    return _body(study_to_read(ref).night())


@callback(
    Output(view.MEANS, "children"),
    Input(view.GROUPING, "value"),
    State(ids.STUDY, "data"),
    prevent_initial_call=True,
)
@or_notice
def regroup(grouping: str, ref: StudyRef) -> Children:
    night = study_to_read(ref).night()
    return view.means(responses_of(night), event_groups(night), Grouping(grouping))


def _body(night: Night) -> Children:
    dip = attempt(pressure_dip, night)
    remarks = [] if isinstance(dip, Missing) else [dip_finding(dip)]
    if Role.PULSE in night.channels and isinstance(drops := attempt(drops_sentence, night), str):
        remarks.append(drops)
    return view.responses_body(night.recording, responses_of(night), event_groups(night), remarks)
