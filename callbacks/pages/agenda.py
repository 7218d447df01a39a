"""The Agenda page."""

from dataclasses import replace

from dash import ALL, Input, Output, callback
from dash.development.base_component import Component

from callbacks.http.access import current_workspace
from callbacks.shared.feedback import clicked, fresh_key
from callbacks.shared.page import Address, Page
from callbacks.tools.bookmarks import described
from components.tools import bookmarks as shown
from workspace.studies.bookmarks import agenda_of, clear_agenda, move_on_agenda, put_on_agenda
from workspace.studies.overview import overview_of


def show_agenda(_address: Address) -> Page:
    return Page(shown.agenda_page())


@callback(Output(shown.AGENDA, "children"), Input(shown.AGENDA_CHANGED, "data"))
def list_agenda(_changed: object) -> list[Component]:
    return shown.agenda_list(
        [
            replace(
                described(study, study.id, bookmark),
                study_name=study.record.read().name,
                simulated=overview_of(study).read().simulated,
            )
            for study, bookmark in agenda_of(current_workspace())
        ]
    )


@callback(
    Output(shown.AGENDA_CHANGED, "data"),
    Input({"type": shown.AGENDA_STEP, "step": ALL, "study": ALL, "bookmark": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
def change_agenda(_clicks: object) -> str:
    button, workspace = clicked(), current_workspace()
    if button["step"] == "clear":
        clear_agenda(workspace)
    elif button["step"] == "off":
        put_on_agenda(workspace, button["study"], button["bookmark"], wanted=False)
    else:
        move_on_agenda(workspace, button["bookmark"], -1 if button["step"] == "earlier" else 1)
    return fresh_key()
