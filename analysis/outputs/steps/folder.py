"""The folder that holds one recording's results.

`summary.json` is the first file to go and the last to come: where it stands, the tables and the report
beside it are whole and of the same run. Files that Hypnotrace does not write are never touched.
"""

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from analysis.core.errors import ExplainedError
from analysis.core.table import Table
from analysis.outputs.steps.csv_text import csv_text
from analysis.outputs.steps.hypnogram import TABLES
from analysis.outputs.steps.summary import json_text

SUMMARY = "summary.json"
REPORT = "report.pdf"
OUTDATED = "outdated"


@contextmanager
def writing_into(folder: Path) -> Iterator[None]:
    """Create the folder, and explain any failure to write in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror or error
        raise ExplainedError(
            f"Cannot write to {folder}: {cause}. Choose a folder that you may write to and that has room, "
            "and close any program that has its files open."
        ) from error


def check_writable(folder: Path) -> None:
    with writing_into(folder):
        tempfile.TemporaryFile(dir=folder).close()


def result_files(folder: Path) -> list[Path]:
    """Return the files in the folder that a run has written, the summary first."""
    names = [SUMMARY, REPORT, *(f"{table}.csv" for table in TABLES)]
    return [folder / name for name in names if (folder / name).is_file()]


def write_results(
    folder: Path, summary: Mapping[str, Any], tables: Iterable[Table], report: bytes | None = None
) -> None:
    """Replace all results in the folder. A full disk leaves the earlier ones as they were."""
    texts = {f"{table.name}.csv": csv_text(table) for table in tables} | {SUMMARY: json_text(summary)}
    contents = {REPORT: report} if report else {}
    contents |= {name: text.encode(errors="replace") for name, text in texts.items()}
    unfinished = {name: folder / f".{name}.{os.getpid()}.part" for name in contents}
    with writing_into(folder):
        try:
            for name, content in contents.items():
                unfinished[name].write_bytes(content)
            for path in result_files(folder):
                path.unlink()
            for name, path in unfinished.items():
                path.replace(folder / name)
        finally:
            for path in unfinished.values():
                with suppress(OSError):
                    path.unlink()


def set_aside(folder: Path) -> Path | None:
    """Move the results to a subfolder, where they do not pass for current. Return it if there were any."""
    files = result_files(folder)
    if not any(path.name != SUMMARY for path in files):
        return None
    outdated = folder / OUTDATED
    with writing_into(outdated):
        for path in result_files(outdated):
            path.unlink()
        for path in files:
            path.replace(outdated / path.name)
    return outdated
