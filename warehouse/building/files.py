"""Gives a set of typed files their place in the build, and accounts for their rows in the raw tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.building.reading import type_sources
from warehouse.building.shelf import Shelf
from warehouse.errors import InputError, quoted
from warehouse.intake.layout import Layout
from warehouse.intake.typed import Typed
from warehouse.templates import sql

ROWS_PER_FILE = 2**40


@dataclass(frozen=True)
class File:
    """A typed source, and its place among all those of the build."""

    file_id: int
    typed: Typed

    @property
    def name(self) -> str:
        return self.typed.name

    @property
    def layout(self) -> Layout:
        return self.typed.layout

    @property
    def rows(self) -> str:
        return self.typed.rows

    @property
    def row_id(self) -> str:
        """SQL for a number that identifies a row in the whole build, and sorts in file order."""
        parts = len(self.layout.periods)
        return f"({self.file_id * ROWS_PER_FILE} + {f'source_row * {parts} + part' if parts else 'source_row'})"


def sources_in(paths: Mapping[str, Path], layout: Layout) -> list[tuple[str, Path, Layout]]:
    """Each file's name, path and layout. With `sheets`, each of those sheets counts as a file."""
    if not (layout.portfolio and layout.portfolio.sheets):
        return [(name, path, layout) for name, path in paths.items()]
    return [
        (f"{name} [{sheet}]", path, replace(layout, options=layout.options.model_copy(update={"sheet": sheet})))
        for name, path in paths.items()
        for sheet in layout.portfolio.sheets
    ]


def read_files(
    db: DuckDBPyConnection,
    portfolio: str,
    paths: Mapping[str, Path],
    layout: Layout,
    file_ids: Iterator[int],
    shelf: Shelf,
) -> list[File]:
    """Raises one InputError with the problems of all the files."""
    files = [File(next(file_ids), typed) for typed in type_sources(db, sources_in(paths, layout), shelf)]
    if not layout.is_register:
        _require_rows(db, [file.typed for file in files])
    db.execute(sql(__file__, "store_files", files=files, portfolio=portfolio))
    return files


def _require_rows(db: DuckDBPyConnection, sources: list[Typed]) -> None:
    keep, kept = (
        sources[0].layout.options.keep,
        sum(own.account.data_rows - own.account.filtered_rows for own in sources),
    )
    if kept > sum(typed.account.bad_rows for typed in sources):
        return
    names = quoted((typed.name for typed in sources), most=3)
    for typed in [own for own in sources if own.account.bad_rows][:1]:
        [(reason,)] = db.execute(f"select reason from {typed.bad_rows} order by source_row limit 1").fetchall()
        if not keep or "the row" not in reason:
            raise InputError(f"Every row of {names} is bad. In the first, {reason}.")
    held = zip(keep, sources[0].account.keep_values, strict=True)
    contents = [f'Column "{column}" holds {quoted(values, most=10) or "nothing"}.' for column, values in held]
    raise InputError(f"keep matches no row of {names}. {' '.join(contents)}")
