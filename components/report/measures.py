"""Tables of measures, and the plain section of a step that has no figures of its own."""

from collections.abc import Iterable, Mapping, Sequence

from analysis.measures import Measure, Readings
from analysis.outputs import STEPS, PlainSection, ReportContent
from components.report import blocks
from components.report.blocks import CAPTION, LEAD, WIDTH, Block, text
from components.shared.numbers import number

_UNIT_WIDTH, _WIDEST_VALUE = 46.0, 70.0
_LABEL_WIDTH = 150.0


def plain_sections(content: ReportContent) -> list[Block]:
    return [
        block
        for name, section in content.sections.items()
        if isinstance(section, PlainSection)
        for block in _plain_section(STEPS[name].title, section)
    ]


def _plain_section(title: str, section: PlainSection) -> list[Block]:
    parts = [text(one.sentence, LEAD, one.scope and f"{one.scope}.") for one in section.findings]
    if section.measures:
        rows = [measure_row(one.label, one, list(section.columns.values())) for one in section.measures]
        meanings = [f"{one.label}: {one.meaning}" for one in section.measures]
        parts.append(measure_table(list(section.columns), rows, _LABEL_WIDTH))
        parts.append(text("\n".join([*meanings, *reason_notes(section.columns)]), CAPTION))
    return blocks.section(title, *parts)


def measure_row(name: str, measure: Measure, columns: Iterable[Readings]) -> list[str]:
    shown = [column.shown(measure) for column in columns]
    return [name, shown[0][1], *(number(value, decimals) for value, _, decimals in shown)]


def measure_table(
    names: Sequence[str],
    rows: Sequence[Sequence[str]],
    name_width: float,
    groups: Sequence[tuple[str, int, int]] = (),
) -> Block:
    """Return a table with a measure's name and unit before the named columns."""
    width = min((WIDTH - name_width - _UNIT_WIDTH) / len(names), _WIDEST_VALUE)
    widths = [name_width, _UNIT_WIDTH, *[width] * len(names)]
    # An empty last column carries the rules across the page.
    widths.append(max(WIDTH - sum(widths), 0.01))
    return blocks.table(["", "Unit", *names, ""], rows, widths, words=(0, 1), groups=groups)


def reason_notes(columns: Mapping[str, Readings]) -> list[str]:
    """Give each reason once, and name its columns unless it holds for all."""
    columns_with: dict[str, list[str]] = {}
    for name, readings in columns.items():
        for reason in readings.all_reasons:
            columns_with.setdefault(reason.cause, []).append(name)
    return [
        cause if len(names) == len(columns) else f"For {', '.join(names)}: {cause}"
        for cause, names in columns_with.items()
    ]
