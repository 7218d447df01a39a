"""A view and a selection as the query of a study's address. `address.js` writes the same form.

?view=stages&window=1200-1500&length=300
?view=coupling&picked=0-90,300-420&length=300
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from dash import set_props

from analysis.model.selection import Selection, Span
from components.shared import ids
from components.shared.places import place_query
from components.timeline.selection_bar import WINDOW_LENGTHS_S
from workspace.studies.bookmarks import Bookmark
from workspace.studies.place import Place


def place_from(query: Mapping[str, str], stored: Place, duration_s: float) -> Place:
    """Return the stored place, overruled by whatever the address says in a form that can be read."""
    place = replace(stored, view=query.get("view", stored.view))
    if query.get("length", "") in map(str, WINDOW_LENGTHS_S):
        place = replace(place, window_s=float(query["length"]))
    with suppress(ValueError):
        spans = query.get("picked", query.get("window", ""))
        selection = Selection.of([*map(float, span.split("-"))] for span in spans.split(",")).within(
            0, duration_s
        )
        place = replace(place, spans=selection.spans, picked="picked" in query) if selection.spans else place
    return place


def bookmark_path(study_id: str, bookmark: Bookmark) -> str:
    query = place_query(bookmark.view, bookmark.spans, picked=bookmark.picked)
    return f"/study/{study_id}{query}&length={bookmark.window_s:.0f}"


def show_place(view: str, spans: Sequence[Span] = (), *, picked: bool = True) -> None:
    """Do from a callback what a `place_link` does, as after a click into a figure."""
    if spans:
        set_props(
            ids.SELECTION,
            {"data": {"spans": Selection.of(spans).within(0, math.inf).spans, "picked": picked}},
        )
    set_props(ids.VIEW, {"value": view})
