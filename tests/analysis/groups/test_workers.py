import os

import pytest

from analysis.core.errors import ExplainedError
from analysis.groups import workers
from tests.server import free_port


def doubled_unless_3(number):
    if number == 3:
        os._exit(1)
    return 2 * number


def test_a_task_that_kills_its_process_fails_alone():
    outcomes = list(workers.on_processes(doubled_unless_3, range(8), 2))
    assert len(outcomes) == 8
    results = dict(outcomes)
    assert "ended abruptly" in results.pop(3)
    assert results == {number: 2 * number for number in range(8) if number != 3}


def test_an_address_without_a_scheduler_is_explained(monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_TIMEOUT_S", 0.2)
    for address, message in (
        (f"tcp://127.0.0.1:{free_port()}", "No Dask scheduler answers"),
        (" ", "is empty"),
    ):
        with pytest.raises(ExplainedError, match=message):
            list(workers.on_cluster(abs, [1], address, print))
