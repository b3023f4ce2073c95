"""Loads the wanted columns of a file's table as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.settings.base import FileOptions
from warehouse.sources.opening import open_source, reading
from warehouse.sources.source import Source
from warehouse.spelling import DASHES
from warehouse.templates import literal


@dataclass(frozen=True)
class TextTable:
    """A source whose cells are in the temporary table `table`, as `Source.load` describes it."""

    source: Source
    table: str
    kept: str
    """The relation of the rows that `keep` lets through, with those too broken to tell."""


def load_table(
    db: DuckDBPyConnection, table: str, name: str, path: Path, columns: Mapping[str, str], options: FileOptions
) -> TextTable:
    """Loads each of `columns` under its key, and those that `keep` looks at as keep_0, keep_1 and so on."""
    columns = {**columns, **{f"keep_{index}": column for index, column in enumerate(options.keep)}}
    with reading(name):
        source = open_source(db, path, name, list(columns.values()), options)
        source.load(db, table, source.positions(columns))
    return TextTable(source, table, f"(from {table} where flaw is not null or {_keep_condition(options.keep)})")


def _keep_condition(keep: Mapping[str, Sequence[str]]) -> str:
    """SQL that holds where every column matches one of its patterns, in any case."""

    def plain(text: str) -> str:
        return f"lower(translate(coalesce({text}, ''), '{DASHES}', '{'-' * len(DASHES)}'))"

    def matches(text: str, pattern: str) -> str:
        return f"{plain(text)} glob {plain(literal(pattern))} or {plain(text)} = {plain(literal(pattern))}"

    each = (
        " or ".join(matches(f"keep_{index}", pattern.strip()) for pattern in patterns)
        for index, patterns in enumerate(keep.values())
    )
    return " and ".join(f"({condition})" for condition in each) or "true"
