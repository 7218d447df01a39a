"""What the report of a study says, with the bookmarks, corrections and settings that it has now."""

from analysis.model.selection import Selection
from analysis.outputs import NotedSelection, ReportContent, report_content
from analysis.signals import figure_lanes, signal_lanes, usual_lanes
from workspace.studies.bookmarks import bookmarks_of
from workspace.studies.brain_heart import current_brain_heart
from workspace.studies.place import place_in
from workspace.studies.settings import settings_of
from workspace.studies.signal_layout import layout_of
from workspace.studies.study import Study
from workspace.studies.workspace import Workspace


def study_report_content(study: Study, workspace: Workspace | None = None) -> ReportContent:
    """A bookmark in the Signals tab is printed with its lanes, which the owner's `workspace` may remember."""
    night, place = study.night(), place_in(study).read()
    offered = signal_lanes(night)
    chosen = {lane.name: lane.spread for lane in layout_of(study, workspace) if lane.name in offered}
    lanes: dict[str, dict[str, float | None]] = {
        "signals": chosen or dict.fromkeys(usual_lanes(offered)),
        "figure": dict.fromkeys(figure_lanes(offered)),
    }
    return report_content(
        night,
        name=study.record.read().name or night.recording.name,
        bookmarks=[
            NotedSelection(Selection.of(one.spans), one.note, lanes.get(one.view, {}))
            for one in bookmarks_of(study).read().items
        ],
        settings=settings_of(study),
        stage_rules=place.stage_rules,
        brain=current_brain_heart(study),
    )
