"""Tables that share their columns, loaded as text. Of a long one, some obligors' whole histories are looked at."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.database import count_rows, frame
from warehouse.drafting.column import Column, is_number
from warehouse.errors import InputError
from warehouse.intake.footers import is_unit
from warehouse.settings.base import FileOptions
from warehouse.sources.dates import form_of
from warehouse.sources.opening import open_source, reading
from warehouse.sources.partitions import FILE_DATE, date_in
from warehouse.sources.source import REMARK, Source
from warehouse.sources.workbook import Worksheet
from warehouse.spelling import fold
from warehouse.templates import literal

MOST_ROWS = 200_000
# Tells the header from a title.
LIKELY_HEADINGS = ("date", "rating", "grade", "id", "year")


@dataclass(frozen=True)
class Part:
    """One file or sheet, whose cells are in `table` under their places, as cell_0, cell_1 and so on."""

    source: Source
    options: FileOptions
    table: str

    @cached_property
    def places(self) -> dict[str, int]:
        """The headings that occur once."""
        folded = list(map(fold, self.source.header))
        return {
            cell.strip(): at
            for at, cell in enumerate(self.source.header)
            if folded[at] and folded.count(folded[at]) == 1
        }


@dataclass(frozen=True)
class Sample:
    db: DuckDBPyConnection
    parts: list[Part]
    every_row: str
    """The relation of all the rows, with columns cell_0, cell_1 and so on in the order of `rows`."""
    rows: pd.DataFrame
    size: int = 0
    """The number of all the rows, if `rows` has only some."""

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(part.source.name for part in self.parts))

    @property
    def sheets(self) -> list[str]:
        return list(dict.fromkeys(part.options.sheet for part in self.parts if part.options.sheet))

    @cached_property
    def columns(self) -> list[Column]:
        """Those that hold anything."""
        return [Column(str(name), own, (), bool(self.size)) for name, own in self.rows.items() if own.notna().any()]

    def __getitem__(self, name: str) -> Column:
        return next((column for column in self.columns if column.name == name), Column(name, self.rows.iloc[:, 0]))

    def named(self, setting: str | list[str] | None) -> Column | None:
        """The column that a role's setting names, or its parts joined. None if the table lacks any."""
        names = [self.exactly(own) for own in ([setting] if isinstance(setting, str) else setting or [])]
        if not names or None in names:
            return None
        first, *others = parts = [self[str(name)] for name in names]
        joined = first.values.str.cat([own.values for own in others], sep="-")
        return Column(" ".join(map(str, names)), joined, tuple(own.name for own in parts)) if others else first

    def dated_by_name(self) -> "Sample | None":
        """The same with the column FILE_DATE, if each part's name holds another date."""
        days = {date_in(part.source.name) for part in self.parts}
        return _sample(self.db, self.parts, True) if None not in days and len(days) > 1 else None

    def exactly(self, heading: str) -> str | None:
        return next((column.name for column in self.columns if fold(column.name) == fold(heading)), None)

    def where(self, column: Column, values: Collection[str]) -> "Sample":
        table = f"{self.parts[0].table}_kept"
        self.db.execute(
            f"create temp table {table} as from {self.every_row} where {self.cell(column)} in ?", [list(values)]
        )
        return replace(self, every_row=table, rows=self.rows[column.values.isin(values)].reset_index(drop=True))

    def without(self, columns: Collection[Column]) -> "Sample":
        """The same with these columns blank, so that they get no role."""
        rows = self.rows.copy()
        for column in columns:
            rows[column.name] = rows[column.name].mask(rows[column.name].notna())
        return replace(self, rows=rows)

    def labels(self, column: Column) -> pd.Series:
        """How often each value occurs in all the rows, since a rare one may be the label of default."""
        cell = self.cell(column)
        query = f"select {cell}, count(*) from {self.every_row} where {cell} is not null group by 1 order by 2 desc, 1"
        return pd.Series(dict(self.db.execute(query).fetchall()))

    def share_found(self, column: Column, values: Collection[str]) -> float:
        """How many of the values occur in the column."""
        self.db.register("sought", pa.table({"sought": list(values)}))
        return count_rows(self.db, f"sought semi join {self.every_row} on sought = {self.cell(column)}") / len(values)

    def cell(self, column: Column) -> str:
        return f"cell_{self.rows.columns.get_loc(column.name)}"


def sample_by_entity(db: DuckDBPyConnection, name: str, path: Path, entity: str) -> Sample:
    """For one table whose obligors are in that column, if it names one."""
    with reading(name):
        [part] = _parts(db, "part", name, path)
    return _sample(db, [part], entity=entity)


def samples(db: DuckDBPyConnection, files: dict[str, Path]) -> list[Sample]:
    groups: dict[frozenset[str], list[Part]] = {}
    for index, (name, path) in enumerate(files.items()):
        with reading(name):
            for part in _parts(db, f"part_{index}", name, path):
                groups.setdefault(frozenset(map(fold, part.places)), []).append(part)
    return [_sample(db, own) for parts in groups.values() if parts[0].places for own in _one_book_each(db, parts)]


