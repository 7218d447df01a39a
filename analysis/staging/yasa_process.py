"""Staging in a process of its own, for a server.

YASA holds the GIL for seconds, which would stall every other request, and its libraries would keep some
hundred megabytes in each worker for good. A process can also be cancelled at once.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

import analysis
from analysis.core.errors import ExplainedError
from analysis.staging.yasa_model import Signals, Staged, stage_with_yasa

_POLL_S = 0.2
_USUAL_S = 12.0
"""YASA reports no progress, so the share that is done is a guess by the clock."""


def stage_in_own_process(signals: Signals, progress: Callable[[float], None]) -> Staged:
    """An exception from `progress` ends the process."""
    paths = [str(Path(analysis.__file__).parents[1]), os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "OMP_NUM_THREADS": "1"}
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as answered:
        arrays: dict[str, Any] = dict(signals)
        np.savez(given, **arrays)
        given.seek(0)
        command, begun = [sys.executable, "-P", "-m", __name__], time.monotonic()
        with subprocess.Popen(command, stdin=given, stdout=answered, env=environment) as process:
            try:
                while process.poll() is None:
                    progress(1 - 0.25 ** ((time.monotonic() - begun) / _USUAL_S))
                    time.sleep(_POLL_S)
            finally:
                process.kill()
        answered.seek(0)
        lines = answered.read().splitlines()
    if process.returncode or not lines:
        raise ExplainedError(
            "YASA stopped without a result, perhaps for lack of memory. The server's log may say more."
        )
    answer = json.loads(lines[-1])
    if "error" in answer:
        raise ExplainedError(answer["error"])
    return Staged(**answer)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(5)  # Whoever scrubs a night meanwhile goes first.
    try:
        print(json.dumps(asdict(stage_with_yasa(dict(np.load(sys.stdin.buffer))))))
    except ExplainedError as error:
        print(json.dumps({"error": error.for_dashboard}))
