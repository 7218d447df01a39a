import subprocess
import sys

from tests.server import ROOT

FAILING = """
import logging, sys, warnings
from workspace.server.private_log import keep_log_private
keep_log_private()
warnings.warn(sys.argv[1])
try:
    try:
        open(sys.argv[1])
    except OSError:
        float(sys.argv[1])
except ValueError:
    logging.exception("It failed.")
"""


def test_the_log_says_what_failed_and_where_but_quotes_no_message():
    command = [sys.executable, "-c", FAILING, "Patientname"]
    log = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert "Patientname" not in log
    assert all(each in log for each in ("UserWarning", "No such file", "ValueError", "line 10", "It failed."))
