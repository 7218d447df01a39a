"""Set Hypnotrace up in `.venv` and run its tests. Arguments go to pytest: `-n 0` keeps to one process."""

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
hand_over("-m", "pytest", f"--numprocesses={processes}", "--dist=loadfile", *sys.argv[1:])
