"""The tabs below the night: one for each question, with the views that answer it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, html
from dash.development.base_component import Component

from analysis.model.night import Night
from callbacks.http.access import StudyRef, link_token, study_to_read
from callbacks.shared.feedback import fresh_key, or_notice
from callbacks.shared.opened import COUPLING_SETTINGS, Opened, selected
from callbacks.views import (
    apnea,
    brain_heart,
    coupling,
    events,
    measures,
    needs,
    oxygen,
    pulse,
    responses,
    rhythm,
    signals,
    stages,
    summary,
    synchronization,
    variability,
)
from components.pages.tabs import LACKS, ShownTab, lack_notice, lacks_data
from components.shared import ids
from components.shared.controls import Children
from components.timeline.selection_bar import SelectionData


@dataclass(frozen=True)
class View:
    title: str
    draw: Callable[[Opened], Children]
    needed: tuple[needs.Need, ...] = ()


@dataclass(frozen=True)
class Tab:
    title: str
    question: str
    views: Mapping[str, View]
    """By their names in addresses and bookmarks."""


TABS = (
    Tab(
        "Coupling",
        "How are pressure and heart tied here?",
        {
            "coupling": View("Live bars", coupling.coupling_view, (needs.TWO_SERIES,)),
            "stages": View("By stage", stages.stages_view, (needs.HYPNOGRAM, needs.TWO_SERIES)),
            "events": View("Around events", events.draw_events, (needs.SCORED_MOMENTS, needs.TWO_SERIES)),
            "measures": View("Other measures", measures.draw_measures, (needs.TWO_SERIES,)),
        },
    ),
    Tab("Summary", "What did this night show?", {"summary": View("Summary", summary.summary_view)}),
    Tab(
        "Signals",
        "What really happened here?",
        {
            "signals": View("Signals", signals.signals_view),
            "figure": View("One event", signals.figure_view, (needs.EVENTS,)),
        },
    ),
    Tab(
        "Heart",
        "How does the heart behave?",
        {
            "rhythm": View("Rhythm", rhythm.rhythm_view, (needs.ANY_BEATS,)),
            "variability": View("Variability", variability.variability_view, (needs.BEATS,)),
            "pulse": View("Finger pulse", pulse.pulse_view, (needs.PULSE, needs.ANY_BEATS)),
        },
    ),
    Tab(
        "Breathing",
        "Does the heart lock to the breath?",
        {"breathing": View("Breathing", synchronization.breathing_view, (needs.BEATS, needs.BREATHING))},
    ),
    Tab(
        "Apnea",
        "What do the apneas do to the body?",
        {
            "oxygen": View("Oxygen", oxygen.oxygen_view, (needs.OXYGEN,)),
            "responses": View("Responses", responses.responses_view, (needs.RESPONSES,)),
            "apnea": View("Apnea estimate", apnea.apnea_view, (needs.BEATS, needs.ECG_BEATS)),
        },
    ),
    Tab(
        "Brain",
        "Is the EEG tied to the heart?",
        {"brain": View("Brain", brain_heart.brain_view, (needs.EEG, needs.BEATS))},
    ),
)
VIEWS = {name: view for tab in TABS for name, view in tab.views.items()}


def view_titles() -> dict[str, str]:
    return {name: view.title for name, view in VIEWS.items()}


def shown_tabs() -> list[ShownTab]:
    return [
        ShownTab(tab.title, tab.question, {name: view.title for name, view in tab.views.items()})
        for tab in TABS
        if tab.views
    ]


def first_view_with_content(night: Night, preferred: str) -> str:
    names = [preferred] * (preferred in VIEWS) + list(VIEWS)
    return next(name for name in names if not needs.lack_of(night, VIEWS[name].needed))


@callback(Output(LACKS, "data"), Input(ids.STUDY, "data"))
def dim_empty_views(ref: StudyRef) -> dict[str, str]:
    night = study_to_read(ref).night()
    return lacks_data({name: needs.lack_of(night, view.needed) for name, view in VIEWS.items()})


@callback(
    Output(ids.VIEW_BODY, "children"),
    Input(ids.VIEW, "value"),
    State(ids.STUDY, "data"),
    State(ids.COUPLING_SETTINGS, "data"),
    State(ids.SELECTION, "data"),
)
@or_notice
def show_view(name: str, ref: StudyRef, settings: dict[str, Any], selection: SelectionData) -> Component:
    study, view = study_to_read(ref), VIEWS[name]
    night, chosen = study.night(), COUPLING_SETTINGS.validate_python(settings)
    opened = Opened(study, night, chosen, link_token(ref), selected(night, selection))
    lack = needs.lack_of(night, view.needed)
    body = lack_notice(lack) if lack else view.draw(opened)
    return html.Div(body, className="view", key=fresh_key(), disable_n_clicks=True)


clientside_callback(ClientsideFunction("tabs", "receive"), Input(ids.VIEW, "value"), Input(LACKS, "data"))
