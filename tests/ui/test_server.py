"""`notchwork ui` as a script's background job, driven from a real browser."""

import os
import signal
import socket
import subprocess
import time
from contextlib import suppress

import pytest

from benchmarks.loopback import free_port
from tests.browser import chromium, needs_chromium
from tests.nights.week import ROWS
from tests.running import NOTCHWORK, Published, notchwork

PATIENCE = 300


def wait_until(condition):
    for _ in range(PATIENCE):
        if condition():
            return
        time.sleep(1)
    pytest.fail("It did not happen")


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def server(tmp_path, port):
    (tmp_path / "r.csv").write_text(ROWS)
    notchwork("init", "r.csv", cwd=tmp_path)
    process = subprocess.Popen(
        [NOTCHWORK, "ui", "--port", str(port)],
        cwd=tmp_path,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
    )
    yield process
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


@needs_chromium
def test_materialising_publishes_and_sigterm_stops_the_server(tmp_path, port, server):
    address, published = f"http://127.0.0.1:{port}/", Published(tmp_path / "output")
    wait_until(lambda: listens(port))
    with chromium() as browser:
        page = browser.new_page()
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(address + "asset-groups")
        page.get_by_role("button", name="Materialize all").click()
        page.get_by_text("Launched run").wait_for()
    wait_until((published.folder / "ratings.duckdb").exists)
    assert published.value("select count(*) from rating_events") == ROWS.count("\n") - 1

    server.terminate()
    server.wait(PATIENCE)
    assert not listens(port)
