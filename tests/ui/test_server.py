"""`notchwork ui` as a script's background job, driven from a real browser."""

import os
import signal
import socket
import subprocess
import time
from contextlib import suppress

import dagster as dg
import pytest

from benchmarks.loopback import free_port
from tests.browser import chromium, needs_chromium
from tests.listeners import SETTINGS, listening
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
def heard():
    with listening() as listener:
        yield listener


@pytest.fixture
def server(tmp_path, port, heard):
    (tmp_path / "r.csv").write_text(ROWS)
    notchwork("init", "r.csv", cwd=tmp_path)
    with (tmp_path / "notchwork.toml").open("a") as settings:
        settings.write(f"{SETTINGS}[thresholds]\nrejected_rows = {{ amber = -2, red = -1 }}\n")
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
def test_materialising_shows_the_conclusion_or_the_failure_and_sigterm_stops_the_server(tmp_path, port, server, heard):
    address, published = f"http://127.0.0.1:{port}/", Published(tmp_path / "output")
    wait_until(lambda: listens(port))
    with chromium() as browser, dg.DagsterInstance.from_config(str(published.folder / ".work" / "dagster")) as instance:
        page = browser.new_page(viewport={"width": 1500, "height": 1000})
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.set_default_timeout(60 * 1000)

        def materialised():
            earlier = instance.get_runs_count()
            page.goto(address + "asset-groups")
            page.get_by_role("button", name="Materialize all").click()
            page.get_by_text("Launched run").wait_for()
            wait_until(lambda: instance.get_runs_count() > earlier and instance.get_runs()[0].is_finished)
            return instance.get_runs()[0]

        run = materialised()
        assert run.is_success
        assert published.value("select count(*) from rating_events") == ROWS.count("\n") - 1
        events = instance.all_logs(run.run_id, dg.DagsterEventType.ASSET_CHECK_EVALUATION)
        checks = [event.dagster_event.event_specific_data for event in events]
        assert {(own.check_name, own.severity.value) for own in checks if not own.passed} >= {
            ("verdict_on_data", "WARN")
        }
        page.goto(address + "assets/ratings_duckdb")
        page.get_by_text("It cannot be judged until its data is corrected.").first.wait_for()

        (tmp_path / "r.csv").write_text(ROWS + "OBLIGOR-42,2016-12-31,NO-GRADE,x\n" * 50)
        run = materialised()
        assert 'rating "NO-GRADE" is not on the scale' in run.tags["failure"]
        assert [post["event"] for post in heard.posts] == ["failure"]
        page.goto(f"{address}runs/{run.run_id}")
        page.get_by_text('Failure: r.csv, row 362: rating "NO-GRADE"').last.wait_for()

    server.terminate()
    server.wait(PATIENCE)
    assert not listens(port)
