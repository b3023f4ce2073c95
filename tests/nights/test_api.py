"""Nights that the Python API runs."""

import doctest
import gc
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import nbformat
import pandas as pd
import polars as pl
import pytest
from nbclient import NotebookClient

import notchwork
from tests import guide
from tests.running import build

ROOT = guide.DOCS.parent
SETTINGS = guide.EXAMPLE.split("```toml")[1].partition("```")[0]


@pytest.fixture
def folder(tmp_path, monkeypatch, builds):
    """The guide's example, as the current folder, with a temporary folder that no shared build inherits."""
    wait(builds.values())
    shutil.copytree(guide.DOCS / "example", tmp_path, dirs_exist_ok=True)
    (tmp_path / "notchwork.toml").write_text(SETTINGS)
    (tmp_path / "temporary").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    monkeypatch.setattr(tempfile, "tempdir", None)
    return tmp_path


def state():
    handlers = [signal.getsignal(own) for own in (signal.SIGINT, signal.SIGTERM)]
    return Path.cwd(), dict(os.environ), logging.root.handlers[:], logging.root.level, handlers, gc.get_threshold()


def keywords():
    settings = tomllib.loads(SETTINGS)
    [(name, portfolio)] = settings["portfolios"].items()
    [register] = portfolio["default_files"]
    stated = portfolio | {"files": None, "scale": settings["scales"][portfolio["scale"]], "name": name}
    stated["default_files"] = [register | {"file": pd.read_csv("defaults.csv")}]
    return {key: own for key, own in stated.items() if own is not None}


def test_frames_in_two_threads_give_the_commands_figures_and_leave_nothing_behind(folder):
    before, by_command = state(), notchwork.open(build(folder / "notchwork.toml").folder)
    roles = keywords()["columns"]
    frame = pd.read_csv("loans.csv", dtype={roles["rating"]: "category"}).set_index(roles["entity"])
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda own: notchwork.validate(own, **keywords()), [frame, pl.read_csv("loans.csv")]))
    for result in results:
        for name in ("assessments", "transition_counts", "rating_accuracy", "weak_spots"):
            pd.testing.assert_frame_equal(result.table(name), by_command.table(name))
    assert set(results[0].diff(by_command).kind) <= {"input", "setting"}
    assert state() == before
    report = results[0].report
    del results[:], result
    gc.collect()
    assert list((folder / "temporary").iterdir()) == [report.parent] and report.exists()


def test_a_bad_value_names_its_row_and_column_and_a_call_works_after_an_interrupt(folder):
    frame, rating = pd.read_csv("loans.csv"), keywords()["columns"]["rating"]
    faulty = frame.astype({rating: object}).set_axis(frame.index + 1000)
    faulty.loc[1007, rating] = "X9"
    with pytest.raises(
        notchwork.InputError, match=rf'(?s)<frame>, row 7 \(index 1007\): rating "X9".*column "{rating}"'
    ):
        notchwork.validate(faulty, **keywords())

    def interrupt():
        while not (folder / "kept" / ".work" / "bench").exists():
            threading.Event().wait(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        notchwork.validate(frame, output="kept", **keywords())
    signal.signal(signal.SIGINT, before)
    assert not list((folder / "temporary").glob("notchwork-*"))
    assert notchwork.validate(frame, output="kept", **keywords()).id == 1
    assert notchwork.validate(frame, output="kept", **keywords()).id == 1


def test_a_dict_is_the_file_and_a_replaced_result_says_so(folder, capsys):
    first = notchwork.build()
    assert "Published" in capsys.readouterr().out
    assert notchwork.build(tomllib.loads(SETTINGS)).id == first.id == 1
    assert "Nothing to do" in capsys.readouterr().out
    second = notchwork.build(tomllib.loads(SETTINGS) | {"thresholds": {"herfindahl": {"amber": 0.001}}}, progress=False)
    assert capsys.readouterr() == ("", "")
    assert "thresholds.herfindahl.amber" in second.diff(first).to_string()
    with pytest.raises(notchwork.BuildError, match="replaced by build 2"):
        first.table("findings")
    with pytest.raises(notchwork.InputError, match='Did you mean "portfolios"'):
        notchwork.build({"portfolio": {}})


def test_the_readme_shows_what_the_call_prints(monkeypatch):
    monkeypatch.chdir(ROOT)
    session = (ROOT / "README.md").read_text(encoding="utf-8").split("```pycon")[1].partition("```")[0]
    example = doctest.DocTestParser().get_doctest(session, {}, "README", None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example) == (0, 5)


def test_the_example_notebook_runs_on_the_wheel_outside_the_checkout(tmp_path, monkeypatch):
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "notchwork/py.typed" in wheel.namelist()
        wheel.extractall(tmp_path / "site")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    folder = shutil.copytree(guide.DOCS / "example", tmp_path / "example")
    notebook = nbformat.read(folder / "validation.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("import warehouse; print(notchwork.__file__, warehouse.__file__)"))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = json.dumps(outputs)
    assert "nw-model" in shown and "Published" in shown and "application/vnd.plotly.v1+json" in shown
    assert outputs[-1].text.count(str(tmp_path / "site")) == 2
    assert [output for output in outputs if output.get("name") == "stderr"] == []
