"""Which Parquet files hold a published table: one, or with `parquet = "by_month"` a folder of monthly parts."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.output import Output
from warehouse.schema.table import Table

_PART = "[0-9][0-9][0-9][0-9]-[0-9][0-9].parquet"
_NO_MONTH = "0000-00"
"""Names the one part of a table without rows, which a reader needs for the columns."""


@dataclass(frozen=True)
class ParquetFile:
    table: Table
    name: str
    """Its path in the output folder."""
    rows: str
    last_day: date = date.max


def files_of(db: DuckDBPyConnection, table: Table, by_month: bool) -> list[ParquetFile]:
    """Those that a table needs, as it is in the database that is attached as `published`."""
    folder, rows, day = f"parquet/{table.name}", f"from published.{table.relation}", table.dated_by
    if not (by_month and day):
        return [ParquetFile(table, f"{folder}.parquet", rows)]
    months = db.execute(f"select distinct last_day({day}) from (select distinct {day} {rows}) order by 1").fetchall()
    return [
        ParquetFile(
            table,
            f"{folder}/{end.isoformat()[:7]}.parquet",
            f"{rows} where {day} between date '{end.replace(day=1)}' and date '{end}'",
            end,
        )
        for (end,) in months
    ] or [ParquetFile(table, f"{folder}/{_NO_MONTH}.parquet", rows)]


def present(output: Output, table: str) -> list[Path]:
    """The table's files in an output folder, in either form."""
    files = [output.parquet / f"{table}.parquet", *sorted((output.parquet / table).glob(_PART))]
    return [file for file in files if file.exists()]
