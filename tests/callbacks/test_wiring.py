import subprocess
import sys
from importlib import import_module
from pathlib import Path

from callbacks.pages.routing import NAVIGATION, PAGES
from callbacks.wiring import ROUTES

ROOT = Path(__file__).parents[2]
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts) for path in (ROOT / "callbacks").rglob("[!_]*.py")
]


def test_the_app_imports_every_module_so_that_dash_knows_its_callbacks():
    script = "import sys, callbacks.http.gate, callbacks.wiring; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert MODULES
    assert set(MODULES) - set(loaded) == set()


def test_every_module_s_routes_are_served():
    written = {getattr(import_module(name), "routes", None) for name in MODULES} - {None}
    assert written == set(ROUTES)


def test_the_top_bar_leads_to_pages_that_exist():
    assert {path.removeprefix("/") for path in NAVIGATION} <= set(PAGES)
