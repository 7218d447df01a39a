"""The benchmarks' recordings: a simulated night for speed, and the real ones for accuracy."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

from analysis.simulation.demo_night import write_demo_night

RATE_HZ = 250
_NIGHT_HOURS = 8
_EEG = "EEG C4-M1"
# Each channel of the full night, and the demo night's channel that it is made of.
_CHANNELS = (
    {label: label for label in ("ECG", "ABP", "Thorax", "SpO2", "Pleth", _EEG)}
    | {f"EEG {site}": _EEG for site in ("C3-M2", "F4-M1", "F3-M2", "O2-M1", "O1-M2")}
    | {f"Aux {number}": _EEG for number in range(1, 10)}
)


def real_data() -> Path:
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("HYPNOTRACE_TEST_DATA", default))
    if not folder.is_dir():
        sys.exit(f"There are no real recordings in {folder}. See docs/test-data.md.")
    return folder


def full_night(hours: float = _NIGHT_HOURS) -> Path:
    """Return a simulated night of 20 channels at 250 Hz, which is written once and then kept.

    A recording longer than 8 h repeats the night.
    """
    path = Path(tempfile.gettempdir()) / f"simulated{hours:g}h-oximeter.edf"
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            demo, draft = Path(folder) / "demo.edf", Path(folder) / "full.edf"
            write_demo_night(demo, hours=min(hours, _NIGHT_HOURS))
            _write_at_full_size(demo, draft, round(hours * 3600))
            draft.replace(path)
    return path


def _write_at_full_size(demo: Path, target: Path, seconds: int) -> None:
    import pyedflib  # Tests import this module also on Pythons that have none.

    with pyedflib.EdfReader(str(demo)) as reader, pyedflib.EdfWriter(str(target), len(_CHANNELS)) as writer:
        headers, records = {}, {}
        for label in set(_CHANNELS.values()):
            position = reader.getSignalLabels().index(label)
            headers[label] = reader.getSignalHeader(position) | {"sample_frequency": RATE_HZ}
            samples = reader.readSignal(position, digital=True).astype(np.float32)
            rate_hz = int(reader.getSampleFrequency(position))
            if label == "SpO2":  # Exporters repeat each value.
                faster = np.repeat(samples, RATE_HZ // rate_hz)
            else:
                faster = resample_poly(samples, RATE_HZ, rate_hz, padtype="mean")
            records[label] = np.rint(faster).clip(-32767, 32767).astype(np.int16).reshape(-1, RATE_HZ)
        writer.setSignalHeaders([headers[origin] | {"label": label} for label, origin in _CHANNELS.items()])
        writer.setStartdatetime(reader.getStartdatetime())
        writer.setEquipment(reader.getEquipment().replace(" ", "_"))
        night_s = int(reader.getFileDuration())
        for second in range(seconds):
            record = np.concatenate([records[origin][second % night_s] for origin in _CHANNELS.values()])
            if writer.blockWriteDigitalShortSamples(record) < 0:
                raise OSError(f"{target} could not be written. Check that its disk has room.")
        annotations = list(zip(*reader.readAnnotations(), strict=True))
        for start_s in range(0, seconds, night_s):
            for onset_s, duration_s, text in annotations:
                if start_s + onset_s < seconds:
                    writer.writeAnnotation(start_s + onset_s, duration_s, text)
