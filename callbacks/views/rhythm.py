"""The Rhythm view, its marks on the timeline, and the user's overruling of the detector."""

from typing import Any

from dash import ALL, Input, Output, State, callback
from dash.development.base_component import Component

from analysis.beats import heart_rhythm_of
from analysis.core.errors import ExplainedError, attempt
from analysis.core.messages import Missing
from analysis.model.corrections import RhythmCorrection
from analysis.model.night import Night
from callbacks.http.access import StudyRef, link_token, study_to_edit, study_to_read
from callbacks.shared.correcting import correct, undo_last
from callbacks.shared.feedback import clicked, or_notice
from callbacks.shared.opened import Opened, selected
from components.shared import ids
from components.shared.controls import Children
from components.shared.held import held_by
from components.timeline import lanes as timeline
from components.timeline.selection_bar import SelectionData
from components.views.rhythm import view as rhythm

_HELD = held_by("rhythm")


def rhythm_view(opened: Opened) -> Component:
    return rhythm.rhythm_view(_body(opened.night, opened.link_token))


def marks_store(opened: Opened) -> Component:
    return timeline.marks_store(rhythm.MARKS_LAYER, _marks(opened.night))


@callback(
    Output(timeline.marks_id(rhythm.MARKS_LAYER), "data"), Input(ids.STUDY, "data"), prevent_initial_call=True
)
def mark_rhythm(ref: StudyRef) -> list[dict[str, Any]]:
    return _marks(study_to_read(ref).night())


def _marks(night: Night) -> list[dict[str, Any]]:
    found = attempt(heart_rhythm_of, night)
    return [] if isinstance(found, Missing) else rhythm.rhythm_marks(found)


@callback(Output(rhythm.BODY, "children"), Input(_HELD.study, "data"), prevent_initial_call=True)
@or_notice
def show_rhythm(ref: StudyRef) -> Children:
    return _body(study_to_read(ref).night(), link_token(ref))


@or_notice
def _body(night: Night, token: str) -> Children:
    return rhythm.rhythm_body(night, heart_rhythm_of(night), editable=not token)


@callback(
    Input({"type": rhythm.OVERRULE, "what": ALL}, "n_clicks"),
    State(ids.STUDY, "data"),
    State(ids.SELECTION, "data"),
    prevent_initial_call=True,
)
def overrule(_clicks: list[int | None], ref: StudyRef, selection: SelectionData) -> None:
    what, study = clicked()["what"], study_to_edit(ref)
    if what == rhythm.UNDO:
        return undo_last(study, RhythmCorrection)
    night = study.night()
    if what in (rhythm.AS_SINUS, rhythm.AS_IRREGULAR):
        spans = selected(night, selection).spans
    else:
        spans = tuple(span for span in heart_rhythm_of(night).irregular.spans if rhythm.name_of(span) == what)
    if len(spans) != 1:
        raise ExplainedError("Select one stretch of the night above, and try again.")
    return correct(study, RhythmCorrection(*spans[0], irregular=what == rhythm.AS_IRREGULAR))
