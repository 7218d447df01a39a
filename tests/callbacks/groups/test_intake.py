from analysis.simulation.cohort import CONTROLS, write_cohort
from tests.client import Client
from tests.server import Server


def test_a_night_is_made_once_and_one_that_does_not_open_is_named(tmp_path):
    write_cohort(tmp_path, groups={CONTROLS: 1})
    (tmp_path / "broken.edf").write_bytes(b"\0\1\2" * 100)
    with Server(tmp_path / "data") as server, Client(server.url) as client:
        upload = client.transfer(tmp_path / "sim01-diagnostic.beats.csv")
        first, repeated = (client.post(f"{upload}/night").json() for _ in range(2))
        broken = client.post(f"{client.transfer(tmp_path / 'broken.edf')}/night").json()
    assert first == repeated == {"id": upload.rpartition("/")[2]}
    assert broken["problem"].startswith("broken is kept, but does not open.")
