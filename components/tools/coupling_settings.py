"""The controls of the coupling traces: the band, and the rest behind "Advanced"."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from analysis.core import wording
from analysis.coupling import (
    MAX_LAG_LIMITS,
    THETA,
    THETA_LIMITS,
    WORD_LENGTH,
    WORD_LENGTH_LIMITS,
    Band,
    CouplingSettings,
    Series,
)
from components.shared.controls import button, labelled, menu, select

BAND = "band"
FIRST = "coupling-first"
SECOND = "coupling-second"
WORD = "coupling-word-length"
STEP = "coupling-theta"
LARGEST_LAG = "coupling-max-lag"
FIELDS = (FIRST, SECOND, WORD, STEP, LARGEST_LAG)
RESET = "coupling-reset"
MESSAGE = "coupling-settings-message"

AUTOMATIC = "automatic"


def band_switch(settings: CouplingSettings) -> Component:
    choices = dcc.RadioItems(
        band_options(settings), settings.band.value, id=BAND, inline=True, className="switch"
    )
    return labelled("Band", choices)


def band_options(settings: CouplingSettings) -> Any:
    published = {"label": "Published", "value": Band.PUBLISHED.value}
    why_not = {"disabled": True, "title": f"Published only for words of {WORD_LENGTH} with θ = {THETA}"}
    return [
        {"label": "Calibrated", "value": Band.CALIBRATED.value},
        published if settings.has_published_band else published | why_not,
    ]


def field_values(settings: CouplingSettings) -> tuple[str, str, int, int, int]:
    """Return what each of `FIELDS` shows."""
    first = settings.first.value if settings.first else AUTOMATIC
    return first, settings.second.value, settings.word_length, settings.theta, settings.max_lag


def advanced_menu(settings: CouplingSettings) -> Component:
    first, second, word_length, theta, max_lag = field_values(settings)
    series = {each.value: each.in_words.capitalize() for each in Series}
    fields = [
        labelled("First series", select(FIRST, {AUTOMATIC: "Automatic"} | series, first)),
        labelled("Second series", select(SECOND, series, second)),
        labelled("Word length", select(WORD, _amounts(WORD_LENGTH_LIMITS, "symbol"), word_length)),
        labelled("Step of a symbol, θ", select(STEP, _amounts(THETA_LIMITS, "beat"), theta)),
        labelled(
            "Largest lag, {} to {}".format(*MAX_LAG_LIMITS),
            dcc.Input(max_lag, id=LARGEST_LAG, type="number", debounce=True),
        ),
    ]
    return menu(
        "Advanced",
        html.Div(fields, className="form"),
        html.P(id=MESSAGE, role="alert"),
        button("Back to the defaults", RESET),
        style="coupling-advanced",
    )


def _amounts(limits: tuple[int, int], noun: str) -> dict[int, str]:
    return {amount: wording.counted(amount, noun) for amount in range(limits[0], limits[1] + 1)}
