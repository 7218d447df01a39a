import os
import subprocess
import sys
from pathlib import Path

import pytest

WAYS_TO_SKIP = """
import pytest
from tests.prerequisites import skip_unless

def test_prerequisite(): skip_unless(False, "no browser")
def test_call(): pytest.skip("no browser")
@pytest.mark.skip(reason="no browser")
def test_mark(): pass
def test_that_runs(): pass
"""


ON_REAL_DATA = """
import pytest

def test_recording(real_data): pass
def test_sample(format_samples): pass
def test_other_reason(real_data): pytest.skip("no browser")
"""


def run_pytest(folder, **environment):
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "tests.conftest", "--continue-on-collection-errors"],
        cwd=folder,
        env=os.environ | environment | {"PYTHONPATH": str(Path(__file__).parents[1])},
        capture_output=True,
        text=True,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("present", "status", "counts"),
    [
        ("other", 0, " 3 skipped"),
        ("data", 1, "1 failed, 1 passed, 1 skipped"),
        ("data/formats", 1, "1 failed, 2 passed in"),
    ],
)
def test_ci_may_skip_only_for_real_data_that_is_absent(tmp_path, present, status, counts):
    (tmp_path / present).mkdir(parents=True)
    (tmp_path / "test_real.py").write_text(ON_REAL_DATA)
    run = run_pytest(tmp_path, CI="true", HYPNOTRACE_TEST_DATA=str(tmp_path / "data"))
    assert run.returncode == status
    assert counts in run.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ci", "status", "counts"), [("", 0, "1 passed, 4 skipped"), ("true", 1, "2 failed, 1 passed, 2 errors")]
)
def test_a_skip_of_any_other_kind_fails_in_ci_and_only_there(tmp_path, ci, status, counts):
    (tmp_path / "test_ways.py").write_text(WAYS_TO_SKIP)
    (tmp_path / "test_module.py").write_text("import pytest\npytest.importorskip('no_such_module')")
    run = run_pytest(tmp_path, CI=ci)
    assert run.returncode == status
    assert counts in run.stdout
