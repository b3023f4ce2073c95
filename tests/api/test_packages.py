"""A user's own code may have the name of one of Notchwork's packages."""

import subprocess
import sys

import pytest

import notchwork
from notchwork.packages import ROOT


def run(folder, own, script):
    (folder / own).parent.mkdir(exist_ok=True)
    (folder / own).write_text("IS_MINE = True")
    (folder / "run.py").write_text(f"import sys; sys.path.insert(1, {str(ROOT)!r})\n{script}")
    return subprocess.run([sys.executable, "run.py"], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("own", "script"),
    [("warehouse/__init__.py", ""), ("analytics.py", ""), ("dbt_models/__init__.py", "import dbt_models")],
)
def test_a_clash_is_named_with_its_cure(tmp_path, own, script):
    last = run(tmp_path, own, f"{script}\nimport notchwork").stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: {tmp_path / own} hides") and "Rename yours" in last


def test_so_is_one_that_comes_after_the_import(tmp_path, monkeypatch):
    (tmp_path / "analytics.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "analytics", raising=False)
    with pytest.raises(ImportError, match='hides the package "analytics"'):
        notchwork.open(tmp_path)


def test_a_mere_folder_is_no_clash(tmp_path):
    assert run(tmp_path, "warehouse/notes.py", "import notchwork").returncode == 0


def test_the_caller_keeps_its_dagster_project_and_the_night_gets_ours(tmp_path):
    night = "from notchwork.tuning import tune_interpreter; tune_interpreter(); import dagster_project as ours"
    caller = run(tmp_path, "dagster_project/__init__.py", "import notchwork; from dagster_project import IS_MINE")
    assert caller.returncode == 0
    assert run(tmp_path, "dagster_project/__init__.py", f"{night}; print(ours.__file__)").stdout.startswith(str(ROOT))
