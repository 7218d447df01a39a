"""The start page: a place to drop a night, and the owner's studies."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby

from dash import dcc, html
from dash.development.base_component import Component

from analysis.core import wording
from analysis.model.scoring import Stage
from components.shared.controls import button, draft_badge, link, menu, notice, script_button, simulated_badge
from components.shared.drop_zone import drop_zone
from components.shared.palette import STAGE

LIST = "study-list"
CHANGED = "study-list-changed"
SEARCH = "study-search"
MORE = "study-more"
NAME = "study-name"
RENAME = "study-rename"
DELETE = "study-delete"
STUDIES_AT_A_TIME = 12


@dataclass(frozen=True)
class ListedStudy:
    id: str
    name: str
    added: datetime
    duration_s: float
    """0 until the recording has been read."""
    simulated: bool
    stages: Sequence[int]
    expires: datetime | None = None
    draft_stages: bool = False


def start_page() -> Component:
    welcome = html.Div(
        [
            html.H1("See how heart, pressure and breathing are coupled through the night"),
            html.P(
                "Move along the hypnogram, and read who leads, by how many beats, "
                "and whether chance could explain it."
            ),
            html.Div(
                [
                    link("Try the demo night", "/demo", "button primary large"),
                    html.Span("Eight simulated hours with known couplings", className="hint"),
                ],
                className="row",
            ),
        ],
        className="welcome",
    )
    search = html.Label(
        [html.Span("Find", className="label"), dcc.Input(id=SEARCH, type="search", value="", debounce=0.2)],
        className="labelled",
    )
    studies = [
        html.Div([html.H2("Your studies"), html.Span(className="spacer"), search], className="toolbar"),
        html.Div(id=LIST),
        button("Show more", MORE, hidden=True),
        dcc.Store(CHANGED),
    ]
    return html.Div(
        [
            html.Div([welcome, _drop_zone()], className="hero"),
            html.Section(studies, className="card studies"),
            html.P(
                "For research and review. Hypnotrace is not a certified medical device.", className="hint"
            ),
            # Dash loads a list's scripts when the first one appears. Here no study waits for that.
            html.Div(dcc.Dropdown(), hidden=True),
        ],
        className="start-page",
    )


def _drop_zone() -> Component:
    return drop_zone(
        html.I(className="drop-icon"),
        html.H2("Drop the files of one night here"),
        html.P("A recording (EDF, BDF, WFDB) or a table of beats", className="hint"),
        html.P("Its hypnogram and events can come with it, or later", className="hint"),
        script_button("Choose files", "choose-files", "Choose the files of one night"),
    )


def study_list(studies: Sequence[ListedStudy], searched: bool) -> Component:
    if studies:
        return html.Ul([_row(study) for study in studies])
    if searched:
        return notice("No study has such a name.")
    return notice("No studies yet. Each night that you upload stays here, as you left it.")


def _row(study: ListedStudy) -> Component:
    def id(kind: str) -> dict[str, str]:
        return {"type": kind, "study": study.id}

    length = wording.duration(study.duration_s) if study.duration_s else "Not opened"
    opening = [
        html.Span(
            [
                html.B(study.name),
                *[simulated_badge()] * study.simulated,
                *[draft_badge()] * study.draft_stages,
            ],
            className="study-name",
        ),
        html.Span(className="stage-strip", style={"backgroundImage": _stage_gradient(study.stages)}),
        html.Span(length),
        html.Span(_dates(study), className="hint"),
    ]
    rename = html.Label([html.Span("New name", className="label"), dcc.Input(id=id(NAME), value=study.name)])
    return html.Li(
        [
            link(opening, f"/study/{study.id}", "study-link"),
            menu("Rename", rename, button("Save", id(RENAME), "primary"), style="quiet"),
            menu(
                "Delete",
                html.P("The recording and all work on it will be gone for good."),
                button("Delete study", id(DELETE), "danger"),
                style="quiet",
            ),
        ],
        key=study.id + study.name,
    )


def _dates(study: ListedStudy) -> list[str | Component]:
    added = f"added {study.added.day} {study.added:%b %Y}"
    if not study.expires:
        return [added]
    left_s = max((study.expires - datetime.now(UTC)).total_seconds(), 60)
    if left_s >= 2 * wording.DAY_S:
        return [added, html.Br(), f"kept to {study.expires.day} {study.expires:%b %Y}"]
    # A span of time, since the visitor's clock may be in another zone than the server's.
    step_s = 3600 if left_s >= 3600 else 60
    left = wording.duration(round(left_s / step_s) * step_s)
    return [added, html.Br(), html.B(f"deleted in {left}")]


def _stage_gradient(stages: Sequence[int]) -> str:
    stops, cells = [], 0
    for stage, run in groupby(stages):
        cells += len(list(run))
        stops.append(f"{STAGE[Stage(stage)]} 0 {cells / len(stages):.1%}")
    return f"linear-gradient(90deg, {', '.join(stops)})" if stops else "none"
