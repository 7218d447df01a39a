"""How a real server hands out the scripts."""

import re
import sys
from pathlib import Path

import pytest

from tests.client import Client
from tests.server import Server

ASSETS = Path(__file__).resolve().parents[2] / "assets"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """Its machine calls every asset plain text, as the registry of Windows can."""
    folder = tmp_path_factory.mktemp("scripts")
    (registry := folder / "mime.types").write_text("text/plain js css svg")
    server = Server(folder / "data", environment={"HYPNOTRACE_WORKERS": "1"})
    code = f"import cli, mimetypes; mimetypes.init([{str(registry)!r}]); cli.main()"
    server.program = (sys.executable, "-c", code)
    with server:
        yield Client(server.url)


def test_all_that_the_page_loads_has_its_own_type(client):
    addresses = re.findall(r'(?:src|href)="(/[^"]+?\.(js|css|svg)(?:\?[^"]*)?)"', client.get("/").text)
    types = {(ending, client.get(path).headers["Content-Type"].split(";")[0]) for path, ending in addresses}
    assert types == {("js", "text/javascript"), ("css", "text/css"), ("svg", "image/svg+xml")}


def test_the_page_runs_one_entry_point_and_asks_for_all_modules_at_once(client):
    page = client.get("/").text
    assert re.findall(r'<script[^>]* src="/assets/([^"]+)"', page) == ["scripts/main.js"]
    preloaded = re.findall(r'rel="modulepreload" href="/assets/([^"]+)"', page)
    assert {ASSETS / path for path in preloaded} == set(ASSETS.rglob("*.js"))


def test_a_browser_checks_its_copy_of_a_module_so_that_an_upgrade_reaches_it(client):
    address = "/assets/scripts/study/state.js"
    headers = client.get(address).headers
    assert headers["Cache-Control"] == "no-cache"
    assert headers["Content-Type"].startswith("text/javascript")
    assert client.get(address, headers={"If-None-Match": headers["ETag"]}).status_code == 304
    assert client.get(address, headers={"If-None-Match": '"older"'}).status_code == 200
