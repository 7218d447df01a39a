"""The labels of a scoring: how often each occurs, and what it is taken for."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from analysis.model.scoring import EventKind, LabelCount, Stage
from analysis.readers import MEANINGS, name_of
from components.shared.controls import attributes, select

MOST_LABELS = 60
NOT_UNDERSTOOD = "?"


def label_table(labels: Sequence[LabelCount], control: str) -> Component:
    """Return a row for each label, the unknown ones first. `control` is the type of their ids."""
    ordered = sorted(labels, key=lambda one: (one.understood or not one.key, isinstance(one.meaning, Stage)))
    keys = [one.key for one in ordered]
    rows = [_row(one, control, one.key not in keys[:at]) for at, one in enumerate(ordered[:MOST_LABELS])]
    if rest := ordered[MOST_LABELS:]:
        count = f"{sum(one.count for one in rest):,}"
        rows.append(
            html.Tr([html.Td(f"{len(rest):,} rarer labels", className="hint"), html.Td(count), html.Td()])
        )
    head = html.Tr([html.Th(title, scope="col") for title in ("Label", "Count", "Taken for")])
    return html.Table([html.Thead(head), html.Tbody(rows)], className="labels")


def _row(label: LabelCount, control: str, is_first: bool) -> Component:
    taken_for: Component = html.Span(_title(name_of(label.meaning)), className="hint")
    if label.key and is_first:
        unknown = {} if label.understood else {NOT_UNDERSTOOD: "Not understood"}
        options = unknown | {name: _title(name) for name in MEANINGS}
        value = name_of(label.meaning) if label.understood else NOT_UNDERSTOOD
        chooser = select({"type": control, "label": label.key, "was": value}, options, value)
        taken_for = html.Div(chooser, role="group", **attributes(aria_label=f"{label.label} is taken for"))
    cells = [
        html.Th(label.label, scope="row", className="identifying"),
        html.Td(f"{label.count:,}"),
        html.Td(taken_for),
    ]
    return html.Tr(cells, className="unknown" * bool(label.key and not label.understood))


def _title(name: str) -> str:
    meaning = MEANINGS[name]
    if isinstance(meaning, Stage):
        return "Unscored epoch" if meaning is Stage.UNSCORED else f"Stage {name}"
    return "Other, in no index" if meaning is EventKind.OTHER else name.capitalize()
