"""The Stages view: ΔT of the four stages on one scale, and their variability below."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from analysis.core import wording
from analysis.core.messages import Missing
from analysis.coupling import Rule, StageComparison, StageCoupling
from analysis.measures import Readings
from analysis.model.recording import Recording
from analysis.model.scoring import StageGroup
from components.shared import ids, palette
from components.shared.controls import attributes, menu, notice, script_button, select
from components.shared.figures import Figure, figure, graph, margin
from components.shared.trace_figure import bar_axes, bar_traces, bars_legend, delta_t_bars, shared_reach
from components.timeline import lanes as timeline
from components.views.variability.table import variability_table

RESULTS = "stage-results"
MARKS = "stages"
RULES = {group: f"stage-rule-{group}" for group in StageGroup}

_RULE_TITLES = {
    Rule.UNDISTURBED: "Undisturbed",
    Rule.EVENTS_ALLOWED: "With events",
    Rule.POOLED: "All epochs",
}
_OFFERS = {Rule.EVENTS_ALLOWED: "Allow events", Rule.POOLED: "Pool its epochs"}
_ABOUT = (
    "As in Suhrbier 2010, each stage is represented by the first 5 minutes of its longest undisturbed "
    "period. These are marked on the hypnogram, and a click on a panel selects them.",
    "Undisturbed means one stage, no scored breathing event or arousal, and at most 5% masked beats in any "
    "5 minutes. Events that were not scored cannot be avoided. Light sleep is N1 and N2, deep sleep N3.",
    "“With events” drops the condition on events, and “All epochs” pools the whole stage. More beats narrow "
    "the band, so compare such a panel by the height of its bars, not by how many are significant.",
    "The series and the band are those chosen in the Coupling view.",
)
# The shares of the figure's width that each panel leaves for its tick labels, and to its neighbour.
_TICKS, _GAP = 0.036, 0.012


def stages_view(rules: Mapping[StageGroup, Rule], results: Any, marks: Sequence[dict[str, Any]]) -> Component:
    titles = {rule.value: title for rule, title in _RULE_TITLES.items()}
    choices = [
        html.Div(
            select(RULES[group], titles, rules.get(group, Rule.UNDISTURBED).value),
            role="group",
            **attributes(aria_label=f"What stands for {group.in_words}"),
        )
        for group in StageGroup
    ]
    tools = [bars_legend(), menu("About the periods", *map(html.P, _ABOUT), style="prose")]
    return html.Div(
        [
            html.Div(results, id=RESULTS, disable_n_clicks=True),
            html.Div(tools, className="toolbar stage-tools"),
            html.Div(choices, className="stage-rules"),
            timeline.marks_store(MARKS, marks),
        ],
        className="stages-view",
    )


def stage_results(
    recording: Recording,
    comparison: StageComparison,
    offers: Mapping[StageGroup, Sequence[Rule]],
    variability: Mapping[str, Readings],
    remarks: str,
) -> list[Component]:
    """`offers` are the looser rules that would give a stage without bars something to show."""
    stages = comparison.stages
    shown = next((stage.frames for stage in stages.values() if stage.frames), None)
    title = f"{shown.first.in_words.capitalize()} and {shown.second.in_words}" if shown else "Stages"
    sentence = f"{comparison.sentence} {remarks}".strip()
    panels = [_panel(recording, stage, offers.get(group, ())) for group, stage in stages.items()]
    bars = [graph(stages_figure(comparison), "ΔT by lag in each sleep stage")] if shown else []
    return [
        html.Div([html.H2(title), html.P(sentence, title=sentence)], className="toolbar stage-heading"),
        html.Div([*panels, *bars], className="stage-panels", disable_n_clicks=True),
        variability_table(variability),
    ]


def stages_figure(comparison: StageComparison) -> Figure:
    """Return one figure with a quarter of its width for each stage: four would take far longer to draw."""
    all_bars = {
        place: delta_t_bars(stage.frames)
        for place, stage in enumerate(comparison.stages.values())
        if stage.frames
    }
    reach, traces = shared_reach(all_bars.values()), []
    layout: dict[str, Any] = {"margin": margin(6, 6, 2, 36)}
    for number, (place, bars) in enumerate(all_bars.items(), 1):
        axes, suffix = bar_axes(bars, reach), str(number) if number > 1 else ""
        domain = [place / 4 + _TICKS, (place + 1) / 4 - _GAP]
        title = {"text": f"{list(StageGroup)[place]}: ΔT by lag in beats, {bars.band} band", "standoff": 2}
        layout[f"xaxis{suffix}"] = axes["xaxis"] | {
            "domain": domain,
            "anchor": f"y{suffix}",
            "title": title,
            "automargin": False,
        }
        layout[f"yaxis{suffix}"] = axes["yaxis"] | {"anchor": f"x{suffix}", "automargin": False}
        traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in bar_traces(bars)]
    return figure(traces, **layout)


def _panel(recording: Recording, stage: StageCoupling, offers: Sequence[Rule]) -> Component:
    group, selection = stage.period.group, stage.period.selection
    name = [html.I(className=f"swatch stage-{group.lower()}"), html.B(_title(group))]
    heading: Component = html.Span(name)
    if selection:
        start_s, end_s = selection.spans[0]
        when: list[Any] = [
            recording.clock(start_s),
            html.Span(f"to {recording.clock(end_s)}", className="until"),
        ]
        when = [wording.duration(selection.duration_s)] if stage.period.rule is Rule.POOLED else when
        heading = script_button(
            [*name, *when],
            "pick-spans",
            f"Select this {group.in_words}",
            "quiet",
            json.dumps(selection.spans),
        )
    buttons = (
        script_button(_OFFERS[rule], "stage-rule", "", value=json.dumps([RULES[group], rule]))
        for rule in offers
    )
    parts = [heading]
    if isinstance(stage.outcome, Missing):
        parts.append(notice(stage.outcome.for_dashboard, *buttons))
    return html.Section(parts, className="stage-panel", disable_n_clicks=True, **attributes(data_stage=group))


def _title(group: StageGroup) -> str:
    return group.in_words[0].upper() + group.in_words[1:]


def stage_marks(comparison: StageComparison) -> list[dict[str, Any]]:
    """A pooled stage needs no mark: the hypnogram shows it."""
    return [
        timeline.mark(ids.HYPNOGRAM, stage.period.selection.spans[0], group, palette.STAGE_GROUP[group])
        for group, stage in comparison.stages.items()
        if stage.period.selection and stage.period.rule is not Rule.POOLED
    ]
