"""The Finger pulse view."""

from dash import Input, Output, callback
from dash.development.base_component import Component

from analysis.core.errors import attempt
from analysis.coupling import arrival_agreement
from analysis.model.night import Night
from analysis.model.roles import Role
from analysis.pulse import arrival_sentence, drops_sentence, finger_pulses_of, pulse_drops_of
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.feedback import or_notice
from callbacks.shared.opened import Opened
from components.shared.controls import Children
from components.shared.held import held_by
from components.views.pulse import view

_HELD = held_by("pulse")


def pulse_view(opened: Opened) -> Component:
    return view.pulse_view(_body(opened.night))


@callback(Output(view.BODY, "children"), Input(_HELD.study, "data"), prevent_initial_call=True)
@or_notice
def show_pulse(ref: StudyRef) -> Children:
    return _body(study_to_read(ref).night())


@or_notice
def _body(night: Night) -> Children:
    shown = view.ShownPulse(
        finger_pulses_of(night),
        pulse_drops_of(night),
        drops_sentence(night),
        attempt(arrival_sentence, night),
        attempt(arrival_agreement, night) if Role.PRESSURE in night.channels else None,
    )
    return view.pulse_body(night.recording, shown)
