"""The script against a server on loopback, which holds small made-up records in PhysioNet's layout."""

import hashlib
import shutil
import threading
from datetime import time
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import edfio
import numpy as np
import pytest

wfdb = pytest.importorskip("wfdb", reason="the extra wfdb is not installed")

from benchmarks.physionet import choice  # noqa: E402
from scripts import fetch_data  # noqa: E402

SECONDS = 150
RAMP = np.arange(SECONDS * 250) // 25 % 2000
SMALL_CHOICE = {
    "EXCERPTS": {"slp01b": {30: 77}},
    "NIGHTS": {"slp01b": 22.3},
    "PRESSURE_UNTIL_S": 40,
    "ARRHYTHMIAS": (101,),
    "APNEA_NIGHTS": ("a01",),
    "MONITORS": ("v140s",),
    "MONITOR_S": 20,
}


def write_record(path, labels, **notes):
    """Each channel is `RAMP` plus its position, at 10 steps to the unit above a baseline of 100."""
    path.parent.mkdir(parents=True)
    count, folder = len(labels), str(path.parent)
    wfdb.wrsamp(
        path.name, 250, ["mV"] * count, labels, d_signal=RAMP[:, None] + np.arange(count), fmt=["16"] * count,
        adc_gain=[10] * count, baseline=[100] * count, base_time=time(23, 59, 50), write_dir=folder,
    )  # fmt: skip
    for extension, (times_s, symbols, *texts) in notes.items():
        samples = np.maximum(np.multiply(times_s, 250).astype(int), 1)
        wfdb.wrann(path.name, extension, samples, list(symbols), aux_note=texts or None, write_dir=folder)


@pytest.fixture(scope="module")
def databases(tmp_path_factory):
    root = tmp_path_factory.mktemp("physionet")
    beats = ([1, 2, 31, 32.5, 110], "N~NVN")
    epochs = ([0, 30, 60, 90, 120], '"' * 5, "W", "2 X\0", "MT", "R H", "4 LA")
    write_record(root / "slpdb/1.0.0/slp01b", ["ECG", "BP", "EEG (C4-A1)", "SO2"], ecg=beats, st=epochs)
    write_record(root / "mitdb/1.0.0/101", ["MLII", "V1"], atr=beats)
    write_record(root / "apnea-ecg/1.0.0/a01", ["ECG"], qrs=beats, apn=([0, 60, 120], "NAA"))
    (root / "apnea-ecg/1.0.0/additional-information.txt").write_text(
        "A table\n\na01\t3\t1\t2\t0\t5\t7.5\t12.5\t50\n"
    )
    write_record(monitor := root / "challenge-2015/1.0.0/training/v140s", ["II", "V", "PLETH", "ABP"])
    monitor.with_suffix(".dat").rename(monitor.with_suffix(".mat"))
    monitor.with_suffix(".hea").write_text(monitor.with_suffix(".hea").read_text().replace(".dat", ".mat"))
    (dublin := root / "ucddb/1.0.0").mkdir(parents=True)
    leads = [edfio.EdfSignal(np.sin(np.arange(11520)), 128, label=label) for label in ("ECG", "C3A2")]
    edfio.Edf(leads).write(dublin / "ucddb018.rec")
    (dublin / "ucddb018_stage.txt").write_text("1\n5\n8\n")
    for folder in root.glob("*/1.0.0"):
        files = [path for path in folder.rglob("*") if path.is_file()]
        sums = [
            f"{hashlib.sha256(path.read_bytes()).hexdigest()} {path.relative_to(folder).as_posix()}\n"
            for path in files
        ]
        (folder / "SHA256SUMS.txt").write_text("".join(sums))
    return root


@pytest.fixture
def served(databases, tmp_path):
    return shutil.copytree(databases, tmp_path / "served")


@pytest.fixture
def fetch(served, tmp_path, monkeypatch):
    for name, value in SMALL_CHOICE.items():
        monkeypatch.setattr(choice, name, value)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()

        def run(part):
            address = f"http://127.0.0.1:{server.server_port}"
            fetch_data.main([str(tmp_path / "data"), "--server", address, "--only", part])
            return tmp_path / "data" / part

        yield run
        server.shutdown()


