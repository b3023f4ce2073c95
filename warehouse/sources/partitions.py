"""The columns that a file's name holds: its date, and what Spark and Hive write, as in month=2024-12/part-0.parquet."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath
from urllib.parse import unquote

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.sources.dates import form_of
from warehouse.sources.source import Kind, Sheet, Source
from warehouse.spelling import fold
from warehouse.templates import literal

EMPTY = ("", "__HIVE_DEFAULT_PARTITION__")
FILE_DATE = "(file date)"
_MONTH = "(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATES = [
    r"\d{4}[-_./]\d\d[-_./]\d\d|\d\d[-_.]\d\d[-_.]\d{4}|\d{8}",
    rf"\d{{4}}[-_./ ]?(?:[qhm]\d\d?|\d\d|{_MONTH})|(?:\d\d[-_.]|(?:[qh]\d|{_MONTH})[-_. ]?)\d{{4}}",
    r"\d{4}",
]
"""A day, a month or a quarter, and a year."""


def date_in(name: str) -> str | None:
    """The most exact date in a path, or failing that in its folders. None if there is none, or there are two."""
    for text in (PurePosixPath(name).name, name):
        for pattern in _DATES:
            found = re.findall(rf"(?<!\d)(?:{pattern})(?!\d)", text, re.IGNORECASE)
            spelled = {re.sub(r"[_./ ]", "-", own) for own in found}
            if dates := [own for own in spelled if form_of(own) not in (None, "serial")]:
                return None if dates[1:] else dates[0]
    return None


def with_file_date(source: Source, wanted: Sequence[str]) -> Source:
    """The source with the column FILE_DATE, if that is wanted."""
    if fold(FILE_DATE) not in map(fold, wanted):
        return source
    if not (day := date_in(source.name)):
        raise InputError(f'{source.name}: "{FILE_DATE}" needs one date in the name, as in book_2024-01-31.csv.')
    return Partition(source, {FILE_DATE: day})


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
