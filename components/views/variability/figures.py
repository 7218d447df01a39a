"""The spectra, the Poincaré plot and the baroreflex sequences."""

import math
from typing import Any

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.variability import PowerUnit, Sequences, SpectralSettings, Spectrum, Variability
from components.shared import palette
from components.shared.figures import Figure, Trace, axis, figure, margin

MOST_POINTS = 600
MOST_SEQUENCES = 150
"""More of either would slow the browser and add nothing to the picture."""


def spectra(result: Variability) -> Figure:
    """Return the spectrum of the intervals, above that of the pressure where there is one."""
    unit = PowerUnit.S2 if result.settings.unit == PowerUnit.S2 else PowerUnit.MS2
    rows = [
        (result.interval_spectrum, unit.of_interval(1), f"Interval<br>{unit.for_interval}/Hz"),
        (result.pressure_spectrum, 1.0, "Systolic<br>mmHg²/Hz"),
    ]
    shown = [(spectrum, scale, title) for spectrum, scale, title in rows if spectrum is not None]
    domains = [[0.55, 1], [0, 0.45]] if len(shown) > 1 else [[0, 1]]
    traces: list[Trace] = []
    layout: dict[str, Any] = {"margin": margin(68, 18, 12, 40)}
    for (spectrum, scale, title), domain, suffix in zip(shown, domains, ("", "2"), strict=False):
        traces += [trace | {"yaxis": f"y{suffix}"} for trace in _spectrum(spectrum, scale, result.settings)]
        # Slower changes are often far stronger, and would flatten the two bands.
        peak = scale * spectrum.density[spectrum.frequency_hz >= result.settings.lf_from_hz].max()
        layout[f"yaxis{suffix}"] = axis(title, domain=domain, range=[0, 1.15 * peak or 1], nticks=4)
    lowest = "y2" if len(shown) > 1 else "y"
    return figure(traces, xaxis=axis("Frequency (Hz)", range=[0, 0.5], dtick=0.1, anchor=lowest), **layout)


def _spectrum(spectrum: Spectrum, scale: float, settings: SpectralSettings) -> list[Trace]:
    def curve(low_hz: float, high_hz: float) -> Trace:
        inside = (low_hz <= spectrum.frequency_hz) & (spectrum.frequency_hz <= high_hz)
        return {"x": spectrum.frequency_hz[inside].round(4), "y": scale * spectrum.density[inside]}

    bands = [
        curve(*band_hz) | {"mode": "none", "fill": "tozeroy", "fillcolor": f"{colour}99", "hoverinfo": "skip"}
        for band_hz, colour in ((settings.lf_hz, palette.SYMMETRIC), (settings.hf_hz, palette.ACCENT))
    ]
    outline = {
        "line": {"color": palette.NEUTRAL, "width": 1},
        "hovertemplate": "%{x:.3f} Hz: %{y:.3r}<extra></extra>",
    }
    return [*bands, curve(0, math.inf) | outline]


def poincare(earlier_ms: FloatArray, later_ms: FloatArray, result: Variability) -> Figure:
    """Return each interval against the one before, with the ellipse of SD1 and SD2."""
    every = math.ceil(len(earlier_ms) / MOST_POINTS)
    earlier_ms, later_ms = earlier_ms[::every].round(1), later_ms[::every].round(1)
    points = {
        "x": earlier_ms,
        "y": later_ms,
        "mode": "markers",
        "marker": {"size": 4, "color": f"{palette.ACCENT}73"},
        "hovertemplate": "%{x:.0f} ms, then %{y:.0f} ms<extra></extra>",
    }
    angle = np.linspace(0, 2 * np.pi, 49)
    along, across = result.sd2_ms * np.cos(angle) / np.sqrt(2), result.sd1_ms * np.sin(angle) / np.sqrt(2)
    centre = result.mean_interval_ms
    ellipse = _line(centre + along - across, centre + along + across, palette.DIAMETRIC, 2)
    ends = [min(earlier_ms.min(), later_ms.min()) - 15, max(earlier_ms.max(), later_ms.max()) + 15]
    return figure(
        [_line(ends, ends, palette.NEUTRAL, 0.7), points, ellipse],
        xaxis=axis("Interval (ms)", range=ends, constrain="domain", nticks=5),
        yaxis=axis("Next interval (ms)", range=ends, constrain="domain", nticks=5, scaleanchor="x"),
        margin=margin(52, 12, 8, 40),
    )


def sequence_lines(sequences: Sequences, sensitivity: float) -> Figure:
    """Return each sequence from its first beat on, and the line whose slope is their mean."""
    first = np.searchsorted(sequences.sequence, sequences.sequence)
    change_mmhg = sequences.systolic_mmhg - sequences.systolic_mmhg[first]
    change_ms = sequences.interval_ms - sequences.interval_ms[first]
    drawn = sequences.sequence % math.ceil(len(sequences.rising) / MOST_SEQUENCES) == 0
    traces = []
    for rising, colour in ((True, palette.SYMMETRIC), (False, palette.ACCENT)):
        chosen = drawn & (sequences.rising[sequences.sequence] == rising)
        breaks = np.flatnonzero(np.diff(sequences.sequence[chosen])) + 1
        x, y = (np.insert(change[chosen].round(1), breaks, np.nan) for change in (change_mmhg, change_ms))
        traces.append(_line(x, y, f"{colour}80", 1))
    if math.isfinite(sensitivity):
        ends_mmhg = np.array([change_mmhg[drawn].min(), change_mmhg[drawn].max()])
        traces.append(_line(ends_mmhg, sensitivity * ends_mmhg, palette.DIAMETRIC, 2))
    return figure(
        traces,
        xaxis=axis("Systolic change (mmHg)"),
        yaxis=axis("Interval change (ms)"),
        margin=margin(52, 12, 8, 40),
    )


def _line(x: object, y: object, colour: str, width: float) -> Trace:
    return {"x": x, "y": y, "mode": "lines", "line": {"color": colour, "width": width}, "hoverinfo": "skip"}
