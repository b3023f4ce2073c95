"""Loads the wanted columns of a file's table as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.settings.base import FileOptions
from warehouse.sources.derived import Derivation
from warehouse.sources.opening import open_source, reading
from warehouse.sources.partitions import with_file_date
from warehouse.sources.source import Kind, Source
from warehouse.spelling import DASHES
from warehouse.templates import literal


@dataclass(frozen=True)
class TextTable:
    """A source whose cells are in the temporary table `table`, as `Source.load` describes it."""

    source: Source
    table: str
    kept: str
    """The relation of the rows that `keep` lets through, with those too broken to tell."""
    can_fail: bool
    """Whether any column is derived. The table then has `failure`, as `Derivation.apply` describes it."""
    numeric: list[str]
    """The keys of the columns that the file stores as numbers."""


def load_table(
    db: DuckDBPyConnection,
    table: str,
    name: str,
    path: Path,
    columns: Mapping[str, str],
    kinds: Mapping[str, Kind],
    options: FileOptions,
) -> TextTable:
    """Loads each of `columns` under its key, and those that `keep` looks at as keep_0, keep_1 and so on."""
    derivation = _derivation(columns, options)
    with reading(name):
        wanted = list(derivation.columns.values())
        source = with_file_date(open_source(db, path, name, wanted, options), wanted)
        source.expect(kinds)
        source.load(db, table, (positions := source.positions(derivation.columns)) or {"input_0": 0})
    derivation.apply(db, table)
    is_unclear = "flaw is not null"
    if any(key.startswith("keep_") for key in derivation.outputs):
        is_unclear += " or failure is not null"
    kept = f"(from {table} where {is_unclear} or {_keep_condition(options.keep)})"
    numeric = [key for key, at in positions.items() if source.is_numeric(at)]
    return TextTable(source, table, kept, bool(derivation.steps), numeric)


def needed_columns(columns: Mapping[str, str], options: FileOptions) -> list[str]:
    """The file's own columns that `load_table` reads for these."""
    return list(_derivation(columns, options).columns.values())


def _derivation(columns: Mapping[str, str], options: FileOptions) -> Derivation:
    return Derivation(options.derived, {**columns, **{f"keep_{at}": column for at, column in enumerate(options.keep)}})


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
