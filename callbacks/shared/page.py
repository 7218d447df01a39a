"""What a page is asked for, and what it answers with."""

from collections.abc import Sequence
from dataclasses import dataclass

from dash.development.base_component import Component

from components.shared.controls import Children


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
