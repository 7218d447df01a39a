"""The Signals view. The scripts in `assets/scripts/signals` draw into it, from `signals_data`."""

from dash import html
from dash.development.base_component import Component

from analysis.model.scoring import Stage
from components.shared.controls import attributes, button, labelled, legend, menu, script_button

USE_PULSE = "signals-use-pulse"

_KEYS = {
    "Drag, or J and L": "Pan",
    "Wheel, or I and O": "Zoom in and out",
    "N and Shift+N": "Next and previous doubtful beat",
    "Click, or comma and full stop": "Pick a beat",
    "Click, or Shift+J and Shift+L": "Place the cursor",
    "Double-click, or A": "Add a beat at the cursor",
    "Drag the picked beat, or M": "Move it to the cursor",
    "Delete": "Remove the picked beat",
    "Shift+drag, or S and the cursor": "Mark a stretch",
    "X and Shift+X": "Exclude and restore the stretch, or the cursor's epoch",
    "Shift with W, 1, 2, 3 or R": "Set its stage",
    "Ctrl+Z and Ctrl+Y": "Undo and redo",
}


def signals_view() -> Component:
    plot = html.Div(
        id="signals-plot",
        role="img",
        disable_n_clicks=True,
        **attributes(aria_label="Signals with their beats, and the series of intervals and pressures"),
    )
    keys = html.Dl([part for key, effect in _KEYS.items() for part in (html.Dt(key), html.Dd(effect))])
    reading = [
        html.P(id="signals-status", role="status", disable_n_clicks=True),
        button("Take beats from the pulse", USE_PULSE, "primary", hidden=True),
        legend({"Beat": "beat", "Doubtful": "doubtful", "Corrected": "corrected", "Not used": "unusable"}),
        menu("Keys", keys, style="upward signals-keys"),
    ]
    return html.Div(
        [html.Div(_tools(), className="toolbar"), plot, html.Div(reading, className="toolbar")],
        className="signals-view",
        disable_n_clicks=True,
    )


def _tools() -> list[Component]:
    stages = [
        script_button(stage.name, "signals-stage", f"Score as {stage.name} (Shift+{key})", value=stage.value)
        for stage, key in zip((Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.REM), "W123R", strict=True)
    ]
    edits = [
        labelled(
            "Beat",
            _group(
                script_button("Add", "signals-add", "Add a beat at the cursor (A)"),
                script_button("Move", "signals-move", "Move the picked beat to the cursor (M)"),
                script_button("Remove", "signals-remove", "Remove the picked beat (Delete)"),
            ),
        ),
        html.Span("Epoch", id="signals-target", className="label"),
        _group(
            script_button("Exclude", "signals-exclude", "Leave these beats out of all results (X)"),
            script_button("Restore", "signals-restore", "Lift the exclusion (Shift+X)"),
        ),
        _group(*stages),
    ]
    return [
        labelled(
            "Doubtful",
            _group(
                script_button("Previous", "signals-doubt", "Previous doubtful beat (Shift+N)", value=-1),
                script_button("Next", "signals-doubt", "Next doubtful beat (N)", value=1),
            ),
        ),
        html.Div(edits, className="row editing"),
        html.Span(className="spacer"),
        _group(
            script_button("Undo", "signals-undo", "Undo (Ctrl+Z)"),
            script_button("Redo", "signals-redo", "Redo (Ctrl+Y)"),
        ),
        menu(
            html.Span("Corrections", id="signals-count"),
            html.Div(id="signals-corrections", disable_n_clicks=True),
            style="signals-list",
        ),
        _group(
            script_button("", "signals-zoom", "Zoom out of the signals (O)", "icon minus", 2),
            script_button("", "signals-zoom", "Zoom into the signals (I)", "icon plus", 0.5),
            script_button("", "signals-selection", "Show the selection's signals", "icon target"),
            script_button("", "signals-night", "Show the signals of the whole night", "icon expand"),
        ),
    ]


def _group(*buttons: Component) -> Component:
    return html.Div(list(buttons), className="button-group", disable_n_clicks=True)
