"""What Windows would do differently."""

import os
import signal
import subprocess
from types import SimpleNamespace

import pytest

from notchwork.commands import ui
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
