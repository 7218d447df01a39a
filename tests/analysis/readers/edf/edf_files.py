"""Small EDF files written byte by byte, so that a test can bend any field."""

import numpy as np

from analysis.model.recording import Source
from analysis.readers.recordings import read_recording

_MAIN_BYTES = {"version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header_bytes": 8}
_MAIN_BYTES |= {"reserved": 44, "records": 8, "record_s": 8, "signals": 4}
_SIGNAL_BYTES = {"label": 16, "transducer": 80, "unit": 8, "physical_min": 8, "physical_max": 8}
_SIGNAL_BYTES |= {"digital_min": 8, "digital_max": 8, "prefilter": 80, "samples": 8, "reserved": 32}


def signal(label, stored, **fields):
    """A signal whose values equal its stored numbers, of which `stored` has one row for each record."""
    rows = np.asarray(stored).astype("<i2")
    scale = {"physical_min": -32768, "physical_max": 32767, "digital_min": -32768, "digital_max": 32767}
    return {"label": label, "samples": rows.shape[1], "rows": rows} | scale | fields


def ramp(records, per_record=10):
    return signal("Ramp", np.arange(records * per_record).reshape(records, per_record))


def annotations(onsets_s, notes=None):
    """An annotation signal. `notes` holds further bytes for some records."""
    lists = [b"" if onset is None else f"{onset:+}\x14\x14\0".encode() for onset in onsets_s]
    content = b"".join((one + (notes or {}).get(at, b"")).ljust(120, b"\0") for at, one in enumerate(lists))
    return signal("EDF Annotations", np.frombuffer(content, "<i2").reshape(len(lists), -1))


def edf_bytes(*columns, **fields):
    main = {"version": 0, "date": "14.03.24", "time": "22.30.00", "header_bytes": 256 * (len(columns) + 1)}
    main |= {"records": len(columns[0]["rows"]), "record_s": 1, "signals": len(columns)} | fields
    header = [_padded(main.get(name, ""), width) for name, width in _MAIN_BYTES.items()]
    header += [_padded(one.get(name, ""), width) for name, width in _SIGNAL_BYTES.items() for one in columns]
    return b"".join(header) + np.hstack([one["rows"] for one in columns]).tobytes()


def read_bytes(folder, content):
    path = folder / "stored"
    path.write_bytes(content)
    return read_recording([Source(path, "night.edf")])


def _padded(value, width):
    raw = value if isinstance(value, bytes) else str(value).encode()
    assert len(raw) <= width
    return raw.ljust(width)
