import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.core.table import Table
from analysis.outputs.steps.csv_text import csv_text


def rows(**columns):
    return list(csv.reader(io.StringIO(csv_text(Table("table", columns)), newline="")))[1:]


@pytest.mark.parametrize("container", [list, np.array])
def test_missing_values_are_empty_and_booleans_are_digits(container):
    table = Table(
        "table",
        {
            "ms": container([0.1 + 0.2, np.nan, -0.0, -np.inf]),
            "valid": container([True, False, np.True_, np.False_]),
            "lag": container([-2, 0, 10**12, np.int8(3)]),
            "stage": container(["W", None, "REM", ""]),
        },
    )
    assert csv_text(table) == "ms,valid,lag,stage\n0.3,1,-2,W\n,0,0,\n0,1,1000000000000,REM\n,0,3,\n"


@given(st.lists(st.floats(-1e300, 1e300) | st.just(np.nan)))
def test_numbers_read_back_in_order_to_nine_digits(values):
    read = [float(cell or "nan") for (cell,) in rows(value=np.array(values))]
    np.testing.assert_allclose(read, values, rtol=1e-9)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", "\r=1", "  =1"])
def test_text_that_a_spreadsheet_would_run_stays_text(text):
    assert rows(note=[text], lag=[-2]) == [["'" + text, "-2"]]
    assert csv_text(Table("table", {text: []})).lstrip('"').startswith("'")


def test_a_semicolon_in_text_opens_no_new_cell():
    assert csv_text(Table("table", {"note": ["a;=1+1"]})) == 'note\n"a;=1+1"\n'


@given(st.text(alphabet='aΔ ,;"\n\r\t=').map("x".__add__))
def test_other_text_reads_back_unchanged(text):
    assert rows(first=[text], second=[text]) == [[text, text]]


def test_columns_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match="differ in length"):
        rows(first=[1, 2], second=[1])


def test_a_long_table_keeps_its_rows_whatever_the_width_of_their_characters():
    words = ["", "Süd", "睡眠", "\xff", "a\0b", "plain"] * 3000
    text = csv_text(Table("table", {"row": np.arange(len(words)), "word": words}))
    assert text == "row,word\n" + "".join(f"{row},{word}\n" for row, word in enumerate(words))
