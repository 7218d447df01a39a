from analysis.coupling.protocol import Rule
from analysis.coupling.settings import Band, CouplingSettings
from analysis.model.corrections import StretchCorrection
from analysis.model.scoring import StageGroup
from analysis.simulation.demo_night import write_demo_night
from analysis.variability.settings import LIKE_KUBIOS
from workspace.studies.bookmarks import Bookmark, add_bookmark
from workspace.studies.corrections import CorrectionLog
from workspace.studies.place import Place, place_in
from workspace.studies.report import study_report_content
from workspace.studies.spectral_settings import spectral_settings_of
from workspace.studies.study import StudyRecord
from workspace.studies.workspace import LOCAL_OWNER, Workspace


def test_the_report_follows_the_studys_name_bookmarks_corrections_and_settings(tmp_path):
    write_demo_night(tmp_path / "night.edf", hours=0.5)
    workspace = Workspace(tmp_path / "data", LOCAL_OWNER)
    study = workspace.create_study(StudyRecord(name="Schlaflabor Süd"), {tmp_path / "night.edf": "night.edf"})
    add_bookmark(study, Bookmark("a", "coupling", ((600, 900),), False, 300, "=1+1"))
    study.corrections.write(CorrectionLog((StretchCorrection(60, 120),)))
    rules = {StageGroup.W: Rule.POOLED}
    place_in(study).write(Place(coupling=CouplingSettings(band=Band.PUBLISHED), stage_rules=rules))
    spectral_settings_of(study).write(LIKE_KUBIOS)

    content = study_report_content(study)
    ((note, results),) = content.bookmarks
    assert (content.name, note, results.selection.spans) == ("Schlaflabor Süd", "=1+1", ((600, 900),))
    assert results.coupling.band is Band.PUBLISHED
    assert results.variability.settings == LIKE_KUBIOS
    assert content.comparison.stages[StageGroup.W].period.rule is Rule.POOLED
    assert (60, 120) in content.quality.unusable.spans
    assert content.brain is None

    cached = set(study.folder.glob("cache/*/*"))
    add_bookmark(study, Bookmark("b", "coupling", ((30, 330),), False, 300, "Takes no room in the cache"))
    assert study_report_content(study).bookmarks[0][1].variability.beats > 200
    assert set(study.folder.glob("cache/*/*")) == cached != set()
