"""The Finger pulse view."""

from dash import Input, Output, callback
from dash.development.base_component import Component

from analysis.core.errors import attempt
from analysis.coupling import arrival_agreement
from analysis.model.roles import Role
from analysis.pulse import arrival_sentence, drops_sentence, finger_pulses_of, pulse_drops_of
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.feedback import or_notice
from callbacks.shared.opened import Opened
from components.shared import ids
from components.shared.controls import Children
from components.views.pulse import view


def pulse_view(_opened: Opened) -> Component:
    return view.pulse_view()


@callback(Output(view.BODY, "children"), Input(ids.STUDY, "data"), Input(view.BODY, "id"))
@or_notice
def show_pulse(ref: StudyRef, _mounted: str) -> Children:
    night = study_to_read(ref).night()
    shown = view.ShownPulse(
        finger_pulses_of(night),
        pulse_drops_of(night),
        drops_sentence(night),
        attempt(arrival_sentence, night),
        attempt(arrival_agreement, night) if Role.PRESSURE in night.channels else None,
    )
    return view.pulse_body(night.recording, shown)
