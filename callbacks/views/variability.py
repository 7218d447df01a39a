"""The Variability view, and the spectral settings that it keeps with the study."""

from dataclasses import replace
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.beats import beats_of
from analysis.core.errors import NoResultError
from analysis.measures import variability_readings
from analysis.model.night import Night
from analysis.model.selection import Selection
from analysis.variability import (
    DEFAULTS,
    LIKE_KUBIOS,
    LIMITS,
    PowerUnit,
    SpectralSettings,
    selected_values,
    sequences_in,
    variability_of,
)
from callbacks.http.access import StudyRef, fresh_ref, study_to_edit, study_to_read
from callbacks.shared.feedback import or_notice, tell
from callbacks.shared.opened import Opened, selected
from callbacks.shared.typed_numbers import typed_number
from components.shared import ids
from components.shared.controls import Children
from components.shared.held import held_by
from components.timeline.selection_bar import SelectionData
from components.views.variability import view as variability
from workspace.studies.spectral_settings import spectral_settings_of

_HELD = held_by("variability")


def variability_view(opened: Opened) -> Component:
    night, settings = opened.night, spectral_settings_of(opened.study).read()
    return variability.variability_view(
        settings, _method(night, settings), _body(night, opened.selection, settings)
    )


@callback(
    Output(variability.BODY, "children"),
    Output(variability.METHOD, "children"),
    Input(_HELD.study, "data"),
    Input(_HELD.selection, "data"),
    prevent_initial_call=True,
)
def show_variability(ref: StudyRef, data: SelectionData) -> tuple[Children, str]:
    study = study_to_read(ref)
    night, settings = study.night(), spectral_settings_of(study).read()
    return _body(night, selected(night, data), settings), _method(night, settings)


@or_notice
def _body(night: Night, selection: Selection, settings: SpectralSettings) -> Children:
    intervals, pressures = selected_values(beats_of(night), selection)
    sequences = sequences_in(intervals, pressures, settings.sequence_lag)
    readings = variability_readings(night, selection, settings)
    return variability.results(variability_of(night, selection, settings), readings, intervals, sequences)


def _method(night: Night, settings: SpectralSettings) -> str:
    return f"{night.pulse_note} {settings.in_words}".strip()


@callback(
    Output(ids.STUDY, "data", allow_duplicate=True),
    Output(variability.FORM, "children"),
    Input(variability.UNIT, "value"),
    Input({"type": variability.SETTING, "name": ALL}, "value"),
    Input(variability.RESET, "n_clicks"),
    Input(variability.LIKE_KUBIOS, "n_clicks"),
    State(ids.STUDY, "data"),
    prevent_initial_call=True,
)
def change_settings(unit: str, _typed: object, _reset: int, _kubios: int, ref: StudyRef) -> tuple[Any, Any]:
    if (
        len(ctx.triggered) != 1 or ctx.triggered[0]["value"] is None
    ):  # A form that was just drawn triggers too.
        raise PreventUpdate
    study, control = study_to_edit(ref), ctx.triggered_id
    stored = spectral_settings_of(study)
    if control in (variability.RESET, variability.LIKE_KUBIOS):
        preset = DEFAULTS if control == variability.RESET else LIKE_KUBIOS
        return fresh_ref(study.id), variability.settings_form(
            stored.update(lambda old: replace(preset, unit=old.unit))
        )
    try:
        change: dict[str, Any] = (
            {"unit": PowerUnit(unit)} if control == variability.UNIT else _typed_change(control["name"])
        )
        stored.update(lambda old: replace(old, **change))
    except NoResultError as error:
        tell(error.for_dashboard)
        return no_update, variability.settings_form(stored.read())
    return fresh_ref(study.id), no_update


def _typed_change(name: str) -> dict[str, Any]:
    value = typed_number(ctx.triggered[0]["value"])
    if name == "undo_damping":
        return {name: bool(value)}
    if name not in LIMITS:
        raise PreventUpdate
    return {name: int(value) if name == "sequence_lag" and value.is_integer() else value}
