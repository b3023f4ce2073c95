"""Has intake type a set of sources with one layout, several at a time, unless they were typed before."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse import progress
from warehouse.errors import InputError
from warehouse.intake.cells import Hints, date_hints, load_cells, merged_texts
from warehouse.intake.layout import Layout
from warehouse.intake.typed import Typed, type_cells
from warehouse.loading.typed_folder import TypedFolder
from warehouse.templates import literal

MOST_AT_ONCE = 4
DateTexts = dict[str, list[str]]


@dataclass
class Attempt:
    name: str
    path: Path
    layout: Layout
    stem: Path
    typed: Typed | None = None
    problems: Sequence[str] = ()
    date_texts: DateTexts = field(default_factory=dict)
    hints: str | None = None
    """Those under which it was typed or refused. None if it could not be loaded at all."""


def type_sources(
    db: DuckDBPyConnection,
    sources: Iterable[tuple[str, Path, Layout]],
    folder: TypedFolder,
    others: Sequence[DateTexts] = (),
) -> list[Typed]:
    """Raises one InputError with the problems of all.

    All that they share is how their dates are read. Each is first read by its own dates and the earlier ones, and
    again if the dates of all of them say something else. Where they are only some of a portfolio's sources, `others`
    has the dates of the rest.
    """
    attempts = [Attempt(*source, folder.stem(*source)) for source in sources]

    def take(attempt: Attempt) -> None:
        if typed := folder.take(attempt.name, attempt.layout, attempt.stem):
            attempt.typed, attempt.date_texts, attempt.hints = typed, typed.account.date_texts, typed.account.hints

    def read(attempt: Attempt, hints_for: Callable[[DateTexts], Hints]) -> None:
        attempt.typed, attempt.problems, attempt.hints = None, (), None
        with db.cursor() as own:
            own.execute(f"set enable_progress_bar = false; set TimeZone = {literal(attempt.layout.timezone)}")
            try:
                cells = load_cells(own, "cells", attempt.name, attempt.path, attempt.layout)
                attempt.date_texts, attempt.hints = {key: list(texts) for key, texts in cells.dates.items()}, ""
                attempt.hints = repr(hints := hints_for(attempt.date_texts))
                folder.put(typed := type_cells(own, cells, hints, attempt.stem), attempt.path)
                attempt.typed = typed
            except InputError as error:
                attempt.problems = error.problems
        done = [other.typed.account.data_rows for other in attempts if other.typed]
        progress.report(f"{len(done):,} of {len(attempts):,} files read, with {sum(done):,} rows")

    _each(take, attempts)
    layout, known = attempts[0].layout, merged_texts([*others, *(attempt.date_texts for attempt in attempts)])
    _each(
        lambda own: read(own, lambda texts: date_hints([known, texts], layout)),
        [own for own in attempts if not own.typed],
    )
    hints = date_hints([*others, *(attempt.date_texts for attempt in attempts)], layout)
    _each(lambda own: read(own, lambda _: hints), [own for own in attempts if own.hints not in (None, repr(hints))])
    if problems := [problem for attempt in attempts for problem in attempt.problems]:
        raise InputError(*problems)
    return [attempt.typed for attempt in attempts if attempt.typed]


def _each(work: Callable[[Attempt], None], attempts: list[Attempt]) -> None:
    """DuckDB reads a file of a few hundred thousand rows on one core."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_AT_ONCE))
    try:
        list(pool.map(work, attempts))
    finally:
        pool.shutdown(cancel_futures=True)
