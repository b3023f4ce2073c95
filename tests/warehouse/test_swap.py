"""The swap is killed before each of its steps in turn."""

import errno
import itertools
import os
import signal
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from warehouse.publishing import swap

NAMES = ["ratings.duckdb", "report.html", "parquet/a.parquet", "parquet/b.parquet"]
KILLED_AT_A_STEP = """
import os, pathlib, runpy, signal, sys
swap_in, steps = runpy.run_path(sys.argv[1])["swap_in"], iter(range(int(sys.argv[2])))
def count(event, _):
    changes = ("os.rename", "os.link", "os.symlink", "os.remove", "os.mkdir", "os.rmdir")
    if event in changes and next(steps, None) is None:
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(count)
swap_in(*map(pathlib.Path, sys.argv[3:]))
"""


def fill(folder, text):
    for name in NAMES:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def contents(folder):
    return {(folder / name).read_text() for name in NAMES}


@pytest.mark.slow
def test_a_kill_at_any_step_leaves_one_whole_build(tmp_path):
    outcomes = []
    for step in itertools.count():
        output, staged = fill(tmp_path / f"output{step}", "old"), fill(tmp_path / f"staged{step}", "new")
        run = subprocess.run([sys.executable, "-S", "-c", KILLED_AT_A_STEP, swap.__file__, str(step), staged, output])
        outcomes += contents(output)
        assert len(outcomes) == step + 1
        swap.swap_in(fill(tmp_path / f"next{step}", "next"), output)
        assert contents(output) == {"next"} and not any(path.is_symlink() for path in output.rglob("*"))
        if run.returncode != -signal.SIGKILL:
            break
    assert run.returncode == 0 and outcomes == sorted(outcomes, reverse=True) and outcomes.count("old") > 10


def test_a_disk_without_links_still_gets_the_new_build(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(Path, "symlink_to", refuse)
    swap.swap_in(fill(tmp_path / "staged", "new"), fill(tmp_path / "output", "old"))
    assert contents(tmp_path / "output") == {"new"}


def test_on_windows_the_next_night_undoes_a_killed_swap(tmp_path):
    script, outcomes = KILLED_AT_A_STEP.replace("sys.addaudithook", "sys.platform = 'win32'\nsys.addaudithook"), []
    for step in itertools.count():
        output, staged = fill(tmp_path / f"output{step}", "old"), fill(tmp_path / f"staged{step}", "new")
        run = subprocess.run([sys.executable, "-S", "-c", script, swap.__file__, str(step), staged, output])
        swap.settle(output)
        outcomes += contents(output)
        assert len(outcomes) == step + 1
        if run.returncode != -signal.SIGKILL:
            break
    assert run.returncode == 0 and outcomes == sorted(outcomes, reverse=True) and outcomes.count("old") > 10


@pytest.mark.parametrize(("refusals", "outcome"), [(2, "new"), (1000, "old")])
def test_on_windows_an_open_file_is_waited_for_and_then_stops_it_all(tmp_path, monkeypatch, refusals, outcome):
    output, replace, left = fill(tmp_path / "output", "old"), Path.replace, iter(range(refusals))

    def replace_unless_open(source, target):
        if output / NAMES[-1] in (source, target) and next(left, None) is not None:
            raise PermissionError(32, "The process cannot access the file because it is being used by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_unless_open)
    monkeypatch.setattr(swap, "PATIENCE", 0.5 if outcome == "old" else 60)
    monkeypatch.setattr(swap, "sys", SimpleNamespace(platform="win32"))
    with nullcontext() if outcome == "new" else pytest.raises(PermissionError, match=r"b\.parquet is open in another"):
        swap.swap_in(fill(tmp_path / "staged", "new"), output)
    assert contents(output) == {outcome} and not (output / swap.SWAP).exists()


def test_without_links_any_failure_halfway_brings_the_old_build_back(tmp_path, monkeypatch):
    output, replace = fill(tmp_path / "output", "old"), Path.replace

    def replace_until_full(source, target):
        if "new" in source.parts and target == output / NAMES[-1]:
            raise OSError(28, "No space left on device")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_until_full)
    monkeypatch.setattr(swap, "sys", SimpleNamespace(platform="win32"))
    with pytest.raises(OSError, match="No space"):
        swap.swap_in(fill(tmp_path / "staged", "new"), output)
    assert contents(output) == {"old"} and not (output / swap.SWAP).exists()


def listing(folder):
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_text() for path in folder.rglob("*")}


@pytest.mark.parametrize("held", ["staged", "aside"])
def test_on_windows_a_folder_that_a_scanner_holds_is_waited_for(tmp_path, monkeypatch, held):
    refusals = iter(range(2))

    def unless_held(rename):
        def refusing(source, target):
            if Path(source).name == held and next(refusals, None) is not None:
                raise PermissionError(13, "Access is denied")
            return rename(source, target)

        return refusing

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, unless_held(getattr(os, name)))
    monkeypatch.setattr(swap, "sys", SimpleNamespace(platform="win32"))
    swap.swap_in(fill(tmp_path / "staged", "new"), output := fill(tmp_path / "output", "old"))
    assert contents(output) == {"new"} and next(refusals, None) is None


@pytest.mark.parametrize("is_first", [True, False])
def test_on_windows_a_rollback_takes_out_the_files_that_the_old_build_lacked(tmp_path, monkeypatch, is_first):
    (output := tmp_path / "output").mkdir()
    before, replace = listing(output if is_first else fill(output, "old")), Path.replace
    (part := fill(tmp_path / "staged", "new") / "parquet" / "added" / "part.parquet").parent.mkdir()
    part.write_text("new")

    def replace_until_full(source, target):
        if "new" in source.parts and target == output / "report.html":
            raise OSError(28, "No space left on device")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_until_full)
    monkeypatch.setattr(swap, "sys", SimpleNamespace(platform="win32"))
    with pytest.raises(OSError, match="No space"):
        swap.swap_in(tmp_path / "staged", output)
    assert listing(output) == before


def test_on_windows_an_old_file_that_cannot_be_deleted_fails_no_published_build(tmp_path, monkeypatch):
    def refuse(_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(swap.shutil, "rmtree", refuse)
    monkeypatch.setattr(swap, "PATIENCE", 0)
    monkeypatch.setattr(swap, "sys", SimpleNamespace(platform="win32"))
    swap.swap_in(fill(tmp_path / "staged", "new"), output := fill(tmp_path / "output", "old"))
    monkeypatch.undo()
    swap.settle(output)
    assert contents(output) == {"new"} and not (output / swap.SWAP).exists()


def test_a_build_that_was_staged_on_another_disk_is_copied(tmp_path, monkeypatch):
    staged, replace = fill(tmp_path / "staged", "new"), Path.replace

    def replace_on_one_disk(source, target):
        if source == staged:
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_on_one_disk)
    swap.swap_in(staged, output := fill(tmp_path / "output", "old"))
    assert contents(output) == {"new"}
