"""What the routes of the Signals view give to a study's owner, and to the holder of a read-only link."""

from datetime import timedelta

import pytest

from tests.client import Client
from tests.server import Server
from workspace.auth.links import Links
from workspace.studies.workspace import LOCAL_OWNER, Workspace

SCORING = (
    "onset,duration,event\n100,20,Obstructive apnea of Mr Patientname\n200,5,Patientname calls the nurse\n"
)


@pytest.fixture(scope="module")
def routes(simulated, tmp_path_factory):
    """The owner's and a link's client, each of the routes under one study."""
    folder = tmp_path_factory.mktemp("signals")
    (folder / "events.csv").write_text(SCORING)
    with Server(folder / "data", environment={"HYPNOTRACE_WORKERS": "1"}) as server:
        night = simulated.write(folder / "night.edf", only=["Airflow", "SpO2"], scored=False)
        study_id = server.upload(night, folder / "events.csv").rpartition("/")[2]
        Client(server.url).opened(study_id)
        link = Links(server.data_dir).create(
            Workspace(server.data_dir, LOCAL_OWNER), [study_id], timedelta(hours=1)
        )
        yield [Client(f"{server.url}/api/signals/{name}") for name in (study_id, f"{link.token}.{study_id}")]


def test_a_link_gets_the_events_without_the_scorers_words(routes):
    owner, guest = routes
    assert [each["kind"] for each in owner.get("/review").json()["events"]] == ["obstructive apnea", "other"]
    review, event = guest.get("/review"), guest.get("/event?kind=other&start_s=200&end_s=205")
    assert [each["title"] for each in review.json()["events"]] == ["Obstructive apnea"]
    assert "Patientname" not in review.text + event.text


def test_only_the_owner_keeps_lanes_and_an_impossible_scale_is_refused(routes):
    owner, guest = routes
    chosen = [{"name": "oxygen", "spread": 20.0}]
    assert owner.post("/lanes", json={"lanes": chosen}).ok
    assert "read-only" in guest.post("/lanes", json={"lanes": []}).json()["error"]
    assert owner.post("/lanes", json={"lanes": [{"name": "flow", "spread": 0}]}).status_code == 400
    assert guest.get("/review").json()["chosen"] == chosen


def test_an_event_that_another_tab_has_removed_is_not_removed_twice(routes):
    owner, removal = (
        routes[0],
        {"correction": {"kind": "event", "event": "obstructive apnea", "from_s": [100, 120]}},
    )
    assert owner.post("/correct", json=removal).ok
    assert "changed in the meantime" in owner.post("/correct", json=removal).json()["error"]
    assert "Undone: Obstructive apnea removed" in owner.post("/undo", json={}).json()["said"]
