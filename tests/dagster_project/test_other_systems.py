"""What Windows would do differently."""

import errno
import io
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from notchwork import BuildError, worker
from notchwork.cli import main
from notchwork.commands import ui
from notchwork.console import Listener
from tests.running import NOTCHWORK
from warehouse.output import Output


def test_redirected_text_is_utf_8_under_a_western_code_page(demo):
    command = [NOTCHWORK, "sql", "select 'Отчёт' as name", "--format=csv", "--output", demo.folder]
    assert subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).decode() == "name\nОтчёт\n"


def test_on_windows_the_ui_waits_for_dagster_and_passes_on_its_exit_code(tmp_path, monkeypatch):
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(os, "execv", lambda *_: pytest.fail("It would return to the prompt"))
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(subprocess, "run", lambda own, check: started.append(own) or SimpleNamespace(returncode=3))
    monkeypatch.setattr(ui, "workspace_definitions", lambda *_: None)
    monkeypatch.setattr(ui, "sys", SimpleNamespace(platform="win32", executable="python.exe", exit=ui.sys.exit))
    with pytest.raises(SystemExit, match="3"):
        ui.serve(tmp_path / "notchwork.toml", Output(tmp_path), 0)
    assert started[0][:4] == ["python.exe", "-m", "dagster", "dev"]


def test_so_is_a_redirected_error(tmp_path):
    command, western = [NOTCHWORK, "check", tmp_path / "Отчёт.toml"], os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert "Отчёт.toml" in subprocess.run(command, env=western, capture_output=True).stderr.decode()


def refuse(*_):
    raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize(("is_gone", "words"), [(True, ""), (False, "Stopped: [Errno 22] Invalid argument\n")])
def test_on_windows_a_command_whose_reader_has_gone_ends_quietly(monkeypatch, is_gone, words):
    monkeypatch.setattr(sys, "stdout", SimpleNamespace(write=len, flush=refuse) if is_gone else io.StringIO())
    monkeypatch.setattr(sys, "stderr", errors := io.StringIO())
    monkeypatch.setattr("notchwork.commands.query.run_query", refuse)
    with pytest.raises(SystemExit, match="1"):
        main(["sql", "select 1"])
    assert errors.getvalue() == words


@pytest.fixture
def worker_of(monkeypatch):
    """Starts a worker as on Windows, with this script in place of a night."""
    popen = subprocess.Popen

    def start(night):
        def with_the_script(command, **options):
            script = f"""import sys, time
from notchwork import nightly
def run_night(request, listener):
    with nightly._stopping_in_a_line():
        {night}
nightly.run_night = run_night
{command[-1]}"""
            process = popen([*command[:-1], script], **options)
            process.terminate = process.kill
            return process

        monkeypatch.setattr(subprocess, "Popen", with_the_script)
        monkeypatch.setattr(worker, "sys", SimpleNamespace(platform="win32", executable=sys.executable, path=sys.path))
        return worker.Worker(is_eager=False)

    return start


def test_on_windows_an_interrupted_worker_cleans_up(tmp_path, worker_of):
    class Interrupting(Listener):
        def begin(self):
            raise KeyboardInterrupt

    night = "\n        ".join(
        ["try:", "    listener.begin()", "    while True: time.sleep(0.01)", "finally: request.touch()"]
    )
    with pytest.raises(KeyboardInterrupt), worker_of(night) as running:
        running.run(tmp_path / "cleaned", Interrupting())
    assert (tmp_path / "cleaned").exists()


def test_on_windows_a_dead_worker_is_reported_in_its_own_words(worker_of, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with pytest.raises(BuildError, match=r"ended with code 1\.\nОтчёт"), worker_of("sys.exit('Отчёт')") as running:
        pipe = running._process.stdin

        def write(data):
            os.write(pipe.fileno(), data)
            refuse()

        running._process.stdin = SimpleNamespace(write=write, close=lambda: (pipe.close(), refuse()))
        running.run(None, Listener())
