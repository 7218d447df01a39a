"""The Rössler-Lorenz system on the Methods page."""

import functools

import numpy as np
from dash import Input, Output, callback
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from analysis.brain_heart import OWN_EMBEDDINGS, PairTest, examine_pair, rossler_lorenz
from analysis.core.arrays import FloatArray
from components.pages.methods import brain_method


@callback(Output(brain_method.RESULT, "children"), Input(brain_method.COUPLING, "value"))
def show_system(coupling: object) -> list[Component]:
    if not (isinstance(coupling, int | float) and 0 <= coupling <= brain_method.STRONGEST):
        raise PreventUpdate
    on_step = round(coupling / brain_method.STEP) * brain_method.STEP
    return brain_method.result(on_step, *_examined(on_step))


@functools.cache  # The slider has few positions, so no visitor can ask for more than that much work.
def _examined(coupling: float) -> tuple[FloatArray, PairTest]:
    pair = rossler_lorenz(coupling)
    return pair, examine_pair(pair, OWN_EMBEDDINGS, np.random.default_rng(0), normal_scores=False)
