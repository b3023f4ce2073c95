"""The project as a dbt user runs it, against a copy of the demo's working folder."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from dbt_models import PROJECT_DIR
from tests.running import NOTCHWORK
from warehouse.building.work_dir import WorkDir
from warehouse.output import Output
from warehouse.schema.table import dbt_tables

pytestmark = pytest.mark.slow
DAMAGE = {
    "intermediate.int_risk_sets": "set at_risk = -1",
    "scratch.intermediate.int_spells": "set valid_to = valid_from - 1",
    "scratch.intermediate.int_driver_members": "set numbers = null",
    "marts.daily_moves": "set at_risk = 0",
    "marts.transition_counts": "set to_state = 'EXIT' where convention = 'snapshot'",
    "marts.stage_reconciliations": "set closing = closing + 0.02",
}
"""For the tests other than those of a key."""


@pytest.fixture
def work(demo, tmp_path):
    shutil.copytree(WorkDir(Output(demo.folder)).folder, (work := WorkDir(Output(tmp_path))).folder)
    return work


def dbt(work, *arguments, project=PROJECT_DIR):
    """The status of each node."""
    work.close()
    places = {"NOTCHWORK_DBT_FOLDER": work.folder, "DBT_TARGET_PATH": work.dbt_folder, "DBT_LOG_PATH": work.dbt_folder}
    command = [Path(NOTCHWORK).with_name("dbt"), *arguments]
    printed = subprocess.run(command, cwd=project, env=os.environ | places, capture_output=True, text=True).stdout
    file = work.dbt_folder / "run_results.json"
    assert file.exists(), printed
    results = json.loads(file.read_bytes())["results"]
    return {result["unique_id"].partition(".notchwork.")[2]: result["status"] for result in results}


def rows(work, table):
    with work.connect() as db:
        return db.execute(f"from {table} order by all").fetchall()


def test_a_bare_build_passes_with_its_unit_tests_and_changes_no_count(work):
    before = rows(work, "marts.transition_counts")
    statuses = dbt(work, "build")
    assert set(statuses.values()) <= {"success", "pass", "no-op"} and len(statuses) > 150
    assert statuses["int_windows.a_cohort_needs_its_whole_horizon"] == "pass"
    assert rows(work, "marts.transition_counts") == before


def test_every_data_test_fails_on_the_damage_that_it_is_there_to_find(work):
    with work.connect() as db:
        # The demo has no rows in these two.
        db.execute("insert into marts.rejected_rows (portfolio) values ('p')")
        db.execute("insert into marts.missing_snapshots (portfolio) values ('p')")
        query = "select schema_name || '.' || table_name from duckdb_tables() where database_name = 'build'"
        for (table,) in db.execute(f"{query} and schema_name <> 'raw'").fetchall():
            db.execute(f"insert into {table} from {table} limit 1")
        for table, damage in DAMAGE.items():
            db.execute(f"update {table} {damage}")
    statuses = dbt(work, "test", "--select", "test_type:data")
    assert len(statuses) > 40 and {name for name, status in statuses.items() if status != "fail"} == set()


def test_contracts_hooks_and_a_full_refresh_work_as_in_any_project(work, tmp_path):
    project = shutil.copytree(PROJECT_DIR, tmp_path / "project", ignore=shutil.ignore_patterns("target", "__*"))
    for name, text in {
        "periods": "select *, 1 as undeclared from ({})",
        "raters": "{{{{ config(post_hook='create table build.marts.hooked as from build.marts.raters') }}}} {}",
    }.items():
        [file] = project.rglob(f"{name}.sql")
        file.write_text(text.format(file.read_text()))
    with work.connect() as db:
        db.execute("alter table marts.raters add column left_over integer")
    statuses = dbt(work, "run", "--full-refresh", "--select", "periods", "raters", project=project)
    assert statuses == {"periods": "error", "raters": "success"}
    assert {len(row) for row in rows(work, "marts.hooked")} == {len(dbt_tables()["raters"].columns)}
