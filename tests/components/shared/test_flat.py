"""Markup is sent as one component, and what callbacks reach stays a component."""

import json

from dash import dcc, html
from plotly.io.json import to_json_plotly

from components.shared.controls import attributes
from components.shared.flat import flattened
from components.shared.tables import table
from workspace.auth.redaction import redacted


def sent(children):
    return json.loads(to_json_plotly(flattened(children)))


def element(tag, *inside, **attributes):
    return {"type": tag, "attributes": attributes, "inside": list(inside)}


def test_a_table_is_one_component():
    drawn = sent(table(["Stage", "Beats"], [["REM", 300]] * 50))
    assert json.dumps(drawn).count('"namespace"') == 1
    _, body = drawn["props"]["markup"]["inside"][0]["inside"]
    assert body["inside"] == [element("tr", element("th", "REM", scope="row"), element("td", "300"))] * 50


def test_controls_and_ids_stay_components_in_their_places():
    page = html.Div(
        [0, html.P(dcc.Input(value="x")), None, html.Div(html.B("<i>"), id="answer")],
        className="row",
        key="a",
        disable_n_clicks=True,
        **attributes(aria_label="Row"),
    )
    props = sent(page)["props"]
    own = {"className": "row", "key": "a", "aria-label": "Row"}
    assert props["markup"] == element("div", "0", element("p", 0), None, 1, **own)
    field, answer = props["children"]
    assert (field["type"], field["props"]) == ("Input", {"value": "x"})
    assert answer["props"]["id"] == "answer"
    assert answer["props"]["children"]["props"]["markup"] == element("b", "<i>")


def test_a_label_that_is_also_a_tag_is_redacted_in_the_text_alone():
    shown = redacted(sent(html.P("Pressure: p", className="p")), {"p": "Channel 2"})
    assert shown["props"]["markup"] == element("p", "Pressure: Channel 2", className="p")


def test_what_is_flat_already_can_be_part_of_more():
    inner = flattened(html.P(["Text", dcc.Store("kept")]))
    assert sent(html.Div([inner]))["props"] == {"markup": element("div", 0), "children": [sent(inner)]}
    assert sent(["Text", None]) == ["Text", None]
