"""The Coupling view, and the traces behind its live bars and the night map."""

from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Input, Output, callback, clientside_callback
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.core.errors import NoResultError
from analysis.coupling import (
    CouplingSettings,
    pinned_sentence,
    selection_coupling,
    window_coupling,
    word_distribution,
)
from analysis.model.night import Night
from callbacks.http.access import StudyRef, study_to_read
from callbacks.shared.opened import COUPLING_SETTINGS, Opened, selected
from components.shared import ids
from components.shared.held import held_by
from components.timeline.selection_bar import WINDOW_LENGTH, WINDOW_LENGTHS_S, SelectionData
from components.views.coupling import lag_bars, word_grid

Data = dict[str, Any]

_HELD = held_by("coupling")


def coupling_view(opened: Opened) -> Component:
    return lag_bars.coupling_view(opened.coupling)


@callback(
    Output(lag_bars.WINDOWS, "data"),
    Input(ids.STUDY, "data"),
    Input(WINDOW_LENGTH, "value"),
    Input(ids.COUPLING_SETTINGS, "data"),
    prevent_initial_call=True,
)
def send_windows(ref: StudyRef, length_s: float, settings: Data) -> Data:
    if length_s not in WINDOW_LENGTHS_S:
        raise PreventUpdate
    return {"lengthS": length_s} | _data_or_reason(
        ref,
        settings,
        lambda night, chosen: lag_bars.frames_data(window_coupling(night, float(length_s), chosen)),
    )


@callback(
    Output(lag_bars.PICKED, "data"),
    Input(ids.STUDY, "data"),
    Input(ids.SELECTION, "data"),
    Input(ids.COUPLING_SETTINGS, "data"),
    Input(lag_bars.PIN, "data"),
    prevent_initial_call=True,
)
def send_picked(
    ref: StudyRef, selection: SelectionData, settings: Data, pin: SelectionData | None
) -> Data | None:
    """The scripts have the bars of every window, but not how one differs from the pinned selection."""
    return _one_row(ref, selection, settings, pin) if selection["picked"] or pin else None


@callback(
    Output(lag_bars.PINNED, "data"),
    Input(ids.STUDY, "data"),
    Input(lag_bars.PIN, "data"),
    Input(ids.COUPLING_SETTINGS, "data"),
    prevent_initial_call=True,
)
def send_pinned(ref: StudyRef, pin: SelectionData | None, settings: Data) -> Data | None:
    return _one_row(ref, pin, settings) if pin else None


@callback(
    Output(word_grid.DATA, "data"),
    Input(_HELD.study, "data"),
    Input(_HELD.selection, "data"),
    Input(_HELD.settings, "data"),
    Input(word_grid.LAG, "data"),
    prevent_initial_call=True,
)
def send_words(ref: StudyRef, selection: SelectionData, settings: Data, lag: int | None) -> Data:
    if not isinstance(lag, int):
        raise PreventUpdate

    def words(night: Night, chosen: CouplingSettings) -> Data:
        return word_grid.words_data(word_distribution(night, selected(night, selection), chosen, lag))

    return {"lag": lag, "spans": selection["spans"]} | _data_or_reason(ref, settings, words)


def _one_row(
    ref: StudyRef, selection: SelectionData, settings: Data, pin: SelectionData | None = None
) -> Data:
    def row(night: Night, chosen: CouplingSettings) -> Data:
        current = selected(night, selection)
        difference = pinned_sentence(night, selected(night, pin), current, chosen) if pin else ""
        return lag_bars.frames_data(selection_coupling(night, current, chosen)) | {"difference": difference}

    return {"spans": selection["spans"]} | _data_or_reason(ref, settings, row)


def _data_or_reason(
    ref: StudyRef, settings: Data, compute: Callable[[Night, CouplingSettings], Data]
) -> Data:
    """Label the answer with what it rests on, so that the scripts can tell when it is out of date."""
    night, chosen = study_to_read(ref).night(), COUPLING_SETTINGS.validate_python(settings)
    try:
        data = compute(night, chosen)
    except NoResultError as error:
        data = {"reason": error.for_dashboard}
    return data | {"revision": ref["revision"], "settings": settings, "unusualWords": chosen.unusual_words}


clientside_callback(
    ClientsideFunction("study", "receiveFrames"),
    Input(lag_bars.WINDOWS, "data"),
    Input(lag_bars.PICKED, "data"),
    Input(lag_bars.PINNED, "data"),
    Input(ids.ARRIVED, "modified_timestamp"),
)
clientside_callback(
    ClientsideFunction("words", "receive"), Input(word_grid.DATA, "data"), prevent_initial_call=True
)
