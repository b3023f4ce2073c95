"""Writes the published tables to a DuckDB file and to Parquet, except those that are there already."""

import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse import keeping, progress
from warehouse.building.reuse import REUSED
from warehouse.building.workbench import Workbench
from warehouse.database import definition, is_large_book
from warehouse.output import Output
from warehouse.schema.catalog import computed_tables, published_tables
from warehouse.schema.table import Table
from warehouse.templates import literal


@dataclass(frozen=True)
class Export:
    bench: Workbench
    staged: Output
    is_large: bool
    is_continued: bool
    """Whether it starts from a copy of the published file, as it can if no portfolio of that has changed or gone."""
    unchanged: set[str]

    @classmethod
    def of(cls, bench: Workbench, db: DuckDBPyConnection, staged: Output) -> "Export":
        plan, last = bench.plan, bench.last
        is_continued = bool(plan.reused) and last.portfolios.keys() == set(plan.reused)
        unchanged = {
            name
            for name, table in computed_tables().items()
            if (
                is_continued and not plan.rebuilt if table.per_obligor else bench.digest(table) == last.tables.get(name)
            )
        }
        return cls(bench, staged, is_large_book(db), is_continued, unchanged)

    @contextmanager
    def running(self, db: DuckDBPyConnection) -> Iterator[dict[str, str]]:
        """Exports while the block runs, since DuckDB needs no turn at Python's interpreter.

        Afterwards the dictionary has the hash of the database and of each Parquet file, written or left in place.
        """
        self.staged.parquet.mkdir(parents=True)
        hashes: dict[str, str] = {}
        with db.cursor() as own, ThreadPoolExecutor(1) as pool:
            export = pool.submit(self._run, own)
            try:
                yield hashes
                hashes |= export.result()
            finally:
                own.interrupt()

    def _run(self, db: DuckDBPyConnection) -> dict[str, str]:
        files, staged = self.bench.last.files, self.staged
        in_place = {f"{name}.parquet" for name in self.unchanged}
        hashes = {
            name: files[name] for name in in_place if keeping.is_intact(self.bench.output.parquet / name, files[name])
        }
        if self.is_continued:
            shutil.copyfile(self.bench.last_database, staged.database)
        db.execute("set enable_progress_bar = false")
        # DuckDB 2 writes files that 1.x clients, and so most BI drivers, cannot open unless told not to.
        steps = [f"attach {literal(staged.database)} as staged (storage_version 'v1.0.0')"]
        steps += ["begin", "create schema if not exists staged.marts"]
        for name, table in published_tables().items():
            steps += [] if self.is_continued and name in self.unchanged else self._filling(table)
        progress.report("Writing the database")
        db.execute(";\n".join([*steps, "commit"]))
        steps = []
        for table in (table for name, table in published_tables().items() if f"{name}.parquet" not in hashes):
            copy = f"copy staged.{table.relation} to {literal(staged.parquet / f'{table.name}.parquet')}"
            steps += _in_any_order(f"{copy} (dictionary_size_limit 1000)") if self._is_long(table) else [copy]
        progress.report("Writing the Parquet files")
        db.execute(";\n".join([*steps, "checkpoint staged", "detach staged"]))
        written = [staged.database, *staged.parquet.iterdir()]
        with ThreadPoolExecutor(2) as pool:
            return hashes | dict(
                zip((file.name for file in written), pool.map(keeping.file_hash, written), strict=True)
            )

    def _is_long(self, table: Table) -> bool:
        return table.per_obligor and self.is_large

    def _filling(self, table: Table) -> list[str]:
        copy, rows = f"staged.{table.relation}", f"from {table.relation}"
        if self._is_long(table) and self.is_continued:
            return _in_any_order(f"insert into {copy} by name {rows}")
        steps = [
            f"create or replace table staged.{definition(table, _compressions(table) if self.is_large else {})}",
            f"comment on table {copy} is {literal(table.description)}",
        ]
        steps += [f'comment on column {copy}."{own.name}" is {literal(own.description)}' for own in table.columns]
        if table.per_obligor and self.bench.plan.reused:
            rows = f"from ({rows} union all by name from last.{table.relation} where {REUSED})"
        if self._is_long(table):
            return steps + _in_any_order(f"insert into {copy} by name {rows}")
        return [*steps, f"insert into {copy} by name {rows} order by {table.order}"]


def _compressions(table: Table) -> dict[str, str]:
    """Left to choose, DuckDB tries every method on every block, which is a third of the cost of a long table."""
    by_type = {"integer": "bitpacking", "bigint": "bitpacking", "date": "bitpacking", "string": "dictionary"}
    methods = {column.name: by_type[column.type] for column in table.columns if column.type in by_type}
    return methods | {"entity_id": "fsst"} if table.per_obligor else {}


def _in_any_order(step: str) -> list[str]:
    return ["set preserve_insertion_order = false", step, "set preserve_insertion_order = true"]
