"""Plotly's figures of the whole night keep to the timeline."""

from tests.browser.driving import open_view, wait_for_bars

ALIGNED = """() => {
    const plot = document.querySelector(".night-graph .js-plotly-plot");
    return String(plot?.layout?.xaxis?.range) === String(scripts.study.range);
}"""


def test_a_figure_of_the_night_follows_the_zoom(page, server, excerpt):
    page.goto(server.url)
    page.set_input_files("#upload", excerpt)
    wait_for_bars(page)
    open_view(page, "Apnea")
    page.wait_for_function(ALIGNED)
    whole = page.evaluate("scripts.study.range")
    page.keyboard.press("+")
    assert page.evaluate("scripts.study.range") != whole
    page.wait_for_function(ALIGNED)