def _parts(db: DuckDBPyConnection, table: str, name: str, path: Path) -> Iterator[Part]:
    def load(table: str, options: FileOptions) -> Part:
        source = open_source(db, path, name, LIKELY_HEADINGS, options)
        source.load(db, table, {f"cell_{at}": at for at in range(len(source.header))})
        return Part(source, options, table)

    whole = open_source(db, path, name, [], FileOptions())
    sheets: list[str | None] = [*whole.titles] if isinstance(whole, Worksheet) and whole.titles[1:] else [None]
    for index, sheet in enumerate(sheets):
        part = load(f"{table}_{index}", FileOptions(sheet=sheet, encoding=whole.rival_encoding))
        yield (
            load(part.table, part.options.model_copy(update={"header": False})) if _starts_with_data(db, part) else part
        )


def _starts_with_data(db: DuckDBPyConnection, part: Part) -> bool:
    """Whether what was taken for the header is a date or a number wherever the rows below it are."""
    rows, alike = db.execute(f"select * exclude (source_row, flaw) from {part.table} limit 50").fetchall(), []
    for heading, cells in zip(part.source.header, zip(*rows, strict=True), strict=False):
        texts = [cell for cell in cells if cell]
        for holds in (form_of, is_number):
            if texts and heading.strip() and all(map(holds, texts)):
                alike.append(bool(holds(heading.strip())))
                break
    # Years may head columns of numbered grades.
    years = [cell for cell in part.source.header if form_of(cell.strip())]
    return bool(alike) and all(alike) and len(years) < max(len(alike), 2) and not part.source.names_its_columns


def _one_book_each(db: DuckDBPyConnection, parts: list[Part]) -> list[list[Part]]:
    """Sheets with the same columns are one book if the most varied column of text has the same values on them."""
    if len({part.options.sheet for part in parts}) == 1:
        return [parts]
    first, second = (_sample(db, [part]) for part in parts[:2])
    ids = max((own for own in first.columns if not own.is_fractional), key=lambda own: own.distinct, default=None)
    dates = [
        own for own in first.columns if own.date_styles and not second.share_found(second[own.name], own.counts.index)
    ]
    if (
        ids
        and dates
        and len(first.names + second.names) == 2
        and second.share_found(second[ids.name], ids.counts.index) > 0.5
    ):
        return [parts]
    return [
        [part for part in parts if part.options.sheet == sheet]
        for sheet in dict.fromkeys(p.options.sheet for p in parts)
    ]


def _sample(db: DuckDBPyConnection, parts: list[Part], has_file_date: bool = False, entity: str = "") -> Sample:
    names, each = list(parts[0].places), []
    for part in parts:
        places = {fold(name): at for name, at in part.places.items()}
        cells = ", ".join(f"cell_{places[fold(name)]} as cell_{at}" for at, name in enumerate(names))
        cells += f", {literal(date_in(part.source.name))} as cell_{len(names)}" * has_file_date
        each.append(f"select {cells} from {part.table} where flaw is null {_without_notes(db, part)}")
    every_row = f"({' union all '.join(each)})"
    if not (size := count_rows(db, every_row)) and not parts[0].options.sheet:
        flaws = db.sql(f"select source_row, flaw from {parts[-1].table} order by 1 limit 1").fetchall()
        causes = "".join(f" Row {row} {flaw}." for row, flaw in flaws)
        raise InputError(f"{parts[-1].source.name} has a header but no whole rows.{causes}")

    def load(condition: str) -> Sample:
        rows = (
            frame(db, f"from {every_row} {condition}")
            .astype("str")
            .set_axis(names + [FILE_DATE] * has_file_date, axis=1)
        )
        return Sample(db, parts, every_row, rows.mask(rows == "."), size * bool(condition))

    if size <= MOST_ROWS:
        return load("")
    stated = [f"cell_{at}" for at, name in enumerate(names) if fold(name) == fold(entity)]
    key = stated[0] if stated else _likely_id(load(f"using sample {MOST_ROWS // 10} rows (reservoir, 1)"), size)
    return load(f"where hash({key}) % {size // MOST_ROWS + 1} = 0")


def _without_notes(db: DuckDBPyConnection, part: Part) -> str:
    """SQL that leaves out a first row of units, and last rows that are notes or totals."""
    ends = [
        db.execute(f"from {part.table} order by source_row {end}").fetchall() for end in ("limit 1", "desc limit 5")
    ]
    notes = [row for row, _, *cells in ends[0] if all(map(is_unit, filter(None, cells)))]
    for row, _, *cells in ends[1]:
        if not (None in cells and REMARK.match(next(filter(None, cells), ""))):
            break
        notes.append(row)
    return f"and source_row not in {notes}" if notes else ""


def _likely_id(some: Sample, size: int) -> str:
    """SQL for the coarsest column that nearly tells the rows of a date apart, or else for the whole row."""
    dates = [some.cell(own) for own in some.columns if own.date_styles]
    ids = [
        some.cell(own) for own in some.columns if own.distinct > 500 and not own.is_fractional and not own.date_styles
    ]
    found = []
    for cell in ids:
        query = f"select approx_count_distinct({cell}), approx_count_distinct(hash({', '.join([cell, *dates])}))"
        [(values, keys)] = some.db.execute(f"{query} from {some.every_row}").fetchall()
        found += [(values, cell)] * (keys > size / 4)
    return min(found)[1] if found else "*columns(*)"
