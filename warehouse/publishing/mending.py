"""Clears away whatever is damaged in an output folder and can be made again, so that the night runs."""

import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from warehouse import progress
from warehouse.output import Output
from warehouse.publishing.published import DamagedError, open_published
from warehouse.schema.history import HISTORY_TABLES

_FOLDERS = "bench cache dagster dagster/history dagster/history/runs dbt extracts freezing kept kept/sources spark"


def mend_folders(output: Output) -> None:
    """The records under .work carry their own hashes, but a file may stand where a folder should."""
    for folder in (output.work / name for name in _FOLDERS.split()):
        if folder.is_file() or (folder.is_symlink() and not folder.exists()):
            folder.unlink()


def mend_run_history(output: Output) -> None:
    mend_folders(output)
    home = output.work / "dagster"
    databases = [home / "history" / "runs.db", home / "history" / "runs" / "index.db", *home.glob("schedules/*.db")]
    if damaged := [file for file in databases if file.exists() and not _is_sound(file)]:
        shutil.rmtree(home)
        progress.warn(f"{damaged[0]} was damaged, so Dagster's history of runs starts anew. No result is affected.")


def _is_sound(file: Path) -> bool:
    try:
        with closing(sqlite3.connect(file, timeout=30)) as db:
            return bool(db.execute("pragma quick_check(1)").fetchall() == [("ok",)])
    except sqlite3.DatabaseError as error:
        return "locked" in str(error)


def set_aside_damaged_database(output: Output) -> None:
    """Only where the Parquet files hold the history of builds, so that nothing is lost."""
    if not (output.parquet / "builds.parquet").exists():
        return
    try:
        with open_published(output) as db:
            held = {name for (name,) in db.execute("show tables").fetchall()} if db else set()
            for name in held & {"intake_summary", "register_summary", *(table.name for table in HISTORY_TABLES)}:
                assert db
                db.execute(f"select max(hash(own)) from {name} as own").fetchall()
    except (DamagedError, duckdb.IOException, duckdb.SerializationException, duckdb.FatalException):
        if output.database.exists():
            aside = output.folder / f"ratings.damaged-{datetime.now(UTC):%Y%m%dT%H%M%S}.duckdb"
            output.database.rename(aside)
            if (log := Path(f"{output.database}.wal")).exists():
                log.rename(f"{aside}.wal")
            progress.warn(f"{output.database} could not be read. It is kept as {aside.name}, and is built anew.")
