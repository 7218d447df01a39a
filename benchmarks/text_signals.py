"""`analyze` on one night as LabChart's text and as EDF: `python -m benchmarks.text_signals [HOURS]`."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from analysis.model.recording import Source
from analysis.readers.recordings import read_recording
from benchmarks.data import RATE_HZ, full_night
from benchmarks.timing import run_module

_LABELS = ("ECG", "ABP", "Thorax")
_BLOCK_S = 600


def write_labchart(edf: Path, target: Path) -> None:
    recording = read_recording([Source.at(edf)])
    channels = [channel for channel in recording.channels if channel.label in _LABELS]
    header = {
        "Interval=": [f"{1 / RATE_HZ:g} s"],
        "ChannelTitle=": [channel.label for channel in channels],
        "UnitName=": [channel.unit or "*" for channel in channels],
    }
    with target.open("w", encoding="utf-8") as file:
        file.writelines("\t".join([key, *values]) + "\n" for key, values in header.items())
        for start_s in range(0, int(recording.duration_s), _BLOCK_S):
            signals = [channel.read(start_s, start_s + _BLOCK_S) for channel in channels]
            np.savetxt(
                file, np.column_stack([signals[0].times_s, *(one.samples for one in signals)]), "%.4f", "\t"
            )


def main() -> None:
    edf = full_night(float(sys.argv[1])) if sys.argv[1:] else full_night()
    with tempfile.TemporaryDirectory() as folder:
        write_labchart(edf, text := Path(folder) / "labchart.txt")
        for name, path in {"LabChart text": text, "EDF": edf}.items():
            runs = [
                run_module("cli", "analyze", path, "--out", folder, "--only", "coupling") for _ in range(2)
            ]
            size_mb = path.stat().st_size / 1e6
            print(
                f"{name}, {size_mb:.0f} MB: {runs[-1].seconds:.1f} s and {runs[-1].peak_mb:.0f} MB of memory"
            )


if __name__ == "__main__":
    main()
