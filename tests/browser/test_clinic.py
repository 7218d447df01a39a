"""A clinic's server behind a real nginx, under a path prefix."""

import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.driving import bars, drag, wait_for_bars
from tests.client import PASSWORD
from tests.prerequisites import skip_unless
from tests.server import ROOT, Server, free_port
from workspace.auth.accounts import Accounts


@contextmanager
def nginx(folder, port, upstream_port):
    """Serve the `location` of the documented example, without its TLS."""
    program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    skip_unless(program, "no nginx on the PATH")
    example = (ROOT / "docs" / "examples" / "nginx.conf").read_text()
    location = example[example.index("location /hypnotrace/") : example.rindex("}")]
    paths = "".join(
        f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}} http {{ access_log off; {paths}"
        f"server {{ listen 127.0.0.1:{port}; {location.replace(':8050', f':{upstream_port}')} }} }}"
    )
    with subprocess.Popen([program, "-e", folder / "error.log", "-c", folder / "nginx.conf"]) as process:
        try:
            while process.poll() is None:
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", port)):
                        break
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


@pytest.fixture
def clinic(tmp_path):
    port = free_port()
    url = f"http://127.0.0.1:{port}/hypnotrace/"
    environment = {"HYPNOTRACE_SIGN_IN": "accounts", "HYPNOTRACE_PUBLIC_URL": url, "HYPNOTRACE_WORKERS": "1"}
    with Server(tmp_path / "data", environment=environment) as server, nginx(tmp_path, port, server.port):
        Accounts(server.data_dir).add("physician", PASSWORD)
        yield url


def test_a_physician_signs_in_works_and_signs_out_under_a_prefix(clinic, page, excerpt):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(clinic)
    page.get_by_label("User name").fill("physician")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.set_input_files("#upload", excerpt)
    wait_for_bars(page)
    address, before = page.url, bars(page)
    drag(page, 0.2, 0.7)
    assert bars(page) != before
    page.reload()
    wait_for_bars(page)
    page.wait_for_function("() => window.Plotly")

    page.get_by_text("Account", exact=True).click()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_label("Password")).to_be_visible()
    page.goto(address)
    expect(page.get_by_label("Password")).to_be_visible()
    assert all(url.startswith((clinic, "data:")) for url in requested)
