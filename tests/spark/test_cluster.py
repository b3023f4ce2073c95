"""A standalone master and two workers on loopback."""

import socket
import subprocess
from pathlib import Path

import pytest

from benchmarks import retail
from benchmarks.cluster import standalone
from benchmarks.loopback import LOOPBACK, free_port
from tests.running import NOTCHWORK, Published, build, command, explain, notchwork
from tests.spark.comparing import assert_same_figures


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    retail.write_book(folder := tmp_path_factory.mktemp("retail"), 2000, 15, has_facilities=True)
    retail.turn_to_parquet(folder)
    return folder / "notchwork.toml"


@pytest.fixture(scope="module")
def night(book, tmp_path_factory):
    """A worker is killed among the dbt models. If that fails the night, the other one builds again."""
    folder, config = tmp_path_factory.mktemp("cluster"), book.with_name("spark.toml")
    with standalone(folder) as cluster:
        config.write_text(cluster.settings(folder / "shared") + book.read_text())
        arguments = [NOTCHWORK, "build", config, "--output", output := folder / "output"]
        with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as running:
            assert any("models and tests done" in line for line in running.stdout)
            tasks = [worker.finished_tasks for worker in cluster.workers]
            cluster.workers[0].kill()
            running.communicate(timeout=900)
        if running.returncode:
            assert not (output / "ratings.duckdb").exists() and not (output / "parquet").exists()
            build(config, output)
        again = notchwork("build", config, "--output", output)
    return Published(output, again.stdout), tasks


def test_both_workers_work_and_the_loss_of_one_changes_no_figure(book, night):
    published, tasks = night
    assert min(tasks) > 10
    assert assert_same_figures(expected := build(book), published) > 50
    question = {"from": "10", "to": "DEFAULT", "convention": "regulatory", "cohort": "2015-01-31"}
    assert explain(published, **question) == explain(expected, **question) != []


def test_no_obligor_is_written_on_the_drivers_disk(night):
    published, _ = night
    kept = dict(published.rows("select table_name, row_count from spark_tables"))
    of_sizes = {"latest_obligors", "risk_driver_defaults"}
    assert kept.keys() == {"rating_events", "rating_panel", "registered_defaults", *of_sizes} and min(kept.values()) > 0
    assert {published.value(f"select count(*) from {name}") for name in kept} == {0}
    assert [*published.folder.glob(".work/kept/**/*.parquet"), *published.folder.glob(".work/extracts/*")] == []
    with published.connect() as db:
        db.execute(f"attach '{published.folder}/.work/bench/build.duckdb' as bench (read_only)")
        rows = "(select count(*) from bench.raw.rating_rows) + (select count(*) from bench.raw.register_rows)"
        assert db.execute(f"select {rows}").fetchall() == [(0,)]


def test_the_executors_find_that_nothing_changed(night):
    assert "Nothing to do" in night[0].printed


def on(master, book, more=""):
    lines = f'engine = "spark"\nspark.master = "{master}"\nspark.folder = "{book.parent}/shared"\n'
    lines += f'spark.config.spark.driver.host = "{LOOPBACK}"\nspark.config.spark.ui.enabled = false\n{more}\n'
    (config := book.with_name("afar.toml")).write_text(lines + book.read_text())
    return notchwork("build", config, "--output", book.parent / "afar")


def test_a_master_that_is_not_there(book):
    result = on(f"spark://{LOOPBACK}:{free_port()}", book)
    assert result.returncode == 1 and "cannot be reached: Connection refused" in result.stderr


def test_a_master_that_never_answers(book):
    with socket.create_server((LOOPBACK, 0)) as silent:
        result = on(f"spark://{LOOPBACK}:{silent.getsockname()[1]}", book, "spark.timeout_seconds = 5")
    assert result.returncode == 1 and "no executor within 5 seconds" in result.stderr
    assert "Traceback" not in result.stderr


def test_the_night_ends_when_all_workers_are_lost(book, tmp_path):
    with standalone(tmp_path) as cluster:
        settings = cluster.settings(tmp_path / "shared") + "spark.timeout_seconds = 45\n"
        (config := book.with_name("lost.toml")).write_text(settings + book.read_text())
        arguments = [NOTCHWORK, "build", config, "--output", tmp_path / "output"]
        with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as running:
            assert any("Read the input files" in line for line in running.stdout)
            for worker in cluster.workers:
                worker.kill()
            errors = running.communicate(timeout=600)[1]
    assert running.returncode == 1 and "no executor for 45 seconds" in errors


def test_verify_covers_the_rows_that_spark_wrote(night):
    published, _ = night
    assert command(published, "freeze", "kept").exit_code == command(published, "verify", "kept").exit_code == 0
    location = published.value("select location from spark_tables where table_name = 'rating_panel'")
    file = next(Path(location.removeprefix("file:")).glob("*.parquet"))
    file.write_bytes((whole := file.read_bytes()) + b" ")
    found = [command(published, *own) for own in (["verify", "kept"], ["sql", "--frozen=kept", "select 1"])]
    file.write_bytes(whole)
    assert all(own.exit_code == 1 and f"Changed: {location}/{file.name}" in own.stderr for own in found)
