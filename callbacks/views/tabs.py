"""The tabs below the night: one for each question, with the views that answer it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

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
from components.pages.tabs import (
    KEPT,
    LACKS,
    ShownTab,
    held_view,
    lack_notice,
    lacks_data,
    slot_id,
    wanted_id,
)
from components.shared import ids
from components.shared.controls import Children
from components.timeline import lanes as timeline
from components.timeline.selection_bar import SelectionData
from workspace.studies.working_ahead import Work, work_ahead


@dataclass(frozen=True)
class View:
    title: str
    draw: Callable[[Opened], Children]
    needed: tuple[needs.Need, ...] = ()
    ahead: bool = True
    """Whether it can be drawn outside a request, which fills the caches for its first showing."""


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
    Tab(
        "Summary",
        "What did this night show?",
        {"summary": View("Summary", summary.summary_view, ahead=False)},
    ),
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


def _body(view: View, opened: Opened) -> Children:
    lack = needs.lack_of(opened.night, view.needed)
    return lack_notice(lack) if lack else view.draw(opened)


def drawn_with_the_page(name: str, opened: Opened, followed: Sequence[object]) -> dict[str, Component]:
    """Return the live bars, if a study opens on them. Any other view could keep the night out of sight."""
    if name != "coupling":
        return {}
    return {name: held_view(name, _body(VIEWS[name], opened), followed, key=fresh_key())}


def _opened(ref: StudyRef, selection: SelectionData, settings: dict[str, Any], breaths: int) -> Opened:
    study = study_to_read(ref)
    if breaths not in timeline.BREATH_CHOICES:
        raise PreventUpdate
    night, chosen = study.night(), COUPLING_SETTINGS.validate_python(settings)
    return Opened(study, night, chosen, link_token(ref), selected(night, selection), breaths)


@callback(Output(LACKS, "data"), Input(ids.STUDY, "data"))
def dim_empty_views(ref: StudyRef) -> dict[str, str]:
    night = study_to_read(ref).night()
    return lacks_data({name: needs.lack_of(night, view.needed) for name, view in VIEWS.items()})


_FOLLOWED = (
    (ids.STUDY, "data"),
    (ids.SELECTION, "data"),
    (ids.COUPLING_SETTINGS, "data"),
    (timeline.BREATHS, "value"),
)
"""What each view holds a copy of, in the order of `Held`."""


@callback(Input(ids.AT_REST, "data"), *(State(*each) for each in _FOLLOWED), prevent_initial_call=True)
def compute_the_other_views(_at_rest: bool, *followed: Any) -> None:
    opened = _opened(*followed)

    def drawing(view: View) -> Work:
        return lambda _study: _body(view, opened)

    work_ahead(opened.study, [drawing(view) for view in VIEWS.values() if view.ahead])


def _wire(name: str, view: View) -> None:
    """Each view has a callback of its own, so that asking for one neither fades nor cancels another."""

    @callback(
        Output(slot_id(name), "children"),
        Input(wanted_id(name), "data"),
        *(State(*followed) for followed in _FOLLOWED),
        prevent_initial_call=True,
    )
    @or_notice
    def show_view(_wanted: object, *followed: Any) -> Component:
        return held_view(name, _body(view, _opened(*followed)), followed, key=fresh_key())


for _name, _view in VIEWS.items():
    _wire(_name, _view)

clientside_callback(ClientsideFunction("tabs", "receive"), Input(ids.VIEW, "value"), Input(LACKS, "data"))
clientside_callback(
    ClientsideFunction("views", "receive"),
    Output(KEPT, "data"),  # Dash calls only what has an output when the page arrives.
    Input(ids.VIEW, "value"),
    *(Input(*each) for each in _FOLLOWED),
)
clientside_callback(
    ClientsideFunction("views", "outdate"), Input(ids.OUTDATED_VIEW, "data"), prevent_initial_call=True
)
