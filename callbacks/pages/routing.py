"""From the address to a page. A module adds its own with `@page`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl

from dash import Input, Output, State, callback, strip_relative_path
from dash.development.base_component import Component

from analysis.core.errors import ExplainedError
from callbacks.http.access import settings
from callbacks.http.sign_in import account_tools, banner
from callbacks.shared.feedback import explained, fresh_key
from components.shared import ids
from components.shared.controls import Children
from components.shared.shell import dead_end, frame


@dataclass(frozen=True)
class Address:
    rest: str
    """What follows the page's own name in the path."""
    query: dict[str, str]


@dataclass(frozen=True)
class Page:
    body: Children
    beside: Sequence[Component] | None = None
    """What stands at the right of the top bar."""


Draw = Callable[[Address], Page]

LONGEST_QUERY = 50_000

_pages: dict[str, Draw] = {}
_navigation: dict[int, tuple[str, str]] = {}


def page(name: str, *, title: str = "", position: int = 0) -> Callable[[Draw], Draw]:
    """Serve `/name` and what lies below it. With a title, the page is in the top bar."""

    def register(draw: Draw) -> Draw:
        _pages[name] = draw
        if title:
            _navigation[position] = (f"/{name}", title)
        return draw

    return register


@callback(
    Output(ids.PAGE, "children"),
    Input(ids.LOCATION, "pathname"),
    Input(ids.PAGE_RELOAD, "data"),
    State(ids.LOCATION, "search"),
)
def show_page(path: str | None, _reload: object, search: str | None) -> Component:
    name, _, rest = (strip_relative_path(path) or "").partition("/")
    try:
        if name not in _pages or len(search or "") > LONGEST_QUERY:
            raise ExplainedError("There is no page at this address.")
        shown = _pages[name](Address(rest, dict(parse_qsl((search or "").lstrip("?")))))
    except (ExplainedError, OSError) as error:
        shown = Page(dead_end("This page cannot be shown", explained(error)))
    navigation = dict(entry for _, entry in sorted(_navigation.items()))
    beside = [*(shown.beside or ()), *account_tools()]
    # A new key keeps React from reusing elements into which the scripts have drawn.
    return frame(navigation, f"/{name}", shown.body, beside, banner(settings()), key=fresh_key())
