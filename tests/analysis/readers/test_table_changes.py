"""A table that is rearranged, added to or changed in one cell reads the same, or the cause is named."""

import json

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.opening.inspection import inspect_file
from tests.analysis.readers.test_layouts import page, workbook

STAGES = np.repeat(["W", "N1", "N2", "N3", "N2", "REM", "W"], [4, 2, 6, 4, 2, 4, 2]).tolist()
ROWS = range(len(STAGES))
INTERVALS_MS = np.random.default_rng(1).integers(820, 1100, len(ROWS))
CLOCK = [f"{(23 + (110 + row) // 120) % 24:02}:{(55 + row // 2) % 60:02}:{30 * (row % 2):02}" for row in ROWS]
TABLES = {
    "epochs": {
        "Epoch": [row + 1 for row in ROWS],
        "Stage": STAGES,
        "Events": ["AR" * (row % 5 == 4) for row in ROWS],
    },
    "clock": {"Time": CLOCK, "Stage": STAGES},
    "onsets": {"onset": [30 * row for row in ROWS], "duration": [30 for _ in ROWS], "label": STAGES},
    "events": {
        "Start": [41.5 * row for row in ROWS],
        "Duration": [10 + row % 7 for row in ROWS],
        "Event": [("Hypopnea", "Obstructive apnea", "Arousal")[row % 3] for row in ROWS],
    },
    "beats": {
        "time": ((np.cumsum(INTERVALS_MS) - INTERVALS_MS) / 1000).tolist(),
        "RR": INTERVALS_MS.tolist(),
    },
}
MORE_COLUMNS = {
    "SpO2": [92 + row % 5 for row in ROWS],
    "Position": ["RLSB"[row // 6] for row in ROWS],
    "Scorer": ["tech one" for _ in ROWS],
    "Remark": ["see video" * (row == 9) for row in ROWS],
    "Nr": list(ROWS),
}
TITLES = [["Sleep laboratory"], ["Printed", "14.03.2024 09:12:00"], ["Study", 1234], ["Stages and events"]]
COMPARED = ("kind", "epoch_s", "epochs", "counts", "events", "beats", "mean_interval_ms", "duration_s")


def as_text(separator):
    return lambda lines: "".join(separator.join(map(str, line)) + "\n" for line in lines).encode()


SAVED_AS = {
    "commas": as_text(","),
    "tabs": as_text("\t"),
    "aligned": lambda lines: "".join("".join(f"{c!s:<22}" for c in line) + "\n" for line in lines).encode(),
    "page": lambda lines: f"<html>{page(*lines)}".encode(),
    "JSON": lambda lines: json.dumps(lines).encode(),
    "workbook": lambda lines: workbook(Cover=[["About"]], Data=lines, Notes=[["a", 1], ["b", 2]]),
}


def lines_of(columns, header=True):
    return [list(columns)] * header + [list(line) for line in zip(*columns.values(), strict=True)]


def read(folder, content):
    (folder / "table").write_bytes(content)
    found = inspect_file(folder / "table")
    return {key: found.get(key) for key in COMPARED}, found.get("error") or found.get("why") or found[
        "warnings"
    ]


@settings(max_examples=100)
@given(
    st.sampled_from(list(TABLES)),
    st.sampled_from(list(SAVED_AS)),
    st.lists(st.sampled_from(list(MORE_COLUMNS)), unique=True),
    st.lists(st.sampled_from(TITLES), max_size=3),
    st.booleans(),
    st.data(),
)
def test_shuffled_and_added_columns_sheets_and_titles_change_nothing_in_silence(
    tmp_path_factory, name, form, added, titles, header, data
):
    folder, columns = tmp_path_factory.getbasetemp(), TABLES[name] | {key: MORE_COLUMNS[key] for key in added}
    clean, said = read(folder, SAVED_AS["commas"](lines_of(TABLES[name])))
    assert not said
    shuffled = {key: columns[key] for key in data.draw(st.permutations(list(columns)))}
    found, said = read(folder, SAVED_AS[form]([*titles, *lines_of(shuffled, header)]))
    assert found == clean or (said and not header), said


@settings(max_examples=150)
@given(
    st.sampled_from(list(TABLES)),
    st.sampled_from(["", "Awake", "n/a", "#N/A", "no idea", "9999999999", "-1", "25:61:00"]),
    st.booleans(),
    st.data(),
)
def test_one_odd_cell_changes_its_own_row_at_most_or_is_named(tmp_path_factory, name, cell, header, data):
    folder, lines = tmp_path_factory.getbasetemp(), lines_of(TABLES[name], header)
    clean, _ = read(folder, SAVED_AS["commas"](lines))
    line = data.draw(st.sampled_from(lines[header:]))
    line[data.draw(st.integers(0, len(line) - 1))] = cell
    found, said = read(folder, SAVED_AS["commas"](lines))
    if not said:
        assert found["kind"] == clean["kind"]
        assert all(abs((found[key] or 0) - (clean[key] or 0)) <= 1 for key in ("events", "beats"))
        assert found["epochs"] == clean["epochs"] or cell in ("", "n/a", "#N/A")
        assert all(
            abs(found["counts"][stage] - count) <= 1 for stage, count in (clean["counts"] or {}).items()
        )
