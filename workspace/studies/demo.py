"""The simulated night as a study."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from analysis.model.derived import method_version
from analysis.simulation import write_demo_night
from workspace.storage.files import duplicate, lock_for, new_id
from workspace.storage.jobs import Report
from workspace.studies.quota import check_disk
from workspace.studies.study import StoredFile, Study, StudyRecord
from workspace.studies.workspace import Workspace

SIMULATING = "Simulating the night"


def demo_study(workspace: Workspace) -> Study:
    """Return the owner's demo study. A new one gets its file when it is prepared."""
    workspace.folder.mkdir(parents=True, exist_ok=True)
    with lock_for(workspace.folder / "demo"):
        for study in workspace.studies():
            if study.record.read().is_demo:
                return study
        check_disk(workspace.folder, 0)
        return workspace.create_study(StudyRecord(name="Demo night", is_demo=True), {})


def demo_file(data_dir: Path, progress: Callable[[float], None] = lambda _share: None) -> Path:
    """Return the night's EDF file, which is simulated once for all owners."""
    original = data_dir / "demo" / f"{method_version()}.edf"
    original.parent.mkdir(exist_ok=True)
    with lock_for(original.with_name("night")):
        if not original.exists():
            for outdated in original.parent.glob("*.edf"):
                outdated.unlink()
            for cut_off in original.parent.glob(".demo-*"):
                shutil.rmtree(cut_off)
            write_demo_night(original, progress=progress)
    return original


def add_demo_file(workspace: Workspace, study: Study, report: Report) -> None:
    stored = StoredFile(new_id(), "demo.edf")
    report(SIMULATING, 0)
    duplicate(
        demo_file(workspace.data_dir, lambda share: report(SIMULATING, share)), study.files_folder / stored.id
    )
    study.record.update(lambda record: replace(record, files=(stored,)))
