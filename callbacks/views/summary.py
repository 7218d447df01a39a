"""The Summary view, and its comparison with one of the owner's groups."""

import json
from dataclasses import astuple
from typing import Any

from dash import Input, Output, callback, ctx, no_update
from dash.development.base_component import Component

from analysis.core.errors import attempt
from analysis.core.messages import Missing
from analysis.summary import NightSummary, Reference, reference_for
from callbacks.http.access import StudyRef, current_workspace, link_token, study_to_read
from callbacks.shared.opened import Opened
from components.shared.flat import flattened
from components.shared.held import held_by
from components.views.summary import view as shown
from workspace.groups.reference import (
    ReferenceGroup,
    chosen_reference,
    known_values,
    others_in,
    reference_groups,
    reference_job,
    start_reference,
)
from workspace.storage.jobs import JobState
from workspace.studies.study import Study
from workspace.studies.summary import study_summary

_HELD = held_by("summary")


def summary_view(opened: Opened) -> Component:
    summary = study_summary(opened.study)
    groups, chosen = None, shown.NO_GROUP
    if not opened.link_token:
        groups = {name: group.title for name, group in _groups().items()}
        kept = _name(chosen_reference(current_workspace()).read())
        chosen = kept if kept in groups else shown.NO_GROUP
    return shown.summary_view(shown.attention_row(summary), shown.summary_body(summary), groups, chosen)


@callback(
    Output(shown.ATTENTION, "children"),
    Output(shown.BODY, "children"),
    Output(shown.NOTE, "children"),
    Output(shown.POLL, "disabled"),
    Input(shown.GROUP, "value"),
    Input(shown.POLL, "n_intervals"),
    Input(_HELD.study, "data"),
)
def compare(name: str, _polls: object, ref: StudyRef) -> tuple[Any, Any, str, bool]:
    study = study_to_read(ref)
    group = None if link_token(ref) or not name else _groups().get(name)
    if ctx.triggered_id == shown.GROUP and not link_token(ref):
        chosen_reference(current_workspace()).write(group or ReferenceGroup())
    if not (group or ctx.triggered_id):  # The view has just drawn the same.
        return no_update, no_update, "", True
    summary = study_summary(study)
    reference, note, waiting = _reference(study, summary, group) if group else (None, "", False)
    if waiting and ctx.triggered_id == shown.POLL:
        return no_update, no_update, note, False
    body = flattened(shown.summary_body(summary, reference))
    return shown.attention_row(summary), body, note, not waiting


def _reference(
    study: Study, summary: NightSummary, group: ReferenceGroup
) -> tuple[Reference | None, str, bool]:
    """Return the reference, a few words on it, and whether its nights are still being analysed."""
    workspace = current_workspace()
    members = others_in(workspace, group, study)
    if (nights := known_values(members)) is None:
        status = reference_job(workspace).status()
        # Not started again by itself after a crash, which one of the nights may have caused.
        if status.state in (JobState.FAILED, JobState.INTERRUPTED) and ctx.triggered_id == shown.POLL:
            return None, status.message or "The analysis stopped. Choose the group again.", False
        start_reference(workspace, members)
        return None, status.step if status.state is JobState.RUNNING else "Analysing the group", True
    reference = attempt(reference_for, summary, nights)
    if isinstance(reference, Missing):
        return None, reference.for_dashboard, False
    return reference, f"Range and middle half of {len(reference.people)} other people", False


def _groups() -> dict[str, ReferenceGroup]:
    return {_name(group): group for group in reference_groups(current_workspace())}


def _name(group: ReferenceGroup) -> str:
    return json.dumps(astuple(group))
