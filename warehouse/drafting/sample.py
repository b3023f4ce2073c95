"""Tables that share their columns, loaded as text. Of a long one, some obligors' whole histories are looked at."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.database import count_rows, frame
from warehouse.drafting.column import Column, is_number
from warehouse.errors import InputError
from warehouse.intake.footers import is_unit
from warehouse.settings.base import FileOptions, as_list
from warehouse.sources.dates import DateStyle, form_of
from warehouse.sources.expressions import rewritten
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
    """The relation of all the rows."""
    columns: list[Column]
    size: int = 0
    """The number of all the rows, if the columns have only some."""

    def __len__(self) -> int:
        return len(self.columns[0].values)

    @property
    def headings(self) -> list[str]:
        return list(self.parts[0].places)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(part.source.name for part in self.parts))

    @property
    def sheets(self) -> list[str]:
        return list(dict.fromkeys(part.options.sheet for part in self.parts if part.options.sheet))

    def find(self, heading: str) -> Column | None:
        """A derived column hides one of the file's that has its name."""
        return next((column for column in self.columns[::-1] if fold(column.name) == fold(heading)), None)

    def deriving(self, expressions: Mapping[str, str]) -> "Sample":
        """The same with those of these derived columns that it lacks."""
        done = {own.name for own in self.columns if own.cell.startswith("derived")}
        if not (name := next((own for own in expressions if own not in done), None)):
            return self
        read: dict[str, Column] = {}

        def cell_of(heading: str) -> str:
            if not (column := self.find(heading)):
                raise InputError(f'{self.names[0]} has no column "{heading}".')
            return read.setdefault(column.cell, column).cell

        try:
            cell, value = f"derived_{len(done)}", f"try({rewritten(expressions[name], cell_of)}::varchar)"
        except InputError as error:
            raise InputError(f"derived.{name}: {error}") from None
        cells = {key: pa.array(own.values, pa.string()) for key, own in read.items()}
        self.db.register("some_rows", pa.table(cells | {"place": range(len(self))}))
        values = frame(self.db, f"select {value} from some_rows order by place").iloc[:, 0].astype("str")
        column = Column(name, values, cell, tuple(own.name for own in read.values()))
        every_row = f"(select *, {value} as {cell} from {self.every_row})"
        return replace(self, every_row=every_row, columns=[*self.columns, column]).deriving(expressions)

    def keeping(self, keep: Mapping[str, object]) -> "Sample":
        """The rows that the setting of that name keeps."""
        is_kept, conditions = pd.Series(True, range(len(self))), ["true"]
        for heading, patterns in keep.items():
            if column := self.find(heading):
                labels = [*self.labels(column).index, ""]
                kept = [own for own in labels if any(fnmatchcase(fold(own), fold(str(p))) for p in as_list(patterns))]
                is_kept &= column.values.fillna("").isin(kept)
                conditions.append(f"coalesce({column.cell}, '') in ({', '.join([*map(literal, kept), 'null'])})")
        if not is_kept.any():
            raise InputError(f"keep leaves no row of {self.names[0]}.")
        columns = [replace(own, values=own.values[is_kept].reset_index(drop=True)) for own in self.columns]
        return replace(self, every_row=f"(from {self.every_row} where {' and '.join(conditions)})", columns=columns)

    def in_style(self, style: DateStyle) -> "Sample":
        """The same with its dates read so."""
        return replace(self, columns=[replace(own, stated_style=style) for own in self.columns])

    def labels(self, column: Column) -> pd.Series:
        """How often each value occurs in all the rows, since a rare one may be the label of default."""
        cell = column.cell
        query = f"select {cell}, count(*) from {self.every_row} where {cell} is not null group by 1 order by 2 desc, 1"
        return pd.Series(dict(self.db.execute(query).fetchall()), dtype=int) if cell else column.counts

    def share_found(self, column: Column, values: Collection[str]) -> float:
        """How many of the values occur in the column."""
        self.db.register("sought", pa.table({"sought": pa.array(list(values), pa.string())}))
        found = count_rows(self.db, f"sought semi join {self.every_row} on sought = {column.cell}")
        return found / max(len(values), 1)


