"""A real Dask cluster on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager

from distributed import Client

from tests.server import ROOT, free_port

STARTING_S = 120


@contextmanager
def cluster(scratch, workers=2, threads=1):
    """Give the address of the scheduler, and the processes of its workers, which nobody starts again."""
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["distributed.cli.dask_worker", address, "--nthreads", str(threads), "--no-nanny"]
    calls = [["distributed.cli.dask_scheduler", "--port", str(port)], *[worker] * workers]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(scratch)}
    processes = [subprocess.Popen([sys.executable, "-m", *call, *shared], env=environment) for call in calls]
    try:
        with Client(address, timeout=STARTING_S) as client:
            client.wait_for_workers(workers, timeout=STARTING_S)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()
