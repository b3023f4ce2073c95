"""DuckDB connections, and frames to and from declared tables."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa

from warehouse.schema.table import Table

_ARROW_TYPES = {
    "boolean": pa.bool_(),
    "integer": pa.int32(),
    "bigint": pa.int64(),
    "double": pa.float64(),
    "string": pa.string(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
}
LARGE_BOOK = 2_000_000
SCRATCH = "scratch"
"""The name under which the database is attached that holds tonight's tables with a row for each obligor."""


def connect(path: Path | None = None, **options: str | bool | None) -> duckdb.DuckDBPyConnection:
    """A connection that never downloads an extension. Without a path the database is in memory."""
    stated = {option: value for option, value in options.items() if value is not None}
    db = duckdb.connect(path or ":memory:", config={"autoinstall_known_extensions": False, **stated})
    # In Jupyter without ipywidgets there is no bar, and DuckDB refuses even to turn it off.
    with suppress(duckdb.InvalidInputException):
        db.execute("set enable_progress_bar = false")
    return db


def create(db: duckdb.DuckDBPyConnection, table: Table) -> None:
    db.execute(f"create schema if not exists {table.schema}; create or replace table {definition(table)}")


def definition(table: Table) -> str:
    """The table's name and columns, as `create table` takes them."""
    columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
    return f"{table.relation} ({columns})"


def select_list(table: Table, present: Collection[str] = ()) -> str:
    """The table's columns in their order and types, with NULL for those that are not `present`."""
    values = (f'"{column.name}"' if column.name in present else "null" for column in table.columns)
    return ", ".join(f'{value}::{own.type} as "{own.name}"' for value, own in zip(values, table.columns, strict=True))


def append(db: duckdb.DuckDBPyConnection, table: Table, rows: pd.DataFrame) -> None:
    """Adds the rows, with NaN as NULL. They must have every declared column."""
    if rows.empty:
        return
    arrays = {column.name: pa.array(rows[column.name], from_pandas=True) for column in table.columns}
    columns = {name: own if own.null_count < len(own) else pa.nulls(len(own)) for name, own in arrays.items()}
    schema = pa.schema((column.name, _ARROW_TYPES[column.type]) for column in table.columns)
    db.from_arrow(pa.table(columns).cast(schema)).insert_into(table.relation)


def write(db: duckdb.DuckDBPyConnection, table: Table, rows: pd.DataFrame) -> None:
    create(db, table)
    append(db, table, rows)


def read(db: duckdb.DuckDBPyConnection, table: Table, clause: str = "") -> pd.DataFrame:
    """The table in the order of its key, so that results never depend on how rows were stored."""
    return frame(db, f"from {table.relation} {clause} order by {table.order}")


def frame(db: duckdb.DuckDBPyConnection, query: str) -> pd.DataFrame:
    return db.sql(query).to_arrow_table().to_pandas(date_as_object=False)


def count_rows(db: duckdb.DuckDBPyConnection, relation: str) -> int:
    return int(db.execute(f"select count(*) from {relation}").fetchall()[0][0])


def is_large_book(db: duckdb.DuckDBPyConnection) -> bool:
    """Whether sorting or counting an obligor-level table, only for tidiness, would lengthen the night."""
    [(rows,)] = db.execute(
        "select sum(data_rows) from (select data_rows from raw.rating_files union all "
        "select data_rows from raw.reused_portfolios)"
    ).fetchall()
    return int(rows or 0) > LARGE_BOOK
