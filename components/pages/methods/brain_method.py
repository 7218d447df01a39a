"""The Methods page's section on synchronization likelihood."""

from dash import html
from dash.development.base_component import Component

from analysis.brain_heart import P_REF, PUBLISHED_COUPLING, PairTest, Verdict
from analysis.core.arrays import FloatArray
from components.shared import palette
from components.shared.controls import legend, panel, simulated_badge, slider
from components.shared.figures import axis, figure, graph
from components.shared.numbers import number
from components.views.brain_heart.figures import HEART, surrogates_figure
from components.views.brain_heart.view import surrogates_legend

COUPLING = "brain-method-coupling"
RESULT = "brain-method-result"
STRONGEST, STEP = 10.0, 0.5
_SHOWN_POINTS = 1000


def section() -> list[Component]:
    about = (
        "Synchronization likelihood S (Stam and van Dijk 2002) asks whether two series return to earlier "
        f"states at the same times, whatever their shapes. It is {P_REF} for unrelated series and 1 for "
        "fully synchronized ones. Here a chaotic Rössler oscillator drives a Lorenz system, as in Dumont et "
        "al. 2004, who publish "
        f"S = 0.403 at a coupling of {PUBLISHED_COUPLING:g}. S varies with the starting point."
    )
    return [
        html.Div(
            [
                html.Div(
                    [html.H2("Brain and heart: synchronization likelihood"), simulated_badge()],
                    className="row",
                ),
                html.P(about),
                html.Div(
                    slider(COUPLING, "Coupling C", 0, STRONGEST, STEP, PUBLISHED_COUPLING), className="form"
                ),
                html.Div(html.P("Simulating the system and its surrogates…", className="hint"), id=RESULT),
            ],
            className="brain-method",
        )
    ]


def result(coupling: float, pair: FloatArray, test: PairTest) -> list[Component]:
    traces = [
        {
            "y": row[:_SHOWN_POINTS].round(2).tolist(),
            "line": {"color": colour, "width": 1.3},
            "hoverinfo": "skip",
        }
        for row, colour in zip(pair, (palette.ACCENT, HEART), strict=True)
    ]
    series = figure(traces, xaxis=axis(f"The first {_SHOWN_POINTS:,} of {pair.shape[1]:,} points"))
    sentence = (
        f"At C = {coupling:g}, S is {test.likelihood:.3f}. Z is {number(test.univariate.z, 1)} against the "
        f"unrelated surrogates and {number(test.multivariate.z, 1)} against the linearly linked ones: "
        f"{Verdict.as_published(test)}."
    )
    return [
        panel(
            "The two systems",
            graph(series, "The Rössler driver and the Lorenz response"),
            legend({"Rössler, the driver": "brain-own", "Lorenz, the response": "diametric"}),
        ),
        panel(
            "S", graph(surrogates_figure([test]), "S among its surrogates"), surrogates_legend("This pair")
        ),
        html.P(sentence, role="status"),
    ]
