"""The variability table: a row for each measure, and a column for the night and for each stage."""

from analysis.coupling import Rule
from analysis.outputs import ReportContent, cause_of
from analysis.variability import PowerUnit, Variability
from components.report import blocks
from components.report.blocks import CAPTION, WIDTH, Block, text
from components.shared.numbers import number

_NAME_WIDTH, _UNIT_WIDTH = 88.0, 46.0

Measure = tuple[str, str, str]
"""Its name, its unit and its value."""


def variability_section(content: ReportContent) -> list[Block]:
    if isinstance(content.whole.variability, str):
        return []
    stages = {} if isinstance(content.comparison, str) else content.comparison.stages
    periods = {
        group: one for group, one in content.periods.items() if stages[group].period.rule is not Rule.POOLED
    }
    columns, groups = [("Night", "the night", content.whole.variability)], []
    for title, results in (("All epochs", content.pooled), ("5 min", periods)):
        found = [
            (group.value, f"{group} ({title.lower()})", one.variability)
            for group, one in results.items()
            if isinstance(one.variability, Variability)
        ]
        if found:
            groups.append((title, len(columns) + 2, len(columns) + len(found) + 1))
        columns += found

    has_pressure = content.whole.variability.sequences >= 0
    rows: list[list[str]] = []
    for title, measures_of in list(_GROUPS.items())[: None if has_pressure else 1]:
        rows.append([title])
        for across in zip(*(measures_of(result) for _, _, result in columns), strict=True):
            rows.append([*across[0][:2], *(value for _, _, value in across)])
    width = min((WIDTH - _NAME_WIDTH - _UNIT_WIDTH) / len(columns), 70)
    widths = [_NAME_WIDTH, _UNIT_WIDTH, *[width] * len(columns)]
    # An empty last column carries the rules across the page.
    header = ["", "Unit", *(name for name, _, _ in columns), ""]
    table = blocks.table(header, rows, [*widths, max(WIDTH - sum(widths), 0.01)], words=(0, 1), groups=groups)

    columns_with: dict[str, list[str]] = {}
    for _, name, result in columns:
        for reason in result.reasons:
            columns_with.setdefault(cause_of(reason), []).append(name)
    notes = [
        reason if len(names) == len(columns) else f"For {', '.join(names)}: {reason}"
        for reason, names in columns_with.items()
    ]
    key = ["W is wake, LS light sleep and DS deep sleep."] * bool(groups)
    key += ["The 5 min are the periods marked on the hypnogram."] * bool(periods)
    return blocks.section(
        "Variability and baroreflex", table, text("\n".join([" ".join(key), *notes]).strip(), CAPTION)
    )


def _interval(result: Variability) -> list[Measure]:
    unit = result.settings.unit
    decimals = {PowerUnit.MS2: 0, PowerUnit.S2: 6, PowerUnit.LOG: 2}[unit]
    return [
        ("Usable beats", "", number(result.beats)),
        ("Heart rate", "1/min", number(60_000 / result.mean_interval_ms)),
        ("Mean interval", "ms", number(result.mean_interval_ms)),
        ("SDNN", "ms", number(result.sdnn_ms, 1)),
        ("RMSSD", "ms", number(result.rmssd_ms, 1)),
        ("pNN50", "%", number(result.pnn50_percent, 1)),
        ("SD1", "ms", number(result.sd1_ms, 1)),
        ("SD2", "ms", number(result.sd2_ms, 1)),
        ("LF", unit.for_interval, number(unit.of_interval(result.lf_ms2), decimals)),
        ("HF", unit.for_interval, number(unit.of_interval(result.hf_ms2), decimals)),
        ("LF/HF", "", number(result.lf_hf, 2)),
        ("LF", "n.u.", number(result.lf_nu, 1)),
        ("HF", "n.u.", number(result.hf_nu, 1)),
    ]


def _pressure(result: Variability) -> list[Measure]:
    unit = result.settings.unit
    return [
        ("Mean", "mmHg", number(result.mean_systolic_mmhg)),
        ("SD", "mmHg", number(result.sd_systolic_mmhg, 1)),
        ("LF", unit.for_pressure, number(unit.of_pressure(result.lf_mmhg2), 2)),
        ("HF", unit.for_pressure, number(unit.of_pressure(result.hf_mmhg2), 2)),
    ]


def _baroreflex(result: Variability) -> list[Measure]:
    return [
        ("Sensitivity", "ms/mmHg", number(result.brs_ms_per_mmhg, 1)),
        ("Sequences", "", number(result.sequences)),
    ]


_GROUPS = {"Beat interval": _interval, "Systolic pressure": _pressure, "Baroreflex": _baroreflex}
