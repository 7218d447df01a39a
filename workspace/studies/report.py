"""What the report of a study says, with the bookmarks, corrections and settings that it has now."""

from analysis.model.selection import Selection
from analysis.outputs import NotedSelection, ReportContent, report_content
from workspace.studies.bookmarks import bookmarks_of
from workspace.studies.brain_heart import current_brain_heart
from workspace.studies.place import place_in
from workspace.studies.settings import settings_of
from workspace.studies.study import Study


def study_report_content(study: Study) -> ReportContent:
    night, place = study.night(), place_in(study).read()
    return report_content(
        night,
        name=study.record.read().name or night.recording.name,
        bookmarks=[
            NotedSelection(Selection.of(one.spans), one.note) for one in bookmarks_of(study).read().items
        ],
        settings=settings_of(study),
        stage_rules=place.stage_rules,
        brain=current_brain_heart(study),
    )
