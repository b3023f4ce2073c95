"""Parquet files, read by DuckDB."""

import glob
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import duckdb

from warehouse.errors import InputError
from warehouse.sources.source import Sheet, Source, cleaned, numbered
from warehouse.sources.text import ANY_EXPANSION_UP_TO
from warehouse.sources.values import EXACT_BELOW, SINGLE_EXACT_BELOW
from warehouse.templates import literal

EXTRACT = ".extract"
"""The suffix of a file that holds what a database gave."""
NUMERIC = "notchwork_numeric"
"""The key under which such a file, whose cells are text, lists the places of the columns that were numbers."""
_NUMBER_TYPES = re.compile(r"DECIMAL.*|FLOAT|DOUBLE")
_READ = "read_parquet($path, hive_partitioning = false, binary_as_string = true)"
# Spark, Hive and older writers store instants in forms that DuckDB takes for local times.
_UNMARKED_INSTANTS = """select name from parquet_schema($path)
    where type = 'INT96' or (converted_type like 'TIMESTAMP%' and logical_type is null)"""
_EXACT_BELOW = {"FLOAT": SINGLE_EXACT_BELOW, "DOUBLE": EXACT_BELOW}

MOST_ROWS_A_BYTE = 20


def read_all(files: Iterable[Path], protocol: str = "") -> str:
    """SQL for the rows of these very files, whatever their names hold."""
    names = ", ".join(literal(protocol + glob.escape(str(file))) for file in files)
    return f"read_parquet([{names}], hive_partitioning = false)"


class ParquetFile(Source):
    names_its_columns = True

    def __init__(self, db: duckdb.DuckDBPyConnection, path: Path, name: str, has_header: bool) -> None:
        self.name, self._path = name, {"path": glob.escape(str(path))}
        self.format = "the rows of a query" if path.suffix == EXTRACT else "Parquet"
        described = self._execute(db, f"describe from {_READ}").fetchall()
        self.header = [column[0] for column in described] if has_header else numbered(len(described))
        [(rows,)] = self._execute(db, "select sum(num_rows) from parquet_file_metadata($path)").fetchall()
        # As text, a row has ten bytes at the very least.
        if rows > ANY_EXPANSION_UP_TO / 10 and rows > MOST_ROWS_A_BYTE * path.stat().st_size:
            raise InputError(f"{name} has {rows:,} rows, which is over the limit of {MOST_ROWS_A_BYTE} for each byte.")
        instants = {name for (name,) in self._execute(db, _UNMARKED_INSTANTS).fetchall()}
        self._types = ["UTC" if name in instants and kind == "TIMESTAMP" else kind for name, kind, *_ in described]
        listed = f"select decode(value) from parquet_kv_metadata($path) where key = '{NUMERIC}'"
        self._numeric = {int(at) for (places,) in self._execute(db, listed).fetchall() for at in places.split()}

    def is_numeric(self, at: int) -> bool:
        return at in self._numeric or bool(_NUMBER_TYPES.fullmatch(self._types[at]))

    def load(self, db: duckdb.DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        fields = ", ".join(f"c{at}" for at in range(len(self.header)))
        texts = ", ".join(f"{self._as_text(at)} as {key}" for key, at in columns.items())
        self._execute(
            db,
            f"""create or replace temp table {table} as
            select row_number() over () as source_row, null::varchar as flaw, {texts}
            from {_READ} as file({fields})""",
        )

    def sheets(self, db: duckdb.DuckDBPyConnection) -> dict[str, Sheet]:
        self.load(db, "sheet", {f"cell_{at}": at for at in range(len(self.header))})
        rows = db.execute("from sheet order by source_row").fetchall()
        return {"": [(0, list(self.header)), *((row[0], [cell or "" for cell in row[2:]]) for row in rows)]}

    def _as_text(self, at: int) -> str:
        field, kind = f"c{at}", self._types[at]
        if kind == "UTC":
            return f"timezone('UTC', {field})::date::varchar"
        if kind.startswith("TIMESTAMP"):
            return f"{field}::date::varchar"
        # A data frame with one gap in an integer column stores the id 7 as 7.0, and the gap as NaN.
        number = f"nullif(regexp_replace({field}::varchar, '\\.0+$', ''), 'nan')"
        if kind in _EXACT_BELOW:
            # Beyond this, two ids can become one float. Written with an exponent, such an id is a bad row.
            is_rounded = f"abs({field}) >= {_EXACT_BELOW[kind]} and isfinite({field})"
            return f"if({is_rounded}, printf('%.16E', {field}::double), {number})"
        return number if kind.startswith("DECIMAL") else cleaned(f"({field}::varchar)")

    def _execute(self, db: duckdb.DuckDBPyConnection, query: str) -> duckdb.DuckDBPyConnection:
        try:
            return db.execute(query, self._path)
        except (duckdb.OutOfMemoryException, duckdb.IOException):
            raise
        except duckdb.Error as error:
            raise InputError(f"{self.name} is not a whole Parquet file: {error}") from None
