"""The band and "Advanced". Only settings that hold reach `ids.COUPLING_SETTINGS`, and so the stored place."""

from dataclasses import replace
from typing import Any

from dash import Input, Output, State, callback, ctx, no_update, set_props

from analysis.core.errors import NoResultError
from analysis.coupling import THETA, WORD_LENGTH, Band, CouplingSettings, Series
from callbacks.shared.opened import COUPLING_SETTINGS
from components.shared import ids
from components.tools import coupling_settings as controls

_BAND_CHANGED = (
    f"The band is now the calibrated one: the published one is for words of {WORD_LENGTH} with θ = {THETA}."
)


@callback(
    Output(controls.MESSAGE, "children"),
    Output(controls.BAND, "options"),
    Output(controls.BAND, "value"),
    Input(controls.BAND, "value"),
    [Input(field, "value") for field in controls.FIELDS],
    State(ids.COUPLING_SETTINGS, "data"),
    prevent_initial_call=True,
)
def choose_settings(
    band: str, first: str, second: str, word_length: int, theta: int, max_lag: int, data: dict[str, Any]
) -> tuple[Any, Any, str]:
    before = COUPLING_SETTINGS.validate_python(data)
    message: Any = no_update
    try:
        if ctx.triggered_id == controls.BAND:
            chosen = replace(before, band=Band(band))
        else:
            first_series = None if first == controls.AUTOMATIC else Series(first)
            chosen = CouplingSettings(first_series, Series(second), word_length, theta, max_lag)
            chosen = replace(chosen, band=before.band) if chosen.has_published_band else chosen
            message = "" if chosen.band == before.band else _BAND_CHANGED
    except NoResultError as error:
        chosen, message = before, f"{error.for_dashboard} Until then, the earlier settings hold."
    if chosen != before:
        # As an output, the store would make Dash call this whenever the view opens.
        set_props(ids.COUPLING_SETTINGS, {"data": COUPLING_SETTINGS.dump_python(chosen, mode="json")})
    return message, controls.band_options(chosen), chosen.band.value


@callback(
    [Output(field, "value") for field in controls.FIELDS],
    Input(controls.RESET, "n_clicks"),
    prevent_initial_call=True,
)
def reset_settings(_clicks: int) -> tuple[str, str, int, int, int]:
    return controls.field_values(CouplingSettings())
