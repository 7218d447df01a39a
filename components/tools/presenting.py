"""The buttons of present mode, which `present.js` runs."""

from dash import html
from dash.development.base_component import Component

from components.shared.controls import script_button


def present_tools() -> Component:
    return html.Div(
        [
            script_button("Present", "present", "Full screen for a meeting, without names (P)"),
            script_button("?", "list-keys", "List the keys (?)"),
        ],
        className="button-group",
    )
