"""The values of variability and baroreflex as text with their units, and a table that compares them."""

from collections.abc import Mapping
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from analysis.variability import PowerUnit, Variability
from components.shared.numbers import number
from components.shared.tables import table


@dataclass(frozen=True)
class ShownValue:
    name: str
    text: str
    unit: str = ""


def interval_values(result: Variability) -> list[ShownValue]:
    unit = result.settings.unit
    decimals = {PowerUnit.MS2: 0, PowerUnit.S2: 6, PowerUnit.LOG: 2}[unit]
    return [
        ShownValue("Mean", number(result.mean_interval_ms), "ms"),
        ShownValue("SDNN", number(result.sdnn_ms, 1), "ms"),
        ShownValue("RMSSD", number(result.rmssd_ms, 1), "ms"),
        ShownValue("pNN50", number(result.pnn50_percent, 1), "%"),
        ShownValue("LF", number(unit.of_interval(result.lf_ms2), decimals), unit.for_interval),
        ShownValue("HF", number(unit.of_interval(result.hf_ms2), decimals), unit.for_interval),
        ShownValue("LF/HF", number(result.lf_hf, 2)),
        ShownValue("LF", number(result.lf_nu, 1), "n.u."),
        ShownValue("HF", number(result.hf_nu, 1), "n.u."),
    ]


def pressure_values(result: Variability) -> list[ShownValue]:
    unit = result.settings.unit
    return [
        ShownValue("Mean", number(result.mean_systolic_mmhg), "mmHg"),
        ShownValue("SD", number(result.sd_systolic_mmhg, 1), "mmHg"),
        ShownValue("LF", number(unit.of_pressure(result.lf_mmhg2), 2), unit.for_pressure),
        ShownValue("HF", number(unit.of_pressure(result.hf_mmhg2), 2), unit.for_pressure),
    ]


def baroreflex_values(result: Variability) -> list[ShownValue]:
    return [
        ShownValue("Sensitivity", number(result.brs_ms_per_mmhg, 1), "ms/mmHg"),
        ShownValue("Sequences", number(result.sequences)),
    ]


GROUPS = {"Interval": interval_values, "Systolic": pressure_values, "Baroreflex": baroreflex_values}


def variability_table(columns: Mapping[str, Variability]) -> Component:
    """Return a wide, low table with a line for each named result. All must share their settings."""
    if not columns:
        return html.Div()
    first = next(iter(columns.values()))
    has_pressure = any(result.sequences >= 0 for result in columns.values())
    groups = GROUPS if has_pressure else {"Interval": interval_values}
    header = [
        [f"{group} {value.name.lower()}" if place == 0 else value.name, html.Small(value.unit or "\xa0")]
        for group, values_of in groups.items()
        for place, value in enumerate(values_of(first))
    ]
    rows = [
        [_named(name, result), *(value.text for values_of in groups.values() for value in values_of(result))]
        for name, result in columns.items()
    ]
    return html.Div(table(["", *header], rows), className="variability-table", title=first.settings.in_words)


def _named(name: str, result: Variability) -> Component | str:
    return html.Abbr(name, title=" ".join(result.reasons)) if result.reasons else name
