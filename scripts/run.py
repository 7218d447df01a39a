"""Set Hypnotrace up in `.venv` and open the demo night. Arguments go to `hypnotrace serve`."""

import sys

import check_python  # noqa: F401
from environment import ROOT, compile_kernels, hand_over, install, install_staging

install("requirements.txt")
install_staging()
compile_kernels()
hand_over(str(ROOT / "cli.py"), "serve", "--open", *sys.argv[1:])
