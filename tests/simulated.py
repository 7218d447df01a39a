"""Short simulated nights as EDF+ files, whole or with the faults of an ordinary patient's recording."""

from datetime import datetime

import edfio
import numpy as np
from filelock import FileLock

from analysis.core.edf_writing import StoredSignal, write_edf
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
        original = edfio.read_edf(self.original(**night), lazy_load_data=False)
        if unknown := {*(only or ()), *without, *ends_s} - set(original.labels):
            raise ValueError(f"The simulated night has {original.labels}, not {sorted(unknown)}.")
        duration_s = duration_s or int(original.duration)
        signals = [
            stored(original.get_signal(label), duration_s, ends_s.get(label))
            for label in only or original.labels
            if label not in without
        ]
        annotations = [each for each in original.annotations if each.onset + each.duration <= duration_s]
        equipment = original.recording.equipment_code if labelled else "X"
        write_edf(path, signals, start or original.startdatetime, annotations * scored, equipment)
        return path


def stored(signal, duration_s, flat_from_s=None):
    """Return the first seconds of a signal that edfio has read, for `write_edf`."""
    rate_hz = int(signal.sampling_frequency)
    digital = signal.digital[: duration_s * rate_hz].copy()
    if flat_from_s is not None:
        digital[round(flat_from_s * rate_hz) :] = 0
    scale = signal.digital_range, signal.physical_range
    return StoredSignal(
        signal.label, signal.physical_dimension, rate_hz, digital, *scale, signal.transducer_type
    )


def write_noise(path, labels, seed=0, samples=60_000):
    """Write channels of noise at 100 Hz, which open as a night and hold no beats."""
    noise = (1000 * np.random.default_rng(seed).normal(size=(len(labels), samples))).astype(np.int16)
    scale = (-30_000, 30_000), (-30, 30)
    signals = [StoredSignal(label, "uV", 100, row, *scale) for label, row in zip(labels, noise, strict=True)]
    write_edf(path, signals, datetime(2020, 1, 1, 22))
