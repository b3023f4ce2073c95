"""Writes the published tables to a DuckDB file and to Parquet, extending the last build's where it can."""

import shutil
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date

from warehouse import database, hashing, progress
from warehouse.building.work_dir import WorkDir
from warehouse.errors import BuildError
from warehouse.incremental import watermarks
from warehouse.incremental.manifest import Manifest, manifest_path
from warehouse.incremental.plan import PORTFOLIOS, Plan
from warehouse.output import Output
from warehouse.publishing.parquet_files import ParquetFile, files_of
from warehouse.schema.catalog import computed_tables, published_tables
from warehouse.schema.table import Table
from warehouse.templates import literal

_LONG_PARQUET = "dictionary_size_limit 1000, compression zstd, compression_level 3"


def long_tables() -> list[Table]:
    return [table for table in computed_tables().values() if table.per_obligor]


class Export:
    """Works in a thread of its own, since DuckDB needs no turn at Python's interpreter.

    It starts on the long tables as soon as it is made. They need no estimate, and take most of its time.
    """

    def __init__(self, work: WorkDir) -> None:
        work.require(table.name for table in long_tables())
        self.work, self.plan, self.staged = work, Plan.load(work), Output(work.folder / "staged")
        self.hashes: dict[str, str] = {}
        """Once it has finished, those of the database and of each Parquet file, written or left in place."""
        self._db, self._pool, self._is_closed = work.connect(), ThreadPoolExecutor(1), False
        self.is_large = database.is_large_book(self._db)
        self.same_before = dict.fromkeys(published_tables(), date.min)
        """For each table, the day before which its rows are the published ones: date.max if all of them are."""
        self.same_before |= {table.name: self._changed_from(table) for table in long_tables()}
        shutil.rmtree(self.staged.folder, ignore_errors=True)
        self.staged.parquet.mkdir(parents=True)
        self._long: Future[None] = self._pool.submit(self._write_long_tables)

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Writes the other tables while the block runs."""
        for name, table in computed_tables().items():
            if not table.per_obligor and self.work.digest(table) == self.plan.last.tables.get(name):
                self.same_before[name] = date.max
        rest = self._pool.submit(self._write_the_rest)
        yield
        progress.report("Writing the database and the Parquet files")
        rest.result()

    def close(self) -> None:
        """Stops whatever is still being written."""
        if not self._is_closed:
            self._is_closed = True
            self._db.interrupt()
            self._pool.shutdown(cancel_futures=True)
            self._db.close()

    def _changed_from(self, table: Table) -> date:
        plan = self.plan
        if plan.is_continued and PORTFOLIOS in plan.due:
            portfolios = [*plan.last.outlines, *plan.tonight.outlines]
            return watermarks.earliest(self._db, portfolios) if table.dated_by else date.min
        return date.max if plan.is_continued else date.min

    def _write_long_tables(self) -> None:
        if self.plan.is_continued:
            self._copy_published()
        # DuckDB 2 writes files that 1.x clients, and so most BI drivers, cannot open unless told not to.
        attach = f"attach {literal(self.staged.database)} as staged (storage_version 'v1.0.0')"
        self._execute("detach database if exists staged", attach, "create schema if not exists staged.marts")
        write = self._extending if self.plan.is_continued else self._filling
        self._execute("begin", *(step for table in self._changed(long_tables()) for step in write(table)), "commit")
        self._write_parquet(long_tables())

    def _write_the_rest(self) -> None:
        self._long.result()
        tables = [table for table in published_tables().values() if not table.per_obligor]
        if self.plan.is_continued:
            # Their blocks are then free for the new rows.
            drops = (f"drop table staged.{table.relation}" for table in self._changed(tables))
            self._execute("begin", *drops, "commit", "checkpoint staged")
        self._execute("begin", *(step for table in self._changed(tables) for step in self._filling(table)), "commit")
        self._write_parquet(tables)
        self._execute("checkpoint staged", "detach staged")
        self.hashes[self.staged.database.name] = hashing.file_hash(self.staged.database)

    def _changed(self, tables: list[Table]) -> list[Table]:
        return [table for table in tables if not self.plan.is_continued or self.same_before[table.name] < date.max]

    def _write_parquet(self, tables: list[Table]) -> None:
        by_month = self.work.settings.parquet == "by_month"
        files = [file for table in tables for file in files_of(self._db, table, by_month)]
        with ThreadPoolExecutor(2) as pool:
            due = [file for file, is_due in zip(files, pool.map(self._is_due, files), strict=True) if is_due]
            self._execute(*(step for file in due for step in self._writing(file)))
            written = pool.map(hashing.file_hash, [self.staged.folder / file.name for file in due])
            self.hashes |= {file.name: self.plan.last.files.get(file.name, "") for file in files}
            self.hashes |= zip([file.name for file in due], written, strict=True)

    def _execute(self, *steps: str) -> None:
        if self._is_closed:
            raise BuildError("The export was stopped.")
        self._db.execute(";\n".join(steps))

    def _copy_published(self) -> None:
        """This build may have been published once already, which leaves the rows before the watermarks as they were."""
        output = self.work.output
        manifest = Manifest.load(manifest_path(output))
        expected = (manifest if manifest.inputs == self.plan.tonight.inputs else self.plan.last).files
        if not hashing.copy_intact(output.database, self.staged.database, expected.get(output.database.name)):
            raise BuildError(f"{output.database} was changed or locked while it was being extended. Build again.")

    def _is_due(self, file: ParquetFile) -> bool:
        is_same = (before := self.same_before[file.table.name]) == date.max or file.last_day < before
        return not (
            is_same and hashing.is_intact(self.work.output.folder / file.name, self.plan.last.files.get(file.name))
        )

    def _writing(self, file: ParquetFile) -> list[str]:
        (path := self.staged.folder / file.name).parent.mkdir(exist_ok=True)
        copy = f"copy ({file.rows}) to {literal(path)}"
        return _streamed(f"{copy} ({_LONG_PARQUET})") if self._is_long(file.table) else [copy]

    def _is_long(self, table: Table) -> bool:
        return table.per_obligor and self.is_large

    def _extending(self, table: Table) -> list[str]:
        """The working database has an obligor-level table's rows from each portfolio's watermark on."""
        copy, new = f"staged.{table.relation}", f"from {table.relation}"
        is_late = f"{table.dated_by} >= date '{self.same_before[table.name]}'" if table.dated_by else "true"
        delete = f"delete from {copy} as own where {is_late} and {watermarks.is_replaced(table)}"
        if self.is_large:
            return [delete, *_streamed(f"insert into {copy} by name {new}")]
        # A small book's rows are kept in the order of their key.
        both = f"create or replace temp table extended as from {copy} union all by name {new}"
        return [delete, both, *self._filling(table, "extended")]

    def _filling(self, table: Table, rows: str = "") -> list[str]:
        copy, compressions = f"staged.{table.relation}", _compressions(table) if self.is_large else {}
        steps = [
            f"create or replace table staged.{database.definition(table, compressions)}",
            f"comment on table {copy} is {literal(table.description)}",
        ]
        steps += [f'comment on column {copy}."{own.name}" is {literal(own.description)}' for own in table.columns]
        insert = f"insert into {copy} by name from {rows or table.relation}"
        return steps + (_streamed(insert) if self._is_long(table) else [f"{insert} order by {table.order}"])


def _compressions(table: Table) -> dict[str, str]:
    """Left to choose, DuckDB tries every method on every block, which is a third of the cost of a long table."""
    by_type = {"integer": "bitpacking", "bigint": "bitpacking", "date": "bitpacking", "string": "dictionary"}
    by_type |= {"double": "alp", "boolean": "rle"}
    methods = {column.name: by_type[column.type] for column in table.columns if column.type in by_type}
    return methods | {"entity_id": "fsst"} if table.per_obligor else {}


def _streamed(step: str) -> list[str]:
    """DuckDB can also take a long table's view for a short one, and would then hold it in memory for a join."""
    quick = "set preserve_insertion_order = false; set disabled_optimizers = 'join_order,build_side_probe_side'"
    return [quick, step, "reset preserve_insertion_order; reset disabled_optimizers"]
