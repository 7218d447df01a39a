"""The checkout's own environment, `.venv`, set up with nothing but the standard library."""

import hashlib
import os
import platform
import re
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / os.environ.get("HYPNOTRACE_VENV", ".venv")
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

_PIP_LOG = VENV / "pip.log"
_PIP = (
    *(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--log", _PIP_LOG),
    "--no-deps",  # The pins are complete, and resolving them again is slow.
    "--no-compile",  # pip would compile on one core, and the libraries' own tests too.
)
_THEIR_TESTS = r"site-packages.*[/\\]tests[/\\]"
_COMPILE_LIBRARIES = (PYTHON, "-m", "compileall", "-qq", "-j", "0", "-x", _THEIR_TESTS, VENV)
_WHEELS_OF = ("--only-binary", ":all:", "--requirement")
_NETWORK_ADVICE = "Check the network connection and the free disk space, and run this command again."


def install(requirements: str) -> None:
    """Install a file of pins and the `hypnotrace` command, unless nothing has changed since the last time."""
    if not PYTHON.exists():
        _create("--clear")
    pins = [(ROOT / name).read_bytes() for name in (requirements, "pyproject.toml")]
    with _unless_done(requirements, pins) as needed:
        if not needed:
            return
        if not any(VENV.glob("**/site-packages/pip")):
            _create()
        _PIP_LOG.unlink(missing_ok=True)
        if not _succeeds("Installing the libraries", *_PIP, *_WHEELS_OF, requirements):
            sys.exit(f"Installing the libraries failed. {_why_pip_failed()}")
        _do("Installing Hypnotrace", _NETWORK_ADVICE, *_PIP, "--editable", ".")
        _succeeds("Compiling the libraries", *_COMPILE_LIBRARIES)  # What it misses is compiled on import.
        _PIP_LOG.unlink(missing_ok=True)


def install_staging() -> None:
    """Try once to add the extra that drafts sleep stages. All else works without it."""
    requirements = ROOT / "requirements-staging.txt"
    with _unless_done(requirements.name, requirements.read_bytes()) as needed:
        if not needed:
            return
        if _succeeds("Installing YASA for draft stages", *_PIP, *_WHEELS_OF, requirements):
            _succeeds("Compiling the libraries", *_COMPILE_LIBRARIES)
        else:
            print(
                "Hypnotrace starts without draft stages. To add them, run:\n"
                f'    "{PYTHON}" -m pip install --requirement "{requirements}"',
                file=sys.stderr,
            )


def compile_kernels() -> None:
    """Compile the kernels, unless their source and the libraries are as they were the last time."""
    files = [ROOT / "requirements.txt", *sorted((ROOT / "analysis").rglob("*.py"))]
    with _unless_done("kernels", [(path, path.stat().st_mtime_ns) for path in files]) as needed:
        if needed:
            advice = f"Delete {VENV} and run this command again."
            _do("Compiling the analysis", advice, PYTHON, "-m", "analysis.warm_up")


def hand_over(*arguments: str) -> NoReturn:
    """Go on as the environment's Python, which from then on gets the signals and sets the exit status."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows cannot replace a process. It sends Ctrl-C to both, and the child decides what follows.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


@contextmanager
def _unless_done(task: str, inputs: object) -> Iterator[bool]:
    """Tell whether the task has yet to be done with these inputs, and note it down once it has succeeded."""
    stamp = VENV / f"{task}.done"
    fingerprint = hashlib.sha256(repr((ROOT, inputs)).encode()).hexdigest()
    needed = not stamp.exists() or stamp.read_text() != fingerprint
    yield needed
    if needed:
        stamp.write_text(fingerprint)


def _create(*options: str) -> None:
    advice = f"Check that you may write to {ROOT}. On Debian and Ubuntu, install python3-venv."
    _do("Creating .venv", advice, sys.executable, "-m", "venv", *options, VENV)


def _why_pip_failed() -> str:
    """Tell a library without a wheel for this computer from an index that does not answer."""
    log = _PIP_LOG.read_text(encoding="utf-8", errors="replace") if _PIP_LOG.exists() else ""
    lacking = re.search(r"No matching distribution found for ([\w.-]+)", log)
    if not lacking or re.search(r"Could not fetch URL \S+ (?!404)", log):
        return _NETWORK_ADVICE
    return (
        f"{lacking[1]} has no wheel for Python {platform.python_version()} on {platform.system()} "
        f"({platform.machine()}). Hypnotrace installs on Python 3.11 to 3.14, but not on Intel Macs, which "
        "numba has left. Run it in Docker instead: the README has the two commands."
    )


def _do(task: str, advice: str, *command: str | Path) -> None:
    if not _succeeds(task, *command):
        sys.exit(f"{task} failed. {advice}")


def _succeeds(task: str, *command: str | Path) -> bool:
    print(f"{task} ...", file=sys.stderr, flush=True)
    try:
        return not subprocess.call(command, cwd=ROOT)
    except KeyboardInterrupt:
        print("\nInterrupted. The same command takes it up again.", file=sys.stderr)
        sys.exit(128 + signal.SIGINT)