def rows(path):
    return path.read_text().splitlines()[1:]


def test_an_excerpt_is_cut_with_its_beats_and_whole_epochs(fetch):
    folder = fetch("psg")
    edf = edfio.read_edf(folder / "slp01b_00030.edf")
    assert edf.labels == ("ECG", "BP", "EEG (C4-A1)")
    np.testing.assert_allclose(edf.signals[1].data, (RAMP[30 * 250 : 107 * 250] + 1 - 100) / 10, atol=1e-3)
    assert edf.starttime == time(0, 0, 20)
    assert sorted((onset_s, label) for onset_s, _, label in edf.annotations) == [
        (0, "Arousal"),
        (0, "Obstructive apnea"),
        (0, "Sleep stage 2"),
        (30, "Movement time"),
        (30, "Sleep stage ?"),
    ]
    assert rows(folder / "slp01b_00030.beats.csv") == ["1.000", "2.500"]
    assert rows(folder / "index.csv") == ["slp01b_00030.edf,slp01,77,2?,1"]


def test_a_night_becomes_a_beat_table_with_its_scoring(fetch):
    folder = fetch("nights")
    assert rows(folder / "slp01b.beats.csv") == [
        "1.000,30000,21.0,N",
        "31.000,1500,22.5,N",
        "32.500,77500,,V",
    ]
    assert rows(folder / "slp01b.scoring.csv")[-3:] == [
        "120,30,Sleep stage 4",
        "120,30,Leg movement",
        "120,30,Arousal",
    ]
    assert rows(folder / "cohort.csv") == [
        "slp01b.beats.csv,slp01b.scoring.csv,slp01,AHI under 30,second part,22.3"
    ]


def test_the_other_databases_give_their_leads_beats_and_scores(fetch):
    [lead] = edfio.read_edf(fetch("ecg") / "101.edf").signals
    assert (lead.label, lead.digital.tolist()) == ("ECG MLII", RAMP.tolist())
    assert rows(fetch("ecg") / "101.beats.csv") == ["1.000,N", "31.000,N", "32.500,V", "110.000,N"]
    assert rows(fetch("apnea") / "index.csv") == ["a01,12.5,NAA"]
    assert rows(fetch("apnea") / "a01.beats.csv") == ["1.00", "31.00", "32.50", "110.00"]
    monitor = edfio.read_edf(fetch("monitor") / "v140s.edf")
    signals = np.array([each.digital for each in monitor.signals])
    assert monitor.labels == ("ECG II", "Pleth", "ABP")
    assert (signals.shape, signals[:, 0].tolist()) == ((3, 5000), [0, 2, 3])
    [eeg] = edfio.read_edf(fetch("eeg") / "ucddb018.edf").signals
    assert np.std(eeg.data) == pytest.approx(25, rel=1e-3)
    assert [row[-1] for row in rows(fetch("eeg") / "ucddb018.scoring.csv")] == ["R", "4", "?"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("101.atr", b"damaged", "101.atr does not match its checksum"),
        ("101.atr", None, "101.atr could not be fetched: HTTP Error 404"),
        ("SHA256SUMS.txt", b"<html>Sign in</html>", "does not list 101.hea"),
    ],
)
def test_a_bad_download_is_named_leaves_no_part_and_can_be_resumed(
    fetch, served, tmp_path, name, content, cause
):
    path = served / "mitdb/1.0.0" / name
    good = path.read_bytes()
    path.write_bytes(content) if content else path.unlink()
    with pytest.raises(SystemExit, match=cause):
        fetch("ecg")
    assert [each.name for each in (tmp_path / "data").iterdir()] == ["downloads"]
    path.write_bytes(good)
    if name == "101.atr":
        path.with_suffix(".dat").unlink()  # It was fetched and checked before the failure.
    assert len(rows(fetch("ecg") / "101.beats.csv")) == 4
