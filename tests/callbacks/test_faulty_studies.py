"""One study that is faulty is named on the pages that span studies, and the others are shown as ever."""

import shutil
from dataclasses import replace

import pytest

from components.groups import page as groups
from components.tools import bookmarks as shown
from tests.client import Client
from tests.server import Server
from tests.simulated import write_noise
from workspace.groups.membership import Membership, membership_of
from workspace.storage.files import new_id
from workspace.studies.bookmarks import Bookmark, add_bookmark, agenda_of, move_on_agenda, put_on_agenda
from workspace.studies.study import StudyRecord
from workspace.studies.workspace import LOCAL_OWNER, Workspace


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(
        tmp_path_factory.mktemp("faulty") / "data", environment={"HYPNOTRACE_WORKERS": "1"}
    ) as running:
        yield running


@pytest.fixture
def workspace(server):
    workspace = Workspace(server.data_dir, LOCAL_OWNER)
    shutil.rmtree(workspace.folder, ignore_errors=True)
    return workspace


@pytest.fixture
def faulty(workspace, tmp_path):
    """The first of two studies, each with a bookmark on the agenda."""
    studies = []
    for name in ("Faulty", "Sound"):
        write_noise(path := tmp_path / "night.edf", ["ECG"], samples=120_000)
        study = workspace.create_study(StudyRecord(f"{name} study"), {path: path.name})
        add_bookmark(
            study, bookmark := Bookmark(new_id(), "coupling", ((0, 300),), False, 300, f"{name} note")
        )
        put_on_agenda(workspace, study.id, bookmark.id, wanted=True)
        studies.append(study)
    return studies[0]


def agenda(server):
    return (
        Client(server.url).callback(f"{shown.AGENDA}.children", {f"{shown.AGENDA_CHANGED}.data": None}).text
    )


def section(server, name):
    values = {f"{groups.SECTION}.value": name, f"{groups.RULE}.value": "UNDISTURBED"}
    return Client(server.url).callback(f"{groups.BODY}.children", values).text


def test_a_study_that_waits_for_its_coding_keeps_its_place_on_the_agenda(server, faulty):
    stages = replace(faulty.record.read().files[0], id=new_id(), name="stages.txt")
    (faulty.files_folder / stages.id).write_text("0\n1\n2\n3\n4\n" * 8)
    faulty.record.update(lambda record: replace(record, files=(*record.files, stages)))
    page = agenda(server)
    assert all(words in page for words in ("does not open", "Faulty study", "Faulty note", "Sound note"))


@pytest.mark.parametrize(
    ("document", "name"),
    [
        ("bookmarks.json", "Faulty study"),
        ("corrections.json", "Faulty study"),
        ("study.json", "Damaged study"),
    ],
)
def test_the_agenda_names_a_damaged_study_and_shows_the_rest(server, faulty, document, name):
    (faulty.folder / document).write_text("{")
    page = agenda(server)
    assert all(words in page for words in (name, document, "Sound note"))


def test_restored_bookmarks_are_on_the_agenda_again(workspace, faulty):
    stops, path = agenda_of(workspace), faulty.folder / "bookmarks.json"
    backup = path.read_bytes()
    path.write_text("{")
    assert agenda_of(workspace) == stops[1:]
    move_on_agenda(workspace, stops[1][1].id, -1)
    path.write_bytes(backup)
    assert agenda_of(workspace) == stops[::-1]


@pytest.mark.parametrize(
    ("document", "name"), [("membership.json", "Faulty study"), ("study.json", "Damaged study")]
)
def test_groups_names_a_damaged_study_and_shows_the_rest(server, faulty, document, name):
    membership_of(faulty).write(Membership("p1", "patients"))
    (faulty.folder / document).write_text("{")
    assert all(words in section(server, "nights") for words in (name, document, "Sound study"))
    assert all(words in section(server, "overview") for words in (name, document))
