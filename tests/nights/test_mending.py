"""Nights that are damaged, stopped or killed, one after another in the same folder."""

import json
import shutil
import signal
import sqlite3
import subprocess

import dagster as dg
import pytest

from dagster_project.assets.conclusion import WAREHOUSE
from dagster_project.assets.publishing import RECORDS
from dagster_project.definitions import JOB, workspace_definitions
from tests import guide
from tests.listeners import SETTINGS, listening
from tests.running import NOTCHWORK, Published, build, command

GONE = """
[[comments]]
portfolio = "loans"
finding = "cycle_dependence"
date = 2025-01-15
status = "red"
text = "Old."
"""


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    folder = shutil.copytree(guide.DOCS / "example", tmp_path_factory.mktemp("mending") / "book")
    settings = guide.EXAMPLE.split("```toml")[1].partition("```")[0]
    (folder / "notchwork.toml").write_text(f"keep_runs = 1\n{settings}{SETTINGS}")
    with listening():
        build(folder / "notchwork.toml")
    return folder / "notchwork.toml"


def outcomes(config):
    found = command(Published(config.parent / "output"), "sql", "select outcome from nights", "--format=json")
    return [night["outcome"] for night in json.loads(found.stdout)]


def stopped(config, by):
    with subprocess.Popen([NOTCHWORK, "build", config, "--force"], stdout=-1, stderr=-1, text=True) as night:
        assert any(line.startswith("Read the input") for line in night.stdout)
        night.send_signal(by)
        return night.communicate(timeout=300)[1], night.returncode


def test_each_night_is_on_record_and_one_that_never_ended_is_told_of(config):
    with listening() as heard:
        errors, code = stopped(config, signal.SIGTERM)
        assert code == 1 and errors.splitlines() == [
            "The build was stopped by a signal. What is published is a whole build."
        ]
        stopped(config, signal.SIGKILL)
        assert outcomes(config)[-2:] == ["failed", "running"]
        assert "never ended" in build(config).printed
    assert outcomes(config)[-3:] == ["failed", "never_ended", "unchanged"]
    assert ["never ended" in post["text"] for post in heard.posts] == [False, True]


def test_the_night_runs_whatever_is_damaged(config):
    output = config.parent / "output"
    before = Published(output).value("select max(build_id) from builds")
    for file in [output / "ratings.duckdb", *(own for own in (output / ".work").rglob("*") if own.is_file())]:
        file.write_bytes(file.read_bytes()[: file.stat().st_size // 3] + b"\xff")
    shutil.rmtree(output / ".work" / "dbt")
    (output / ".work" / "dbt").touch()
    config.write_text(config.read_text() + GONE)
    published = build(config)
    assert published.value("select list(build_id order by build_id) from builds") == list(range(1, before + 2))
    [aside] = output.glob("ratings.damaged-*.duckdb")
    assert f"kept as {aside.name}" in published.printed and "runs.db was damaged" in published.printed
    for text in (published.printed, (output / "report.html").read_text(encoding="utf-8")):
        assert "The comment of 2025-01-15 (number 1) is not shown" in text


def test_old_runs_are_pruned_and_an_old_reading_is_not_published_as_new(config):
    config.write_text(config.read_text() + "\n[thresholds]\nherfindahl = { amber = 0.2 }\n")
    published = build(config)
    history = published.folder / ".work" / "dagster" / "history"
    assert sqlite3.connect(history / "runs.db").execute("select count(*) from runs").fetchall() == [(1,)]
    assert len(list(history.glob("runs/*-*.db"))) == 1
    with (config.parent / "defaults.csv").open("a") as register:
        register.write("C001,2024-12-20,\n")
    job = workspace_definitions(config).resolve_job_def(JOB)
    publishing = list(map(dg.AssetKey, [*RECORDS, WAREHOUSE]))
    with listening(), pytest.raises(Exception, match="have changed since they were read"):
        job.execute_in_process(asset_selection=publishing)
