"""The tabs below the night."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Input, Output, State, callback, html
from dash.development.base_component import Component

from callbacks.http.access import StudyRef, link_token, study_to_read
from callbacks.shared.feedback import fresh_key, or_notice
from callbacks.shared.opened import COUPLING_SETTINGS, Opened
from callbacks.views import (
    apnea,
    brain_heart,
    coupling,
    events,
    measures,
    signals,
    stages,
    synchronization,
    variability,
)
from components.shared import ids
from components.shared.controls import Children


@dataclass(frozen=True)
class View:
    title: str
    draw: Callable[[Opened], Children]


VIEWS = {
    "coupling": View("Coupling", coupling.coupling_view),
    "signals": View("Signals", signals.signals_view),
    "stages": View("Stages", stages.stages_view),
    "variability": View("Variability", variability.variability_view),
    "measures": View("Measures", measures.draw_measures),
    "events": View("Events", events.draw_events),
    "breathing": View("Breathing", synchronization.breathing_view),
    "apnea": View("Apnea", apnea.apnea_view),
    "brain": View("Brain", brain_heart.brain_view),
}
"""By their names in addresses and bookmarks, from left to right."""


def view_titles() -> dict[str, str]:
    return {name: view.title for name, view in VIEWS.items()}


@callback(
    Output(ids.VIEW_BODY, "children"),
    Input(ids.VIEW, "value"),
    State(ids.STUDY, "data"),
    State(ids.COUPLING_SETTINGS, "data"),
)
@or_notice
def show_view(name: str, ref: StudyRef, settings: dict[str, Any]) -> Component:
    study = study_to_read(ref)
    body = VIEWS[name].draw(
        Opened(study, study.night(), COUPLING_SETTINGS.validate_python(settings), link_token(ref))
    )
    return html.Div(body, className="view", key=fresh_key(), disable_n_clicks=True)
