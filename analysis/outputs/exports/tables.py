"""The tables of `analyze` as CSV, one at a time or all in a ZIP file."""

import io
import zipfile
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from analysis.core.table import Table
from analysis.outputs.steps.csv_text import csv_text
from analysis.outputs.steps.folder import SUMMARY
from analysis.outputs.steps.summary import json_text


def table_csv(table: Table, simulated: bool) -> bytes:
    """Return the file of `analyze`. Away from its summary, a simulated table says so in a last column."""
    if simulated:
        rows = len(next(iter(table.columns.values())))
        table = Table(table.name, {**table.columns, "simulated": np.ones(rows, np.int8)})
    return csv_text(table).encode(errors="replace")


def tables_zip(summary: Mapping[str, Any], tables: Iterable[Table]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr(SUMMARY, json_text(summary))
        for table in tables:
            bundle.writestr(f"{table.name}.csv", table_csv(table, summary["simulated"]))
    return file.getvalue()
