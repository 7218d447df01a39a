"""Prints how the time and the memory of `hypnotrace cohort` grow with the number of nights. Linux only."""

import argparse
import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from analysis.core.threads import CORES
from analysis.simulation.cohort import PAPER_GROUPS, write_cohort
from benchmarks.data import full_night

STAGE_EPOCHS = 240
"""Four stages of two hours make a night of eight."""
DISTINCT = dict.fromkeys(PAPER_GROUPS, 4)
"""Twenty simulated nights are listed many times over, through hard links, to spare the disk."""


def table_of(folder: Path, nights: list[list[Path]], count: int) -> Path:
    """List `count` nights: two of each subject, and the subjects in three groups."""
    folder.mkdir()
    rows = ["subject,group,condition,recording,hypnogram"]
    for number in range(count):
        files = {folder / f"{number}-{path.name}": path for path in nights[number % len(nights)]}
        for link, path in files.items():
            link.hardlink_to(path)
        subject, condition = divmod(number, 2)
        rows.append(f"s{subject},g{subject % 3},c{condition}," + ",".join(link.name for link in files))
    (folder / "cohort.csv").write_text("\n".join(rows))
    return folder / "cohort.csv"


def measure(table: Path) -> None:
    """Run the command's function in this process, which then prints what it and its workers used."""
    from analysis.groups.command import run_cohort

    if not run_cohort(table, table.parent / "out", scheduler=None, pooled=False):
        sys.exit(1)
    own, workers = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    processor_s = own.ru_utime + own.ru_stime + workers.ru_utime + workers.ru_stime
    print(json.dumps([processor_s, own.ru_maxrss / 1024, workers.ru_maxrss / 1024]))


def run(table: Path) -> list[float]:
    """Return the seconds on the clock and of the processor, and the peak MB of the command and a worker."""
    began = time.perf_counter()
    call = [sys.executable, "-m", "benchmarks.cohort", "--measure", str(table)]
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return [time.perf_counter() - began, *json.loads(done.stdout)]


def print_row(kind: str, table: Path, count: int) -> None:
    (wall_s, processor_s, own_mb, worker_mb), again_s = run(table), run(table)[0]
    print(
        f"| {count:,} {kind} | {wall_s:.0f} | {processor_s:.0f} | {processor_s / count:.2f} "
        f"| {own_mb:.0f} | {worker_mb:.0f} | {again_s:.1f} |",
        flush=True,
    )


def main(counts: list[int], full: int) -> None:
    print(f"{CORES} cores\n")
    print("| Nights | Time, s | Processor, s | A night, s | Command, MB | A worker, MB | Second run, s |")
    print("| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_cohort(folder / "source", groups=DISTINCT, stage_epochs=STAGE_EPOCHS)
        beats = sorted((folder / "source").glob("*.beats.csv"))
        nights = [[path, path.with_name(path.name.replace("beats", "scoring"))] for path in beats]
        run(table_of(folder / "compiling", nights, 1))
        for count in counts:
            print_row("beat tables of 8 h", table_of(folder / f"beats-{count}", nights, count), count)
        if full:
            nights = [[Path(shutil.copy(full_night(), folder))]]
            run(table_of(folder / "compiling-full", nights, 1))
            print_row("full recordings of 8 h", table_of(folder / "full", nights, full), full)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, nargs="*", default=[100, 1000], help="numbers of beat tables")
    parser.add_argument("--full", type=int, default=8, help="the number of full recordings")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        measure(arguments.measure)
    else:
        main(arguments.nights, arguments.full)
