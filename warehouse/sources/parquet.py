"""Parquet files, read by DuckDB."""

import glob
from collections.abc import Iterable, Mapping
from pathlib import Path

import duckdb

from warehouse.errors import InputError
from warehouse.sources.source import Sheet, Source, cleaned, numbered
from warehouse.templates import literal

_READ = "read_parquet($path, hive_partitioning = false, binary_as_string = true)"


def read_all(files: Iterable[Path]) -> str:
    """SQL for the rows of these very files, whatever their names hold."""
    names = ", ".join(literal(glob.escape(str(file))) for file in files)
    return f"read_parquet([{names}], hive_partitioning = false)"


class ParquetFile(Source):
    def __init__(self, db: duckdb.DuckDBPyConnection, path: Path, name: str, has_header: bool) -> None:
        self.name, self._path = name, {"path": glob.escape(str(path))}
        described = self._execute(db, f"describe from {_READ}").fetchall()
        self.header = [column[0] for column in described] if has_header else numbered(len(described))
        self._types = [column[1] for column in described]

    def load(self, db: duckdb.DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        self._load(db, table, columns, "")

    def load_start(self, db: duckdb.DuckDBPyConnection, table: str, columns: Mapping[str, int], rows: int) -> None:
        self._load(db, table, columns, f"limit {rows}")

    def _load(self, db: duckdb.DuckDBPyConnection, table: str, columns: Mapping[str, int], limit: str) -> None:
        fields = ", ".join(f"c{at}" for at in range(len(self.header)))
        texts = ", ".join(f"{self._as_text(at)} as {key}" for key, at in columns.items())
        self._execute(
            db,
            f"""create or replace temp table {table} as
            select row_number() over () as source_row, null::varchar as flaw, {texts}
            from {_READ} as file({fields}) {limit}""",
        )

    def sheets(self, db: duckdb.DuckDBPyConnection) -> dict[str, Sheet]:
        self.load(db, "sheet", {f"cell_{at}": at for at in range(len(self.header))})
        rows = db.execute("from sheet order by source_row").fetchall()
        return {"": [(0, list(self.header)), *((row[0], [cell or "" for cell in row[2:]]) for row in rows)]}

    def _as_text(self, at: int) -> str:
        field, kind = f"c{at}", self._types[at]
        if kind.startswith("TIMESTAMP"):
            return f"{field}::date::varchar"
        if kind in ("DOUBLE", "FLOAT") or kind.startswith("DECIMAL"):
            # A data frame with one gap in an integer column stores the id 7 as 7.0, and the gap as NaN.
            return f"nullif(regexp_replace({field}::varchar, '\\.0+$', ''), 'nan')"
        return cleaned(f"({field}::varchar)")

    def _execute(self, db: duckdb.DuckDBPyConnection, query: str) -> duckdb.DuckDBPyConnection:
        try:
            return db.execute(query, self._path)
        except (duckdb.OutOfMemoryException, duckdb.IOException):
            raise
        except duckdb.Error as error:
            raise InputError(f"{self.name} is not a whole Parquet file: {error}") from None
