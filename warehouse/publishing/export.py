"""Writes the published tables to a DuckDB file and to Parquet."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from duckdb import DuckDBPyConnection

from warehouse.database import definition, is_large_book
from warehouse.output import Output
from warehouse.schema.catalog import published_tables
from warehouse.schema.table import Table
from warehouse.templates import literal


@contextmanager
def exporting(db: DuckDBPyConnection, staged: Output) -> Iterator[None]:
    """Exports while the block runs, since DuckDB needs no turn at Python's interpreter."""
    staged.parquet.mkdir(parents=True)
    with db.cursor() as own, ThreadPoolExecutor(1) as pool:
        export = pool.submit(own.execute, _script(staged, is_large_book(db)))
        try:
            yield
            export.result()
        finally:
            own.interrupt()


def _script(staged: Output, is_large: bool) -> str:
    tables = published_tables().values()
    # DuckDB 2 writes files that 1.x clients, and so most BI drivers, cannot open unless told not to.
    steps = [f"attach {literal(staged.database)} as staged (storage_version 'v1.0.0')"]
    steps += ["begin", "create schema staged.marts"]
    for table in tables:
        copy = f"staged.{table.relation}"
        steps += [
            f"create table staged.{definition(table, _compressions(table) if is_large else {})}",
            f"comment on table {copy} is {literal(table.description)}",
        ]
        steps += [f'comment on column {copy}."{own.name}" is {literal(own.description)}' for own in table.columns]
        if table.per_obligor and is_large:
            steps += _in_any_order(f"insert into {copy} by name from {table.relation}")
        else:
            steps.append(f"insert into {copy} by name from {table.relation} order by {table.order}")
    steps.append("commit")
    for table in tables:
        copy = f"copy staged.{table.relation} to {literal(staged.parquet / f'{table.name}.parquet')}"
        steps += _in_any_order(f"{copy} (dictionary_size_limit 1000)") if table.per_obligor and is_large else [copy]
    return ";\n".join([*steps, "checkpoint staged", "detach staged"])


def _compressions(table: Table) -> dict[str, str]:
    """Left to choose, DuckDB tries every method on every block, which is a third of the cost of a long table."""
    by_type = {"integer": "bitpacking", "bigint": "bitpacking", "date": "bitpacking", "string": "dictionary"}
    methods = {column.name: by_type[column.type] for column in table.columns if column.type in by_type}
    return methods | {"entity_id": "fsst"} if table.per_obligor else {}


def _in_any_order(step: str) -> list[str]:
    return ["set preserve_insertion_order = false", step, "set preserve_insertion_order = true"]