def sample_by_entity(db: DuckDBPyConnection, name: str, path: Path, entity: str) -> Sample:
    """For one table whose obligors are in that column, if it names one."""
    with reading(name):
        [part] = _parts(db, "part", name, path, {})
    return _sample(db, [part], entity=entity)


def samples(db: DuckDBPyConnection, files: dict[str, Path], stated: Mapping[str, object]) -> list[Sample]:
    """`stated` has the settings that say how the files are read."""
    groups: dict[frozenset[str], list[Part]] = {}
    for index, (name, path) in enumerate(files.items()):
        with reading(name):
            for part in _parts(db, f"part_{index}", name, path, stated):
                groups.setdefault(frozenset(map(fold, part.places)), []).append(part)
    found = [_sample(db, own) for parts in groups.values() if parts[0].places for own in _one_book_each(db, parts)]
    return list(filter(len, found))


def _parts(db: DuckDBPyConnection, table: str, name: str, path: Path, stated: Mapping[str, object]) -> Iterator[Part]:
    def load(table: str, options: FileOptions) -> Part:
        source = open_source(db, path, name, LIKELY_HEADINGS, options)
        source.load(db, table, {f"cell_{at}": at for at in range(len(source.header))})
        return Part(source, options, table)

    whole = open_source(db, path, name, [], options := FileOptions.model_validate(stated))
    has_several = isinstance(whole, Worksheet) and whole.titles[1:] and not options.sheet
    sheets: list[str | None] = [*whole.titles] if isinstance(whole, Worksheet) and has_several else [options.sheet]
    for index, sheet in enumerate(sheets):
        found = {"sheet": sheet, "encoding": options.encoding or whole.rival_encoding}
        part = load(f"{table}_{index}", options.model_copy(update=found))
        if "header" not in stated and _starts_with_data(db, part):
            part = load(part.table, part.options.model_copy(update={"header": False}))
        yield part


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

    def share_in_both(column: Column) -> float:
        return second.share_found(second.find(column.name) or column, column.counts.index)

    ids = max((own for own in first.columns if not own.is_fractional), key=lambda own: own.distinct, default=None)
    has_other_dates = any(own.could_be_dates and not share_in_both(own) for own in first.columns)
    if ids and has_other_dates and len(first.names + second.names) == 2 and share_in_both(ids) > 0.5:
        return [parts]
    return [
        [part for part in parts if part.options.sheet == sheet]
        for sheet in dict.fromkeys(p.options.sheet for p in parts)
    ]


def _sample(db: DuckDBPyConnection, parts: list[Part], entity: str = "") -> Sample:
    """It has the column FILE_DATE too, if each part's name holds a date and they differ."""
    names, each, days = list(parts[0].places), [], {date_in(part.source.name) for part in parts}
    has_file_date = None not in days and len(days) > 1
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
        rows = frame(db, f"from {every_row} {condition}").astype("str")
        named = zip(names + [FILE_DATE] * has_file_date, rows.mask(rows == ".").items(), strict=True)
        columns = [Column(name, values, str(cell)) for name, (cell, values) in named]
        return Sample(db, parts, every_row, columns, size * bool(condition))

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
    dates = [own.cell for own in some.columns if own.could_be_dates]
    ids = [own.cell for own in some.columns if own.distinct > 500 and not (own.is_fractional or own.could_be_dates)]
    found = []
    for cell in ids:
        query = f"select approx_count_distinct({cell}), approx_count_distinct(hash({', '.join([cell, *dates])}))"
        [(values, keys)] = some.db.execute(f"{query} from {some.every_row}").fetchall()
        found += [(values, cell)] * (keys > size / 4)
    return min(found)[1] if found else "*columns(*)"
