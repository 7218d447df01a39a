"""The browser scripts without a browser: their unit tests, and the rules of their layout."""

import re
import shutil
import subprocess
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from tests.prerequisites import skip_unless

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SCRIPTS = ROOT / "assets" / "scripts"
SOURCES = {path: path.read_text(encoding="utf-8") for path in SCRIPTS.rglob("*.js")}


def imports(path):
    names = re.findall(r'^import (?:[^;"]* from )?"([^"]+)";', SOURCES[path], re.MULTILINE)
    return {(path.parent / name).resolve() for name in names}


@pytest.mark.parametrize("path", sorted(HERE.rglob("*.test.js")), ids=lambda path: path.name)
def test_unit_tests_pass_in_node(path):
    node = shutil.which("node")
    skip_unless(node, "no Node on the PATH; install Node 18.18 or later")
    run = subprocess.run([node, "--test", path], capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 0, run.stdout + run.stderr


def test_the_entry_point_leads_to_every_script():
    reached = {SCRIPTS / "main.js"}
    while more := set().union(*map(imports, reached)) - reached:
        reached |= more
    assert reached == set(SOURCES)


def test_no_scripts_import_each_other_in_a_circle():
    order = TopologicalSorter({path: imports(path) for path in SOURCES}).static_order()
    assert list(order)[-1] == SCRIPTS / "main.js"


def test_one_module_knows_the_internals_of_dash_and_plotly():
    internals = re.compile(
        r"\bdash-(?!and-plotly)|_dash|dash_|dashAg|\bPlotly\.\w|plotly_|js-plotly|\bReact\."
    )
    assert [path.name for path, text in SOURCES.items() if internals.search(text)] == ["dash-and-plotly.js"]


def test_every_unchecked_script_exists():
    listed = re.findall(r'"(.+)"', (ROOT / "scripts" / "unchecked-scripts.js").read_text())
    assert listed
    assert {ROOT / name for name in listed} <= set(SOURCES)


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "package-lock.json").read_text()
