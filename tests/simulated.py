"""Short simulated nights as EDF+ files, whole or with the faults of an ordinary patient's recording."""

from datetime import datetime

import pyedflib
from filelock import FileLock

from analysis.simulation.demo_night import DEMO_SEED, write_demo_night


class SimulatedNights:
    """Simulates each night once in `folder`, which several processes may share."""

    def __init__(self, folder):
        self.folder = folder

    def original(self, *, hours=0.5, seed=DEMO_SEED, plan=None):
        """Return the file as `write_demo_night` writes it. Other tests read it too, so leave it unchanged."""
        name = "-".join(map(str, (hours, seed, *(plan or "").split()))).replace(":", "_").replace("*", "a")
        path = self.folder / f"simulated-{name}.edf"
        with FileLock(path.with_suffix(".lock")):
            if not path.exists():
                write_demo_night(path, hours=hours, seed=seed, plan=plan)
        return path

    def write(
        self,
        path,
        *,
        only=None,
        without=(),
        ends_s=None,
        duration_s=None,
        start: datetime | None = None,
        scored=True,
        labelled=True,
        **night,
    ):
        """Write a changed copy of `original(**night)` to `path`, and return `path`.

        `only` and `without` choose among EEG C4-M1, ECG, ABP, Airflow, Thorax, SpO2 and Pleth. `ends_s` gives
        the second from which a channel is flat, as in `{"ABP": 600}`. With `labelled=False` the header does
        not say that the night is simulated, so the product treats it as a patient's.
        """
        ends_s = ends_s or {}
        with pyedflib.EdfReader(str(self.original(**night))) as reader:
            labels = reader.getSignalLabels()
            if unknown := {*(only or ()), *without, *ends_s} - set(labels):
                raise ValueError(f"The simulated night has {labels}, not {sorted(unknown)}.")
            kept = [labels.index(label) for label in only or labels if label not in without]
            headers = [reader.getSignalHeader(position) for position in kept]
            signals = [reader.readSignal(position, digital=True) for position in kept]
            annotations = list(zip(*reader.readAnnotations(), strict=True)) if scored else []
            duration_s = duration_s or int(reader.getFileDuration())
            start, equipment = start or reader.getStartdatetime(), reader.getEquipment()
        for position, header in enumerate(headers):
            rate_hz = int(header["sample_frequency"])
            signals[position] = signals[position][: duration_s * rate_hz]
            signals[position][round(ends_s.get(header["label"], duration_s) * rate_hz) :] = 0
        with pyedflib.EdfWriter(str(path), len(kept)) as writer:
            writer.setSignalHeaders(headers)
            writer.setStartdatetime(start)
            writer.setEquipment(equipment.replace(" ", "_") if labelled else "")
            writer.writeSamples(signals, digital=True)
            for onset_s, length_s, text in annotations:
                if onset_s + length_s <= duration_s:
                    writer.writeAnnotation(onset_s, length_s, text)
        return path
