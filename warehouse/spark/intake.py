"""Runs intake on the executors, a file at a time. It is the code that reads files on one machine.

A first pass surveys what the files have in common, and a second types each with that in hand. The parts of a table are
one source, so they also share the form of their dates and their decimal marks.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse import hashing, progress
from warehouse.errors import InputError
from warehouse.intake.cells import Cells, Hints, date_hints, load_cells
from warehouse.intake.layout import LABELS, NUMBERS, Field, Layout
from warehouse.intake.typed import Account, type_cells
from warehouse.loading.files import File, Listed
from warehouse.loading.inputs import changed_meanwhile
from warehouse.loading.loader import obligor_hash
from warehouse.sources.numbers import Votes, votes_in
from warehouse.spark.executors import Place, WithRows, on_files, scratch_of
from warehouse.spark.session import Session

Dates = dict[str, dict[str, int]]
_WORKING_COLUMN = re.compile(r"(keep|input|period)_\d.*|.*_part_\d+|source_index|first_cell|first_part|failure")


@dataclass(frozen=True)
class Piece:
    """A file, or one part of a table."""

    file_id: int
    name: str
    layout: Layout
    place: Place
    sha256: str | None = None
    """That which a file on the cluster had when the night began."""
    rows_before: int = 0
    is_last: bool = True

    @property
    def is_whole(self) -> bool:
        return self.is_last and not self.rows_before


@dataclass(frozen=True)
class Survey:
    dates: Dates
    votes: dict[str, Votes]
    schema: pa.Schema | None
    """For the first piece, that of the rows once they are typed."""


@dataclass(frozen=True)
class Outcome:
    account: Account
    amounts: dict[Field, bool | InputError]
    """For each segment that looks like amounts, whether every one could be read, or why none could."""
    votes: dict[Field, tuple[Votes, Votes]]
    """For those of a table in parts, the votes that were followed, and those of this part's good rows."""


def type_pieces(session: Session, pieces: Sequence[Piece], folder: str, view: str) -> File:
    """Writes their rows to the folder, which becomes `view`. Raises one InputError with the problems of all."""
    layout = pieces[0].layout
    progress.report(f"The executors survey {pieces[0].name}" + " and others" * (len(pieces) > 1))
    surveys = _results(
        pieces, on_files(session, [(own.place, partial(_survey, own, own is pieces[0])) for own in pieces])
    )
    hints, jobs = date_hints((own.dates for own in surveys), layout), []
    for parts, theirs in _by_source(pieces, surveys):
        dates = {key: dict(sorted(_summed(own.dates[key] for own in theirs).items())) for key in theirs[0].dates}
        votes = {key: sum((own.votes[key] for own in theirs), Votes()) for key in theirs[0].votes}
        jobs += [(own.place, partial(_type, own, hints, dates, votes)) for own in parts]
    progress.report("The executors type and judge the rows")
    outcomes = _results(pieces, on_files(session, jobs, surveys[0].schema, folder))
    session.spark.read.parquet(folder).drop("outcome").createOrReplaceTempView(view)
    has_obligors = not layout.having("count")
    return File(
        sources=[
            Listed(first.file_id, first.name, _merged(theirs), has_obligors and isinstance(first.place, str))
            for (first, *_), theirs in _by_source(pieces, outcomes)
        ],
        layout=layout,
        rows=f"(select * from {view} where row_id is not null)",
        bad_rows=f"(select * from {view} where rule is not null)",
        file_id="file_id",
        row_id="row_id",
        entity_id="entity_text",
        looks_numeric=lambda field: all(field in own.amounts for own in outcomes),
        number=partial(_number, outcomes),
    )


def _by_source(pieces: Sequence[Piece], results: list[Any]) -> Iterable[tuple[list[Piece], list[Any]]]:
    for _, pairs in groupby(zip(pieces, results, strict=True), lambda pair: pair[0].file_id):
        parts, theirs = zip(*pairs, strict=True)
        yield list(parts), list(theirs)


def _results(pieces: Sequence[Piece], results: list[Any]) -> list[Any]:
    """Raises the problems of each source. A table has those of its first part that has any."""
    problems: list[str] = []
    for parts, theirs in _by_source(pieces, results):
        failures = list(dict.fromkeys(own.problems for own in theirs if isinstance(own, InputError)))
        problems += failures[0] if failures else []
        if failures[1:]:
            more = f"That is from one of {len(parts):,} parts of the table, and {len(failures) - 1:,} more have faults"
            problems.append(f"{parts[0].name}: {more}.")
    if problems:
        raise InputError(*problems)
    return results


