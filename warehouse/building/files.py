"""Has intake type a set of files with one layout, and accounts for their rows in the raw tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.database import count_rows
from warehouse.errors import InputError, Problems, quoted
from warehouse.intake.cells import date_hints, load_cells
from warehouse.intake.layout import Layout
from warehouse.intake.typed import Typed, type_cells
from warehouse.templates import sql

ROWS_PER_FILE = 2**40


@dataclass(frozen=True)
class File:
    """A typed source, and its place among all those of the build."""

    file_id: int
    typed: Typed

    @property
    def name(self) -> str:
        return self.typed.cells.name

    @property
    def layout(self) -> Layout:
        return self.typed.cells.layout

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
    db: DuckDBPyConnection, portfolio: str, paths: Mapping[str, Path], layout: Layout, file_ids: Iterator[int]
) -> list[File]:
    """Raises one InputError with the problems of all the files. All that they share is how their dates are read."""
    loaded, files, problems = {}, [], Problems()
    for (name, path, own_layout), file_id in zip(sources_in(paths, layout), file_ids, strict=False):
        with problems.collect():
            loaded[file_id] = load_cells(db, f"cells_{file_id}", name, path, own_layout)
    hints = date_hints(loaded.values(), layout)
    for file_id, cells in loaded.items():
        with problems.collect():
            files.append(File(file_id, type_cells(db, cells, hints)))
    problems.raise_any()
    if not layout.is_register:
        _require_rows(db, files)
    for file in files:
        db.execute(sql(__file__, "store_file", file=file, portfolio=portfolio))
    return files


def release(db: DuckDBPyConnection, files: Sequence[File]) -> None:
    """Frees the files' cells, once their rows are stored."""
    for file in files:
        db.execute(f"drop table {file.typed.cells.loaded.table}")


def _require_rows(db: DuckDBPyConnection, files: list[File]) -> None:
    sources, keep = [file.typed for file in files], files[0].layout.options.keep
    kept = sum(typed.data_rows - typed.filtered_rows for typed in sources)
    if kept > sum(count_rows(db, typed.bad_rows) for typed in sources):
        return
    names = quoted((file.name for file in files), most=3)
    if kept > 0:
        firsts = (db.sql(f"select reason from {t.bad_rows} order by source_row limit 1").fetchall() for t in sources)
        [(reason,)] = next(filter(None, firsts))
        if not keep or "the row" not in reason:
            raise InputError(f"Every row of {names} is bad. In the first, {reason}.")
    contents = []
    for index, column in enumerate(keep):
        query = f"select distinct keep_{index} as value from {sources[0].cells.loaded.table}"
        values = [value for (value,) in db.sql(f"{query} where value is not null order by 1 limit 1000").fetchall()]
        contents.append(f'Column "{column}" holds {quoted(values, most=10) or "nothing"}.')
    raise InputError(f"keep matches no row of {names}. {' '.join(contents)}")
