"""Set Hypnotrace up in `.venv` and run its tests.

Arguments go to pytest: `-n 0` keeps to one process, and `-m slow` runs those that are otherwise left out.
A file or folder that is named runs whole.
"""

import os
import sys
from pathlib import Path

import check_python  # noqa: F401
from environment import ROOT, compile_kernels, hand_over, install

install("requirements-dev.txt")
compile_kernels()
os.chdir(ROOT)
# One process more than cores, since a browser test waits much of its time.
processes = min((os.cpu_count() or 1) + 1, 4)
# The tests of one file share servers and browsers, so a file stays in one process.
spread = (f"--numprocesses={processes}", "--dist=loadfile", "--no-loadscope-reorder")
names_tests = any(Path(argument.partition("::")[0]).parts[:1] == ("tests",) for argument in sys.argv[1:])
hand_over("-m", "pytest", *spread, *(() if names_tests else ("-m", "not slow")), *sys.argv[1:])
