"""A test that lacks something skips and says why. In CI it fails, unless it lacks only real recordings."""

import os

import pytest

NO_REAL_DATA = "no real data"


def skip_unless(condition, reason):
    if condition:
        return
    if os.environ.get("CI"):
        pytest.fail(f"CI may not skip: {reason}", pytrace=False)
    pytest.skip(reason)


def real(path):
    """Return a part of the real data, or skip where it is absent: the one skip that CI allows."""
    if not path.exists():
        pytest.skip(f"{NO_REAL_DATA} at {path}; see docs/test-data.md")
    return path
