import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[2] / "scripts"


@pytest.fixture
def environment(tmp_path, monkeypatch):
    """The set-up code in an empty checkout. It notes its commands in `ran`, and fails those in `broken`."""
    monkeypatch.delenv("HYPNOTRACE_VENV", raising=False)
    pins = ("requirements.txt", "requirements-staging.txt", "pyproject.toml")
    for name in ("scripts/environment.py", *pins, "analysis/words.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes((SCRIPTS / "environment.py").read_bytes() if "scripts" in name else b"")
    spec = importlib.util.spec_from_file_location("environment", tmp_path / "scripts" / "environment.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ran, module.broken, module.pip_says = [], set(), ""

    def call(command, cwd):
        module.ran.append(command[2])
        if command[2] == "venv":
            module.PYTHON.parent.mkdir(parents=True, exist_ok=True)
            module.PYTHON.touch()
            if "venv" not in module.broken:
                (module.VENV / "lib" / "site-packages" / "pip").mkdir(parents=True)
        if "--log" in command:
            command[command.index("--log") + 1].write_text(module.pip_says)
        return int(command[2] in module.broken)

    monkeypatch.setattr(subprocess, "call", call)
    return module


def set_up(environment):
    environment.ran.clear()
    environment.install("requirements.txt")
    environment.compile_kernels()
    return list(dict.fromkeys(environment.ran))


def test_set_up_repeats_only_what_a_change_has_outdated(environment):
    assert set_up(environment) == ["venv", "pip", "compileall", "analysis.warm_up"]
    assert set_up(environment) == []
    os.utime(environment.ROOT / "analysis" / "words.py", (1, 1))
    assert set_up(environment) == ["analysis.warm_up"]
    (environment.ROOT / "requirements.txt").write_text("numpy==2.4.6")
    assert set_up(environment)[0] == "pip"


@pytest.mark.parametrize(
    ("command", "advice"), [("venv", "python3-venv"), ("pip", "network"), ("analysis.warm_up", "Delete")]
)
def test_a_failed_set_up_gives_advice_and_is_taken_up_again(environment, command, advice):
    environment.broken.add(command)
    with pytest.raises(SystemExit, match=advice):
        set_up(environment)
    environment.broken.clear()
    assert set_up(environment)[0] == command


@pytest.mark.parametrize(
    ("before", "advice"),
    [
        ("Could not fetch URL /extra/numba/: 404 Client Error", "numba has no wheel for Python .* Docker"),
        ("Could not fetch URL /simple/numba/: connection error", "failed. Check the network"),
    ],
)
def test_a_lacking_wheel_is_told_from_a_lacking_network(environment, before, advice):
    environment.broken.add("pip")
    environment.pip_says = f"{before}\nERROR: No matching distribution found for numba==0.68.1"
    with pytest.raises(SystemExit, match=advice):
        set_up(environment)


def test_without_the_staging_extra_the_start_goes_on_and_is_not_delayed_again(environment, capsys):
    set_up(environment)
    environment.ran.clear()
    environment.broken.add("pip")
    environment.install_staging()
    environment.install_staging()
    assert environment.ran == ["pip"]
    assert "requirements-staging.txt" in capsys.readouterr().err


@pytest.mark.parametrize("script", ["run.py", "test.py"])
def test_an_old_python_is_told_which_one_it_takes(script):
    as_old = f"import runpy, sys; sys.version_info = (3, 10, 13); runpy.run_path({script!r})"
    run = subprocess.run([sys.executable, "-c", as_old], cwd=SCRIPTS, capture_output=True, text=True)
    assert run.returncode == 1
    assert run.stderr.startswith("Hypnotrace needs Python 3.11 or later")
