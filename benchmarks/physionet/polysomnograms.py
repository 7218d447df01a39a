"""`psg/` and `nights/`, from the MIT-BIH Polysomnographic Database."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import wfdb

from benchmarks.physionet import choice
from benchmarks.physionet.download import Database
from benchmarks.physionet.formats import Annotation, read_beats, read_signals, write_csv, write_edf

_EPOCH_S = 30
_STAGE = "Sleep stage "
_BREATHING_EVENTS = ("Hypopnea", "Obstructive apnea", "Central apnea")
_EVENTS = {
    "H": ["Hypopnea"],
    "HA": ["Hypopnea", "Arousal"],
    "OA": ["Obstructive apnea"],
    "X": ["Obstructive apnea", "Arousal"],
    "CA": ["Central apnea"],
    "CAA": ["Central apnea", "Arousal"],
    "L": ["Leg movement"],
    "LA": ["Leg movement", "Arousal"],
    "A": ["Arousal"],
    "MT": ["Movement time"],
}


def build_excerpts(database: Database, folder: Path) -> None:
    index = []
    for name, cuts in choice.EXCERPTS.items():
        record = database.record(name, "dat", "ecg", "st")
        signals = [
            each for each in read_signals(record) if each.label.startswith(("ECG", "BP", "EEG", "Resp"))
        ]
        (beats_s, _), scoring = read_beats(record, "ecg"), _scoring(record)
        midnight, began = datetime(1989, 1, 1), wfdb.rdheader(record).base_time
        for start_s, duration_s in cuts.items():
            path, end_s = folder / f"{name}_{start_s:05}.edf", start_s + duration_s
            scored = [
                (onset_s - start_s, length_s, label)
                for onset_s, length_s, label in scoring
                if start_s <= onset_s <= end_s - length_s
            ]
            start = (datetime.combine(midnight, began) if began else midnight) + timedelta(seconds=start_s)
            write_edf(path, signals, datetime.combine(midnight, start.time()), (start_s, end_s), scored)
            inside_s = beats_s[(beats_s >= start_s) & (beats_s < end_s)] - start_s
            write_csv(path.with_suffix(".beats.csv"), "time_s", ([f"{each:.3f}"] for each in inside_s))
            stages = "".join(label[-1] for *_, label in scored if label.startswith(_STAGE))
            disturbed = {onset_s for onset_s, _, label in scored if label in _BREATHING_EVENTS}
            index.append((path.name, name[:5], duration_s, stages, len(disturbed)))
    write_csv(folder / "index.csv", "file,subject,duration_s,stages,epochs_with_breathing_event", index)


def build_nights(database: Database, folder: Path) -> None:
    cohort = []
    for name, ahi in choice.NIGHTS.items():
        record, subject = database.record(name, "dat", "ecg", "st"), name[:5]
        beats, scoring = f"{name}.beats.csv", f"{name}.scoring.csv"
        write_csv(folder / beats, "time_s,interval_ms,systolic_mmhg,beat_type", _beat_rows(record))
        write_csv(folder / scoring, "onset_s,duration_s,label", _scoring(record))
        whole_night = np.mean([each for part, each in choice.NIGHTS.items() if part.startswith(subject)])
        group = "AHI under 30" if whole_night < 30 else "AHI 30 or more"
        cohort.append(
            (beats, scoring, subject, group, "second part" if name[5:] == "b" else "diagnostic", ahi)
        )
    write_csv(folder / "cohort.csv", "recording,hypnogram,subject,group,condition,scored_ahi", cohort)


def _beat_rows(record: str) -> list[tuple[str, str, str, str]]:
    """A row's interval runs to the next beat, and its pressure is the maximum within that interval."""
    times_s, types = read_beats(record, "ecg")
    pressure = next(each for each in read_signals(record) if each.label == "BP")
    mmhg = pressure.physical(pressure.digital[: choice.PRESSURE_UNTIL_S * pressure.rate_hz])
    rows = []
    for time_s, next_s, kind in zip(times_s, times_s[1:], types, strict=False):
        first, last = round(time_s * pressure.rate_hz), round(next_s * pressure.rate_hz)
        systolic = f"{mmhg[first:last].max():.1f}" if first < last <= len(mmhg) else ""
        rows.append((f"{time_s:.3f}", f"{1000 * (next_s - time_s):.0f}", systolic, kind))
    return rows


def _scoring(record: str) -> list[Annotation]:
    """Each note begins an epoch, and holds its stage and then the codes of its events."""
    notes, rate_hz = wfdb.rdann(record, "st"), wfdb.rdheader(record).fs
    scoring = []
    for sample, note in zip(notes.sample, notes.aux_note, strict=True):
        codes = note.replace("\0", " ").split()
        stage = codes[0] if codes and codes[0] in tuple("W1234R") else "?"
        labels = [_STAGE + stage, *(label for code in codes for label in _EVENTS.get(code, []))]
        scoring += [(round(sample / rate_hz / _EPOCH_S) * _EPOCH_S, _EPOCH_S, label) for label in labels]
    return scoring
