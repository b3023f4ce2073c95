"""Completes the database that is to be published, and writes the Parquet files whose rows have changed."""

import shutil
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date

from warehouse import database, hashing, progress
from warehouse.building.subjects import CORE
from warehouse.building.work_dir import WorkDir
from warehouse.errors import BuildError
from warehouse.incremental import watermarks
from warehouse.incremental.plan import Plan
from warehouse.output import Output
from warehouse.publishing.parquet_files import ParquetFile, files_of
from warehouse.schema.catalog import computed_tables, published_tables
from warehouse.schema.table import Table
from warehouse.templates import literal

_LONG_PARQUET = "dictionary_size_limit 1000, compression zstd, compression_level 3, preserve_order false"


def long_tables() -> list[Table]:
    return [table for table in computed_tables().values() if table.per_obligor]


class Export:
    """Works in a thread of its own, since DuckDB needs no turn at Python's interpreter.

    It starts on the long tables' Parquet files as soon as it is made. They need no estimate, and take most of its time.
    """

    def __init__(self, work: WorkDir) -> None:
        work.require(table.name for table in long_tables())
        self.work, self.plan, self.staged = work, Plan.load(work), Output(work.folder / "staged")
        self.hashes: dict[str, str] = {}
        """Once it has finished, that of each Parquet file, written or left in place."""
        self._db, self._pool, self._is_closed = work.connect(), ThreadPoolExecutor(1), False
        self.is_large = database.is_large_book(self._db)
        self._same_before = dict.fromkeys(published_tables(), date.min)
        """For each table, the day before which its rows are the published ones: date.max if all of them are."""
        self._long = list(filter(work.is_long, long_tables()))
        self._same_before |= {table.name: self._changed_from(table) for table in self._long}
        shutil.rmtree(self.staged.folder, ignore_errors=True)
        self.staged.parquet.mkdir(parents=True)
        self._begun: Future[None] = self._pool.submit(self._write_parquet, self._long)

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Writes the other tables while the block runs."""
        short = [table for table in published_tables().values() if table not in self._long]
        for table in short:
            if table.name in computed_tables() and self.work.digest(table) == self.plan.last.tables.get(table.name):
                self._same_before[table.name] = date.max
        rest = self._pool.submit(self._write_short_tables, short)
        yield
        progress.report("Writing the database and the Parquet files")
        rest.result()

    def stage_database(self) -> None:
        """A copy, so that the working folder stays whole if the swap fails."""
        self.work.close()
        shutil.copyfile(self.work.published, self.staged.database)

    def close(self) -> None:
        """Stops whatever is still being written."""
        if not self._is_closed:
            self._is_closed = True
            self._db.interrupt()
            self._pool.shutdown(cancel_futures=True)
            self._db.close()

    def _changed_from(self, table: Table) -> date:
        plan = self.plan
        if plan.is_continued and CORE in plan.changed_subjects:
            portfolios = [*plan.last.outlines, *plan.tonight.outlines]
            return watermarks.earliest(self._db, portfolios) if table.dated_by else date.min
        return date.max if plan.is_continued else date.min

    def _write_short_tables(self, tables: list[Table]) -> None:
        self._begun.result()
        query = "select table_name from duckdb_tables() where database_name = 'published'"
        held = {name for (name,) in self._db.execute(query).fetchall()}
        changed = [table for table in tables if table.name not in held or self._same_before[table.name] < date.max]
        # Their blocks are then free for the new rows.
        drops = (f"drop table if exists published.{table.relation}" for table in changed)
        self._execute("create schema if not exists published.marts", "begin", *drops, "commit", "checkpoint published")
        self._execute("begin", *(step for table in changed for step in self._filling(table)), "commit")
        self._write_parquet(tables)
        self._execute("checkpoint published")

    def _filling(self, table: Table) -> list[str]:
        copy = f"published.{table.relation}"
        return [
            f"create table published.{database.definition(table)}",
            f"comment on table {copy} is {literal(table.description)}",
            *(f'comment on column {copy}."{column.name}" is {literal(column.description)}' for column in table.columns),
            f"insert into {copy} by name from {self.work.rows(table)} order by {table.order}",
        ]

    def _write_parquet(self, tables: list[Table]) -> None:
        by_month = self.work.settings.parquet == "by_month"
        files = [file for table in tables for file in files_of(self._db, table, by_month)]
        with ThreadPoolExecutor(2) as pool:
            stale = [file for file, is_kept in zip(files, pool.map(self._is_kept, files), strict=True) if not is_kept]
            self._execute(*map(self._copying, stale))
            written = pool.map(hashing.file_hash, [self.staged.folder / file.name for file in stale])
            self.hashes |= {file.name: self.plan.last.files.get(file.name, "") for file in files}
            self.hashes |= zip([file.name for file in stale], written, strict=True)

    def _is_kept(self, file: ParquetFile) -> bool:
        is_same = (before := self._same_before[file.table.name]) == date.max or file.last_day < before
        return is_same and hashing.is_intact(self.work.output.folder / file.name, self.plan.last.files.get(file.name))

    def _copying(self, file: ParquetFile) -> str:
        (path := self.staged.folder / file.name).parent.mkdir(exist_ok=True)
        if file.table in self._long and self.is_large:
            return f"copy ({file.rows}) to {literal(path)} ({_LONG_PARQUET})"
        order = f"order by {file.table.order}" * (file.table in self._long)
        return f"copy ({file.rows} {order}) to {literal(path)}"

    def _execute(self, *steps: str) -> None:
        if self._is_closed:
            raise BuildError("The export was stopped.")
        self._db.execute(";\n".join(steps))
