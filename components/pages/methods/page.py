"""The Methods page: one card for each section."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from components.shared.controls import Children


def methods_page(sections: Iterable[Children]) -> Component:
    return html.Div([html.Section(section, className="card") for section in sections], className="sheet")
