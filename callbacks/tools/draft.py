"""The draft of the stages: its offer, its job and its label."""

from dataclasses import replace
from typing import Any

from dash import ALL, Input, Output, State, callback, set_props
from dash.development.base_component import Component

from analysis.core.errors import ExplainedError
from analysis.model.night import Night
from analysis.staging import check_draftable, doubtful_epochs_s
from callbacks.http.access import StudyRef, fresh_ref, link_token, study_to_edit, study_to_read
from callbacks.shared.feedback import clicked, reload_page
from components.shared import ids
from components.timeline import draft as shown
from components.timeline.lane_catalogue import offered
from workspace.storage.jobs import JobState, JobStatus
from workspace.studies import draft
from workspace.studies.place import place_in

INTERRUPTED = "The server stopped while it was drafting. Try again."


@callback(Output(shown.BAR, "children"), Output(shown.POLL, "disabled"), Input(ids.STUDY, "data"))
def show_draft(ref: StudyRef) -> tuple[Component | None, bool]:
    study, is_owner = study_to_read(ref), not link_token(ref)
    night, status = study.night(), draft.drafting_of(study).status()
    if night.draft:
        return shown.label(night.draft, len(doubtful_epochs_s(night)), is_owner), True
    if not is_owner:
        return None, True
    if waiting := draft.waiting_corrections(night):
        return shown.question(waiting, night.scoring.hypnogram is not None), True
    if night.scoring.hypnogram:
        return None, True
    if status.state is JobState.RUNNING:
        return shown.drafting(status.step, status.share), False
    return shown.offer(_obstacle(night), _failure(status)), True


@callback(
    Input(shown.POLL, "n_intervals"),
    State(ids.STUDY, "data"),
    prevent_initial_call=True,
    running=[(Output(shown.POLL, "max_intervals"), 0, -1)],
)
def follow_drafting(_ticks: int, ref: StudyRef) -> None:
    status = draft.drafting_of(study_to_read(ref)).status()
    if status.state is JobState.RUNNING:
        set_props(shown.STEP, {"children": status.step})
        set_props(shown.PROGRESS, {"value": str(status.share)})
        return
    set_props(shown.POLL, {"disabled": True})
    if status.state is JobState.DONE:
        reload_page()
    else:
        set_props(ids.STUDY, {"data": fresh_ref(ref["id"])})


@callback(
    Output(ids.STUDY, "data", allow_duplicate=True),
    Input({"type": shown.ACTION, "action": ALL}, "n_clicks"),
    State(ids.STUDY, "data"),
    prevent_initial_call=True,
)
def act_on_draft(_clicks: Any, ref: StudyRef) -> StudyRef:
    action, study = clicked()["action"], study_to_edit(ref)
    if action == shown.START:
        draft.start_drafting(study)
        # The spectrum shows at a glance whether the draft follows the EEG.
        place_in(study).update(lambda place: replace(place, lanes=offered(["eeg", *place.chosen_lanes])))
    elif action == shown.CANCEL:
        draft.drafting_of(study).cancel()
    elif action == shown.DISCARD:
        draft.discard_draft(study)
    elif action == shown.KEEP_CORRECTIONS:
        study.corrections.update(draft.keep_draft_corrections)
    elif action == shown.DROP_CORRECTIONS:
        study.corrections.update(draft.drop_draft_corrections)
    return fresh_ref(study.id)


def _obstacle(night: Night) -> str:
    try:
        check_draftable(night)
    except ExplainedError as error:
        return error.for_dashboard
    return ""


def _failure(status: JobStatus) -> str:
    return {JobState.FAILED: status.message, JobState.INTERRUPTED: INTERRUPTED}.get(status.state, "")
