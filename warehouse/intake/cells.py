"""Loads a portfolio's files as text, and works out what their dates, labels and numbers mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.database import count_rows, literal
from warehouse.errors import InputError, Problems
from warehouse.intake.reading import Reading
from warehouse.settings.scales import Scale
from warehouse.sources import dates, numbers
from warehouse.sources.opening import keep_columns, keep_condition, open_source, reading
from warehouse.sources.source import Source

EARLIEST_YEAR = 1900
MOST_LABELS = 100_000
ROWS_PER_FILE = 2**40


@dataclass(frozen=True)
class LoadedFile:
    """A file whose cells are in the temporary table `table`."""

    file_id: int
    source: Source
    table: str
    kept: str
    """The relation of the rows that `keep` lets through, with those too broken to tell."""

    @property
    def row_id(self) -> str:
        return f"({self.file_id * ROWS_PER_FILE} + source_row)"


def wanted_columns(portfolio: Reading) -> dict[str, str]:
    """The file's columns by the names that they have once loaded."""
    return {
        **{f"{role}_text": column for role, column in portfolio.columns.named().items()},
        **{f"count_{at}_text": column for at, column in enumerate(portfolio.count_columns.values())},
        **{f"segment_{at}": column for at, column in enumerate(portfolio.segments)},
        **{f"ratio_{at}_text": column for at, column in enumerate(portfolio.ratios)},
        **{f"filter_{at}": column for at, column in enumerate(portfolio.filters)},
        **keep_columns(portfolio),
    }


def load_file(db: DuckDBPyConnection, file_id: int, name: str, path: Path, portfolio: Reading) -> LoadedFile:
    columns, table = wanted_columns(portfolio), f"cells_{file_id}"
    with reading(name):
        source = open_source(db, path, name, list(columns.values()), portfolio)
        source.load(db, table, source.positions(columns))
    if not count_rows(db, table):
        raise InputError(f"{name} has a header but no rows.")
    kept = f"(from {table} where flaw is not null or {keep_condition(portfolio.keep)})"
    return LoadedFile(file_id, source, table, _with_actions(kept, portfolio.actions))


def _with_actions(rows: str, actions: Mapping[str, str]) -> str:
    """Puts the label that an action stands for in the rating's place, and keeps both cells as `spelled`."""
    if not actions:
        return rows
    cases = " ".join(f"when {literal(action.lower())} then {literal(label)}" for action, label in actions.items())
    meant = f"case lower(action_text) {cases} end"
    return f"""(select * replace (coalesce({meant}, rating_text) as rating_text),
        concat_ws(' ', rating_text, if({meant} is null, null, '[' || action_text || ']')) as spelled from {rows})"""


def day_text(key: str, portfolio: Reading) -> str:
    """SQL for a date cell without its time of day, which keeps the distinct values few."""
    if portfolio.date_format and any(part in portfolio.date_format for part in ("%H", "%I", "%X", "%c")):
        return key
    return f"if(contains({key}, ':'), regexp_replace({key}, {literal(dates.TIME_OF_DAY)}, ''), {key})"


def map_dates(db: DuckDBPyConnection, files: list[LoadedFile], role: str, portfolio: Reading) -> None:
    """Creates `<role>_meanings`: each file's readable dates, and whether their year is plausible."""
    texts = {
        file.file_id: dict(
            db.execute(
                f"""select {day_text(f"{role}_text", portfolio)}, count(*) from {file.kept}
                where {role}_text is not null and flaw is null group by 1 order by 1"""
            ).fetchall()
        )
        for file in files
    }
    shown = list(dates.orders_shown({text for in_file in texts.values() for text in in_file}))
    if role == "until" and not shown:
        beside = (f"select distinct date_text from {file.kept} where date_text is not null" for file in files)
        shown = list(dates.orders_shown(text for query in beside for (text,) in db.sql(query).fetchall()))
    # Open-ended validity is often written as 9999-12-31.
    last_year = date.max.year if role == "until" else date.today().year + 1
    rows, problems = [], Problems()
    for file in files:
        with problems.collect():
            try:
                column = dates.read_dates(
                    texts[file.file_id], portfolio.date_format, shown[0] if len(shown) == 1 else None
                )
            except dates.AmbiguousDatesError as error:
                raise InputError(
                    f'{file.source.name}, column "{portfolio.columns.named()[role]}": {error}. '
                    'Set date_format, such as "%d/%m/%Y" or "%m/%d/%Y".'
                ) from None
            for text, day in column.dates.items():
                rows.append((file.file_id, text, day, EARLIEST_YEAR <= day.year <= last_year))
    problems.raise_any()
    types = {"file_id": pa.int32(), "text": pa.string(), "day": pa.date32(), "is_plausible": pa.bool_()}
    _store(db, f"{role}_meanings", types, rows)


def map_labels(db: DuckDBPyConnection, files: list[LoadedFile], portfolio: Reading, scale: Scale) -> None:
    """Creates `label_meanings`: the labels that are on the scale, with NULL as an exit's rank."""
    labels: set[str] = set()
    for role in {"rating", "rating_before_override"}.intersection(portfolio.columns.named()):
        for file in files:
            query = f"select distinct {role}_text from {file.kept} where {role}_text is not null"
            found = db.sql(query).limit(MOST_LABELS + 1).fetchall()
            if len(found) > MOST_LABELS:
                raise InputError(
                    f'{file.source.name}: column "{portfolio.columns.named()[role]}" has more than '
                    f"{MOST_LABELS:,} different values, so it does not hold ratings."
                )
            labels.update(label for (label,) in found)
    states = {label: scale.read(label) for label in labels}
    rows = [
        (label, scale.ranks.get(state), state in scale.defaults, scale.exit_reasons.get(state))
        for label, state in states.items()
        if state
    ]
    types = {"text": pa.string(), "rank": pa.int32(), "is_default": pa.bool_(), "exit_reason": pa.string()}
    _store(db, "label_meanings", types, rows)


def number_in(db: DuckDBPyConnection, file: LoadedFile, key: str, portfolio: Reading) -> str:
    """SQL for the number in the loaded column `key`."""
    column = wanted_columns(portfolio)[key]
    decimal = portfolio.decimal or numbers.decimal_mark(db, file.kept, key, file.source, column)
    return numbers.number(key, decimal)


def _store(
    db: DuckDBPyConnection, table: str, types: Mapping[str, pa.DataType], rows: Sequence[tuple[object, ...]]
) -> None:
    columns = [[row[at] for row in rows] for at in range(len(types))]
    db.register("meanings", pa.table(columns, schema=pa.schema(types)))
    db.execute(f"create or replace temp table {table} as from meanings")
    db.unregister("meanings")
