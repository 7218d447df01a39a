from io import BytesIO

import pytest

from analysis.core.errors import ExplainedError
from workspace.storage.files import NotFoundError
from workspace.studies.study import StudyRecord
from workspace.studies.uploads import AnnouncedFile, Manifest, Upload
from workspace.studies.workspace import Workspace


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path, "one")


@pytest.fixture
def upload(workspace):
    return Upload.begin(workspace, Manifest((AnnouncedFile("../../night.edf", 6),)))


def test_repeated_and_early_chunks_are_passed_over(workspace, upload):
    for offset, chunk in [(0, b"abc"), (0, b"abc"), (5, b"f"), (3, b"def")]:
        Upload.find(workspace, upload.id).append(0, offset, BytesIO(chunk))
    [(path, name)] = upload.whole_files().items()
    assert (path.read_bytes(), path.parent, name) == (b"abcdef", upload.folder, "../../night.edf")


def test_a_file_must_be_as_long_as_announced(upload):
    upload.append(0, 0, BytesIO(b"abc"))
    with pytest.raises(ExplainedError, match="not arrived whole"):
        upload.whole_files()
    with pytest.raises(ExplainedError, match="changed during the upload"):
        upload.append(0, 3, BytesIO(b"defg"))


def test_an_empty_file_is_refused_by_name(workspace):
    with pytest.raises(ExplainedError, match=r"night\.edf is empty"):
        Upload.begin(workspace, Manifest((AnnouncedFile("night.edf", 0),)))


def test_another_owner_finds_neither_upload_nor_study(workspace, upload):
    study, other = workspace.create_study(StudyRecord(name="mine"), {}), Workspace(workspace.data_dir, "two")
    assert (workspace.studies(), other.studies()) == ([study], [])
    with pytest.raises(NotFoundError):
        Upload.find(other, upload.id)
    for study_id in (study.id, f"../../one/studies/{study.id}"):
        with pytest.raises(NotFoundError):
            other.study(study_id)
