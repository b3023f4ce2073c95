"""The columns that Spark and Hive write into the names of folders, as in book/month=2024-12/part-0.parquet."""

from collections.abc import Mapping
from pathlib import PurePosixPath
from urllib.parse import unquote

from duckdb import DuckDBPyConnection

from warehouse.sources.source import Kind, Sheet, Source
from warehouse.spelling import fold
from warehouse.templates import literal

EMPTY = ("", "__HIVE_DEFAULT_PARTITION__")


def with_partitions(source: Source) -> Source:
    """The source with a further column for each such folder in its name. A column in the file itself wins."""
    pairs = (map(unquote, folder.split("=", 1)) for folder in PurePosixPath(source.name).parts[:-1] if "=" in folder)
    own = set(map(fold, source.header))
    values = {column: value.strip() for column, value in pairs if fold(column) not in own}
    return Partition(source, values) if values else source


class Partition(Source):
    def __init__(self, file: Source, values: Mapping[str, str]) -> None:
        self._file, self._values = file, dict(enumerate(values.values(), start=len(file.header)))
        self.name, self.header, self.format, self.doubt = file.name, [*file.header, *values], file.format, file.doubt
        self.decimal_point_likely, self.rival_encoding = file.decimal_point_likely, file.rival_encoding
        self.names_its_columns, self.can_have_footer = file.names_its_columns, file.can_have_footer

    def expect(self, kinds: Mapping[str, Kind]) -> None:
        self._file.expect(kinds)

    def is_numeric(self, at: int) -> bool:
        return at not in self._values and self._file.is_numeric(at)

    def load(self, db: DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        inside = {key: at for key, at in columns.items() if at not in self._values}
        self._file.load(db, table, inside or {"first_cell": 0})
        for key, value in ((key, self._values[at]) for key, at in columns.items() if key not in inside):
            db.execute(
                f"alter table {table} add column {key} varchar default {'null' if value in EMPTY else literal(value)}"
            )

    def sheets(self, db: DuckDBPyConnection) -> dict[str, Sheet]:
        return self._file.sheets(db)
