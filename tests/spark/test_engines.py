"""The demo on real local Spark and on DuckDB."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.running import Published, command
from tests.spark.comparing import assert_same_figures, with_sparks_defaults
from warehouse.schema.catalog import published_tables


@pytest.fixture(scope="module")
def demo_on_spark(demo, tmp_path_factory):
    return with_sparks_defaults(
        demo.folder.parent / "notchwork.toml", tmp_path_factory.mktemp("spark") / "it's $a 100%"
    )


def test_the_demo(demo, demo_on_spark):
    assert assert_same_figures(demo, demo_on_spark) >= len(published_tables()) - 14


def test_obligor_level_tables_stay_in_spark(demo, demo_on_spark):
    kept = demo_on_spark.rows("select table_name, location, row_count from spark_tables")
    names = ["latest_obligors", "loans", "rating_events", "rating_panel", "risk_driver_defaults", "stage_moves"]
    assert sorted(name for name, *_ in kept) == names
    for name, location, rows in kept:
        assert demo_on_spark.value(f"select count(*) from {name}") == 0
        assert (
            rows == demo.value(f"select count(*) from {name}") == len(pd.read_parquet(demo_on_spark.folder / location))
        )
    assert {path.name for path in (demo_on_spark.folder / Path(location).parent).iterdir()} == set(names)


def test_explain_gives_the_same_rows_even_after_a_move(demo, demo_on_spark, tmp_path):
    moved = Published(shutil.copytree(demo_on_spark.folder, tmp_path / "moved"))
    question = ["explain", "--rater", "simulated_bank", "--from", "R5", "--to", "DEFAULT"]
    assert "as published" in command(demo, *question).stdout
    assert command(moved, *question).stdout == command(demo, *question).stdout
    spot = ["explain", "--rater", "simulated_bank", "--weak-spot", "Construction"]
    assert command(moved, *spot).stdout == command(demo, *spot).stdout != ""
    priced = ["explain", "--rater", "simulated_bank", "--at-stake"]
    assert command(moved, *priced).stdout.splitlines()[-1] == command(demo, *priced).stdout.splitlines()[-1] != ""
    shutil.rmtree(moved.folder / "spark")
    assert "Build with --force" in command(moved, *question).stderr
