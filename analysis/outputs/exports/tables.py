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


def table_csv(table: Table, simulated: bool, draft_stages: bool = False) -> bytes:
    """Return the file of `analyze`. Away from its summary, last columns flag a draft or a simulation."""
    ones = np.ones(len(next(iter(table.columns.values()))), np.int8)
    flags = {
        name: ones for name, holds in (("draft_stages", draft_stages), ("simulated", simulated)) if holds
    }
    return csv_text(Table(table.name, {**table.columns, **flags})).encode(errors="replace")


def tables_zip(summary: Mapping[str, Any], tables: Iterable[Table]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr(SUMMARY, json_text(summary))
        for table in tables:
            content = table_csv(table, summary["simulated"], bool(summary.get("draft_stages")))
            bundle.writestr(f"{table.name}.csv", content)
    return file.getvalue()