def _summed(counts: Iterable[dict[str, int]]) -> Counter[str]:
    total: Counter[str] = Counter()
    for own in counts:
        total.update(own)
    return total


def _merged(outcomes: list[Outcome]) -> Account:
    accounts = [own.account for own in outcomes]
    sums: dict[str, Any] = {
        name: sum(getattr(own, name) for own in accounts)
        for name in ("data_rows", "footer_rows", "filtered_rows", "bad_rows")
    }
    held = zip(*(own.keep_values for own in accounts), strict=False)
    return replace(
        accounts[0],
        **sums,
        first_reason=next((own.first_reason for own in accounts if own.bad_rows), ""),
        keep_values=[sorted({value for values in column for value in values}) for column in held],
    )


def _number(outcomes: list[Outcome], field: Field) -> str | None:
    for found in (found for own in outcomes if isinstance(found := own.amounts[field], InputError)):
        raise found
    for followed, _ in (own.votes[field] for own in outcomes[:1] if field in own.votes):
        # On one machine, the bad rows would have had no say.
        place, good = f'Column "{field.column}"', sum((own.votes[field][1] for own in outcomes), Votes())
        if good.mark(place, True) != followed.mark(place, True):
            raise InputError(f'{place}: the bad rows have another decimal mark. Set decimal = "." or decimal = ",".')
    return f"{field.key}_number" if all(own.amounts[field] for own in outcomes) else None


def _survey(piece: Piece, is_first: bool, db: DuckDBPyConnection, path: Path) -> Survey:
    cells, layout = load_cells(db, "cells", piece.name, path, piece.layout), piece.layout
    numeric = [] if piece.is_whole else layout.having(*NUMBERS, "segment", "driver", *LABELS * bool(layout.scale.bands))
    votes = {field.key: votes_in(db, cells.rows, field.text) for field in numeric}
    if not is_first:
        return Survey(cells.dates, votes, None)
    db.execute("delete from cells")
    empty = replace(cells, dates={key: {} for key in cells.dates})
    query = _typed(db, piece, empty, date_hints([empty.dates], layout)).query
    return Survey(cells.dates, votes, db.sql(query).to_arrow_table().schema)


def _type(
    piece: Piece, hints: Hints, dates: Dates, votes: dict[str, Votes], db: DuckDBPyConnection, path: Path
) -> WithRows:
    cells = load_cells(db, "cells", piece.name, path, replace(piece.layout, votes=votes))
    if piece.sha256 and not hashing.is_intact(path, piece.sha256):
        raise changed_meanwhile(piece.name)
    if piece.rows_before:
        db.execute(f"update cells set source_row = source_row + {piece.rows_before}")
    return _typed(db, piece, replace(cells, dates=dates, is_first=not piece.rows_before, is_last=piece.is_last), hints)


def _typed(db: DuckDBPyConnection, piece: Piece, cells: Cells, hints: Hints) -> WithRows:
    """Good rows have a `row_id`, and bad ones a `rule`. Only all files together show if a segment holds amounts."""
    typed = type_cells(db, cells, hints, scratch_of(db) / "typed")
    file, amounts = File.of(db, [piece.file_id], [typed]), dict[Field, bool | InputError]()
    columns = {name: name for name in db.sql(f"from {file.rows}").columns if not _WORKING_COLUMN.fullmatch(name)}
    columns |= {"file_id": file.file_id, "row_id": file.row_id, "entity_text": file.entity_id}
    columns |= {"obligor_hash": obligor_hash(file.entity_id), "rule": "null::varchar", "reason": "null::varchar"}
    for field in cells.layout.having("segment"):
        number = None
        if file.looks_numeric(field):
            try:
                amounts[field] = bool(number := file.number(field))
            except InputError as error:
                amounts[field] = error
        columns[f"{field.key}_number"] = number or "null::double"
    query = f"select {', '.join(f'{value} as {name}' for name, value in columns.items())} from {file.rows}"
    query += f" union all by name from {file.bad_rows}" * file.has_bad_rows
    followed = {} if cells.layout.options.decimal else cells.layout.votes or {}
    votes = {own: (followed[own.key], votes_in(db, file.rows, own.text)) for own in amounts if followed}
    return WithRows(Outcome(replace(typed.account, date_texts={}), amounts, votes), query)
