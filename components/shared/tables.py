"""Small tables of results."""

from collections.abc import Iterable, Sequence

from dash import html
from dash.development.base_component import Component

from components.shared.controls import Children


def table(header: Sequence[Children], rows: Iterable[Sequence[Children]]) -> Component:
    """Return a table whose first column names the rows, and whose other columns hold numbers."""
    head = html.Thead(html.Tr([html.Th(title, scope="col") for title in header]))
    body = html.Tbody([html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)]) for name, *cells in rows])
    return html.Div(html.Table([head, body]), className="table", tabIndex=0)
