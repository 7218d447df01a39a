"""Set Hypnotrace up in `.venv` and run its tests.

Arguments go to pytest: `-n 0` keeps to one process, and `-m slow` runs those that are otherwise left out.
"""

import os
import sys

import check_python  # noqa: F401
from environment import ROOT, compile_kernels, hand_over, install

install("requirements-dev.txt")
compile_kernels()
os.chdir(ROOT)
# One process more than cores, since a browser test waits much of its time.
processes = min((os.cpu_count() or 1) + 1, 4)
# The tests of one file share servers and browsers, so a file stays in one process.
spread = (f"--numprocesses={processes}", "--dist=loadfile", "--no-loadscope-reorder")
hand_over("-m", "pytest", *spread, "-m", "not slow", *sys.argv[1:])
