"""The same settings on real local Spark and on DuckDB."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.running import Published, build, command
from tests.spark.comparing import assert_same_figures, on_spark
from warehouse.schema.catalog import published_tables


@pytest.fixture(scope="module")
def demo_on_spark(demo, tmp_path_factory):
    return on_spark(demo.folder.parent / "notchwork.toml", tmp_path_factory.mktemp("spark") / "it's $a 100%")


def test_the_demo(demo, demo_on_spark):
    assert assert_same_figures(demo, demo_on_spark) >= len(published_tables()) - 14


def test_the_textbook_history(real_data, tmp_path):
    text = (real_data.parent / "workspaces" / "textbook.toml").read_text()
    config = tmp_path / "notchwork.toml"
    config.write_text(text.replace('"../data/', f'"{real_data.resolve().as_posix()}/'))
    assert assert_same_figures(build(config), on_spark(config, tmp_path / "spark")) > 40


def test_random_histories_under_many_settings(random_build, tmp_path):
    assert assert_same_figures(random_build, on_spark(random_build.folder.parent / "notchwork.toml", tmp_path)) > 60


def test_obligor_level_tables_stay_in_spark(demo, demo_on_spark):
    kept = demo_on_spark.rows("select table_name, location, row_count from spark_tables")
    assert [name for name, *_ in kept] == ["rating_events", "rating_panel", "risk_driver_defaults"]
    for name, location, rows in kept:
        assert demo_on_spark.value(f"select count(*) from {name}") == 0
        assert (
            rows == demo.value(f"select count(*) from {name}") == len(pd.read_parquet(demo_on_spark.folder / location))
        )
    assert {path.name for path in (demo_on_spark.folder / Path(location).parent).iterdir()} == {
        "rating_events",
        "rating_panel",
        "risk_driver_defaults",
    }


def test_explain_gives_the_same_rows_even_after_a_move(demo, demo_on_spark, tmp_path):
    moved = Published(shutil.copytree(demo_on_spark.folder, tmp_path / "moved"))
    question = ["explain", "--rater", "simulated_bank", "--from", "R5", "--to", "DEFAULT"]
    assert "as published" in command(demo, *question).stdout
    assert command(moved, *question).stdout == command(demo, *question).stdout
    shutil.rmtree(moved.folder / "spark")
    assert "Build with --force" in command(moved, *question).stderr


def test_the_banks_books_in_every_shape_on_the_executors(bank_build, tmp_path):
    config = bank_build.folder.parent / "notchwork.toml"
    found = on_spark(config, tmp_path, by_uri=True)
    assert assert_same_figures(bank_build, found, prefix=f"file:{config.parent}/") > 50
    assert found.value("select count(*) from registered_defaults") == 0
    question = ["explain", "--portfolio=diagnosed", "--weak-spot=2016"]
    assert command(found, *question).stdout.splitlines()[-1] == command(bank_build, *question).stdout.splitlines()[-1]


def test_vintages_cures_and_stages_on_the_executors(loan_build, tmp_path):
    config = loan_build.folder.parent / "notchwork.toml"
    found = on_spark(config, tmp_path, by_uri=True)
    assert assert_same_figures(loan_build, found, prefix=f"file:{config.parent}/") > 40
    for options in [
        "--portfolio=tape --vintage=2020 --months-on-book=12",
        "--portfolio=staged --from-stage=1 --to-stage=2",
    ]:
        here, there = (command(own, "explain", *options.split()).stdout.splitlines()[-1] for own in (loan_build, found))
        assert here == there and here.endswith("as published.")
