"""The Apnea view."""

from dash import Input, Output, callback
from dash.development.base_component import Component

from analysis.apnea import apnea_of
from analysis.breathing import breathing_at, breathing_note, respiration_of
from analysis.core.arrays import FloatArray
from analysis.core.errors import NoResultError
from analysis.model.night import Night
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.feedback import or_notice
from callbacks.shared.opened import Opened, selected
from components.shared.controls import Children
from components.shared.held import held_by
from components.timeline.selection_bar import SelectionData
from components.views.apnea import view as apnea

_HELD = held_by("apnea")
_SHORTEST_SHOWN_S = 5.0


def apnea_view(opened: Opened) -> Component:
    return apnea.apnea_view(_estimate(opened.night))


@callback(
    Output(apnea.ESTIMATE, "children"),
    Input(_HELD.study, "data"),
    Input(apnea.PART, "value"),
    prevent_initial_call=True,
)
@or_notice
def show_estimate(ref: StudyRef, part: str) -> Children:
    if part != apnea.ESTIMATE:
        return None
    return _estimate(study_to_read(ref).night())


@or_notice
def _estimate(night: Night) -> Children:
    return apnea.estimate_part(night, apnea_of(night))


@callback(
    Output(apnea.FEATURES, "children"),
    Input(_HELD.study, "data"),
    Input(apnea.PART, "value"),
    Input(_HELD.selection, "data"),
    prevent_initial_call=True,
)
@or_notice
def show_features(ref: StudyRef, part: str, data: SelectionData) -> Children:
    if part != apnea.FEATURES:
        return None
    night = study_to_read(ref).night()
    respiration, selection = respiration_of(night), selected(night, data)
    pieces = selection.without(night.abridged.skipped.spans).spans
    start_s, end_s = max(pieces, key=lambda span: span[1] - span[0], default=(0.0, 0.0))
    if end_s - start_s < _SHORTEST_SHOWN_S:
        raise NoResultError("Select a stretch of the night above to see its breathing.")
    span = (start_s, min(end_s, start_s + apnea.LONGEST_SHOWN_S))
    sensor = _sensor(night, respiration.times_s[respiration.samples_in(span)])
    return apnea.features_part(night, respiration, sensor, span, shortened=selection.spans != (span,))


def _sensor(night: Night, times_s: FloatArray) -> FloatArray | None:
    try:
        return None if breathing_note(night) else breathing_at(night, times_s)
    except NoResultError:
        return None
