"""Write the requirements files from pyproject.toml. Arguments, such as `--upgrade`, go to uv."""

import subprocess
import sys

import check_python
from environment import PYTHON, ROOT, install

COMPILE = [
    *(str(PYTHON), "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet", "--universal", "--no-annotate"),
    *("--no-python-downloads", "--python-version", ".".join(map(str, check_python.OLDEST))),
    *("--custom-compile-command", "python scripts/pin.py"),
]
FILES = {
    "requirements.txt": ["--extra", "wfdb"],
    "requirements-staging.txt": ["--extra", "staging", "--constraint", "requirements.txt"],
    "requirements-dev.txt": ["--extra", "dev", "--constraint", "requirements.txt"],
}

install("requirements-dev.txt")
for name, options in FILES.items():
    if status := subprocess.call([*COMPILE, *options, "--output-file", name, *sys.argv[1:]], cwd=ROOT):
        sys.exit(status)
