from importlib import import_module
from inspect import signature
from pkgutil import resolve_name

import pytest

from analysis.outputs.steps import STEPS, Section
from components.report.pdf import DRAWN_SECTIONS


@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_an_entry_lacks_nothing(step):
    assert step.title
    assert step.tables
    assert list(signature(import_module(step.module).run).parameters) == ["night", "settings"]
    assert (step.section is Section.DRAWN) == bool(step.findings and callable(resolve_name(step.findings)))


def test_the_report_draws_the_sections_that_the_entries_promise():
    assert set(DRAWN_SECTIONS) == {name for name, step in STEPS.items() if step.section is Section.DRAWN}


def test_no_two_steps_write_one_table():
    tables = [table for step in STEPS.values() for table in step.tables]
    assert len(set(tables)) == len(tables)
