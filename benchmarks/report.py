"""How long the PDF report of an analysed 8 h night takes: `python -m benchmarks.report`.

Each report is made by a new process, which imports its code and reads the study's results from disk.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from analysis.model.selection import WINDOW_S
from analysis.outputs.steps.runner import run_steps
from benchmarks.data import full_night
from workspace.studies.bookmarks import MOST_BOOKMARKS, Bookmark, Bookmarks, bookmarks_of
from workspace.studies.study import Study, StudyRecord
from workspace.studies.workspace import LOCAL_OWNER, Workspace

TARGET_S = 5.0
REPEATS = 3

_MAKE_REPORT = """
import pathlib, sys
from components.report.pdf import report_pdf
from workspace.studies.study import Study
from workspace.studies.report import study_report_content
sys.stdout.buffer.write(report_pdf(study_report_content(Study(pathlib.Path(sys.argv[1])))))
"""


def analysed_study(folder: Path) -> Study:
    copy = Path(shutil.copy(full_night(), folder))
    study = Workspace(folder / "data", LOCAL_OWNER).create_study(StudyRecord(name="Night"), {copy: copy.name})
    run_steps(study.night())
    return study


def timed_report(study: Study) -> tuple[float, int]:
    """Return the seconds that it takes, and its bytes."""
    start = time.perf_counter()
    made = subprocess.run(
        [sys.executable, "-c", _MAKE_REPORT, study.folder], check=True, stdout=subprocess.PIPE
    )
    return time.perf_counter() - start, len(made.stdout)


def main() -> None:
    print(f"| Bookmarks | First report | Median of {REPEATS} more | Size | Within {TARGET_S:g} s |")
    print("| --- " * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:
        study = analysed_study(Path(folder))
        for count in (0, 10, MOST_BOOKMARKS):
            spans = [(120.0 * place + count, 120.0 * place + count + WINDOW_S) for place in range(count)]
            marks = (Bookmark(str(span), "coupling", (span,), False, WINDOW_S, "A note") for span in spans)
            bookmarks_of(study).write(Bookmarks(tuple(marks)))
            (first_s, size), *later = (timed_report(study) for _ in range(1 + REPEATS))
            later_s = statistics.median(seconds for seconds, _ in later)
            met = "yes" if max(first_s, later_s) <= TARGET_S else "no"
            print(
                f"| {count} | {first_s:.1f} s | {later_s:.1f} s | {size / 1000:.0f} kB | {met} |", flush=True
            )


if __name__ == "__main__":
    main()
