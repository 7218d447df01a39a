"""Thumbnails of a waveform and of a hypnogram. Each is one picture, far lighter than a Plotly figure."""

import math
from itertools import groupby
from urllib.parse import quote

import numpy as np
from dash import html
from dash.development.base_component import Component

from analysis.core.arrays import SampleArray
from analysis.model.scoring import Hypnogram, Stage
from components.shared import palette

_COLUMNS = 300
_ROWS = (Stage.W, Stage.REM, Stage.N1, Stage.N2, Stage.N3)
_THIN_LINE = 'fill="none" vector-effect="non-scaling-stroke" stroke-linejoin="round"'


def waveform_sketch(samples: SampleArray) -> Component:
    """Return the samples from their lowest to their highest. The style sheet gives the line its colour."""
    values = samples[np.isfinite(samples)].astype(np.float64)
    if len(values) < 2 or not np.ptp(values):
        return html.Span("flat" if len(values) > 1 else "not recorded here", className="sketch-empty hint")
    heights = 96 - 92 * (values - values.min()) / np.ptp(values)
    # The extremes of each column, so that no R peak falls between two points.
    starts = np.arange(0, len(heights), math.ceil(len(heights) / _COLUMNS))
    extremes = zip(np.minimum.reduceat(heights, starts), np.maximum.reduceat(heights, starts), strict=True)
    points = " ".join(f"{x},{top:.0f} {x},{bottom:.0f}" for x, (top, bottom) in enumerate(extremes))
    line = f'<polyline points="{points}" stroke="#000" stroke-width="1.2" {_THIN_LINE}/>'
    return html.Span(
        className="sketch", style={"maskImage": f'url("{svg_address(line, len(starts) - 1, 100)}")'}
    )


def hypnogram_sketch(hypnogram: Hypnogram) -> Component:
    bars, steps, epoch, pen = [], [], 0, "M"
    for code, run in groupby(hypnogram.stages.tolist()):
        stage, length = Stage(code), len(list(run))
        if stage in _ROWS:
            row = _ROWS.index(stage)
            bars.append(
                f'<rect x="{epoch}" y="{row}.2" width="{length}" height=".6" fill="{palette.STAGE[stage]}"/>'
            )
            steps.append(f"{pen}{epoch},{row}.5h{length}")
        epoch, pen = epoch + length, "L" if stage in _ROWS else "M"
    line = f'<path d="{"".join(steps)}" stroke="{palette.NEUTRAL}" stroke-width=".4" {_THIN_LINE}/>'
    picture = html.Img(src=svg_address(line + "".join(bars), epoch, len(_ROWS)), alt="Hypnogram")
    return html.Span(
        [html.Small("\n".join(stage.name for stage in _ROWS)), picture], className="stage-sketch"
    )


def svg_address(shapes: str, width: int, height: int) -> str:
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" preserveAspectRatio="none"'
    return "data:image/svg+xml," + quote(f"<svg {frame}>{shapes}</svg>", safe=",/=:")
