"""A folder that an earlier release wrote opens, and can be built upon."""

import json
import shutil
import tarfile

import pandas as pd
import pytest

from tests.running import Published, build, command

HISTORY = ["builds", "build_inputs", "metric_history", "finding_history"]


@pytest.fixture(scope="module")
def released(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(real_data.parent / "released" / "format-1.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return Published(folder / "output")


@pytest.fixture(scope="module")
def rebuilt(real_data, released, tmp_path_factory):
    folder = shutil.copytree(released.folder, tmp_path_factory.mktemp("rebuilt") / "output")
    return build(real_data.parent / "released" / "notchwork.toml", folder)


def test_it_opens_with_sql_diff_and_explain(released):
    found = command(released, "sql", "select count(*) as builds from builds", "--format=json")
    assert json.loads(found.stdout) == [{"builds": 2}]
    assert "From build 1" in command(released, "diff").stdout
    traced = command(released, "explain", "--portfolio=textbook", "--from=CCC+", "--to=DEFAULT")
    assert "19 went from CCC+ to DEFAULT, as published" in traced.stdout


def test_it_can_be_frozen_and_compared_with_a_new_build(released, rebuilt):
    assert "report.html is not in it" in command(released, "freeze", "old").stdout
    shutil.copytree(released.folder / "frozen", rebuilt.folder / "frozen")
    assert command(rebuilt, "verify", "old").exit_code == 0
    changes = json.loads(command(rebuilt, "diff", "old", "--format=json").stdout)
    assert {row["kind"] for row in changes} >= {"software"}
    assert [row for row in changes if row["kind"] in ("cell", "assessment") and row["subject"] == "textbook"] == []


def test_its_history_stays_whole_under_a_new_build(released, rebuilt):
    for table in HISTORY:
        before = released.frame(f"from {table} order by all")
        after = rebuilt.frame(f"from {table} where build_id < 3 order by all")
        pd.testing.assert_frame_equal(after[before.columns], before, obj=table)
    assert "From build 2" in command(rebuilt, "diff").stdout


def test_its_columns_keep_their_types_and_figures(released, rebuilt):
    columns = "select table_name, column_name, data_type from duckdb_columns() where schema_name = 'marts'"
    assert set(released.rows(columns)) <= set(rebuilt.rows(columns))
    for table in ["transition_matrices", "default_rates", "rating_accuracy", "rating_stability", "rating_panel"]:
        before = released.frame(f"from {table} where portfolio = 'textbook' order by all")
        after = rebuilt.frame(
            f"select {', '.join(before.columns)} from {table} where portfolio = 'textbook' order by all"
        )
        pd.testing.assert_frame_equal(after, before, obj=table)
