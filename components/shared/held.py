"""A view's own copies of the page's stores.

A view that was opened stays in Dash's layout while another is shown. Its callbacks take these copies as
inputs, and `study/kept-views.js` brings only the open view's up to date, so a hidden view asks for nothing.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Held:
    study: str
    selection: str
    settings: str
    breaths: str


def held_by(view: str) -> Held:
    """Return the ids of the copies, for a view's name in addresses."""
    return Held(*(f"{view}-held-{name}" for name in ("study", "selection", "settings", "breaths")))
