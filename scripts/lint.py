"""Set Hypnotrace up in `.venv` and run every static check. All run, even after one has failed."""

import shutil
import subprocess
import sys
from pathlib import Path

import check_python  # noqa: F401
from environment import PYTHON, ROOT, install

PYTHON_CHECKS = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]]
SCRIPT_CHECKS = [["run", "--silent", "lint"], ["run", "--silent", "types"]]  # Defined in package.json.

failed = []


def passes(tool: str | Path, *arguments: str) -> bool:
    command = " ".join([Path(tool).stem, *arguments])
    print("$", command, flush=True)
    if status := subprocess.call([tool, *arguments], cwd=ROOT):
        failed.append(command)
    return not status


install("requirements-dev.txt")
for name, *options in PYTHON_CHECKS:
    passes(PYTHON.with_stem(name), *options)
if not (npm := shutil.which("npm")):
    failed.append("the checks of the browser scripts, which need Node 18.18 or later with npm")
elif passes(npm, "ci", "--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund"):
    for options in SCRIPT_CHECKS:
        passes(npm, *options)
if failed:
    sys.exit(f"Failed: {', '.join(failed)}")
