"""A place that takes files. Dash has no plain file input, so `upload.js` adds one to it."""

from dash import html
from dash.development.base_component import Component

from components.shared.controls import Children, attributes, script_button


def drop_zone(*invitation: Children, study_id: str = "") -> Component:
    """Return a zone whose files join the study, or without one make a new study."""
    idle = [*invitation, html.P(className="upload-error", role="alert")]
    busy = [
        html.H2(className="upload-name"),
        html.Progress(max="1", **attributes(aria_label="Upload")),
        html.P(className="upload-state hint"),
        script_button("Cancel", "cancel-upload", "Cancel the upload"),
    ]
    return html.Div(
        [html.Div(idle, className="when-idle"), html.Div(busy, className="when-uploading")],
        className="drop-zone",
        disable_n_clicks=True,
        **attributes(data_study=study_id),
    )
