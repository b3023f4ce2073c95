"""Loads one source's cells, with a column of text for each field."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.database import count_rows
from warehouse.errors import InputError
from warehouse.intake.layout import DATES, Field, Layout
from warehouse.intake.parts import counts_quarters, with_joined_parts
from warehouse.sources import dates, numbers
from warehouse.sources.tables import TextTable, load_table
from warehouse.templates import literal, sql


@dataclass(frozen=True)
class DateHint:
    """What all of a portfolio's files together show of a field of dates."""

    order: dates.Order | None
    counts_quarters: bool


Hints = dict[str, DateHint]


@dataclass(frozen=True)
class Cells:
    loaded: TextTable
    layout: Layout
    rows: str
    """The relation of the kept rows."""
    dates: dict[str, dict[str, int]]
    """For each field of dates, its distinct texts and how many rows have each."""

    @property
    def name(self) -> str:
        return self.loaded.source.name

    def number(self, db: DuckDBPyConnection, field: Field) -> str:
        """SQL for the number in a field, with the decimal mark that its column shows."""
        stated, source = self.layout.options.decimal, self.loaded.source
        mark = stated or numbers.decimal_mark(db, self.rows, field.text, source, field.column)
        return numbers.number(field.text, mark)


def load_cells(db: DuckDBPyConnection, table: str, name: str, path: Path, layout: Layout) -> Cells:
    """The cells stay in the temporary table `table`, which the caller drops."""
    loaded = load_table(db, table, name, path, layout.columns, layout.options)
    if not count_rows(db, table) and not layout.is_register:
        raise InputError(f"{name} has a header but no rows.")
    rows = with_joined_parts(loaded.kept, layout)
    if layout.actions:
        rows = f"({sql(__file__, 'with_actions', rows=rows, actions=layout.actions)})"
    texts = {}
    for field in layout.having(*DATES):
        filled = f"from {rows} where {field.text} is not null and flaw is null"
        query = f"select {day_text(field, layout)}, count(*) {filled} group by 1 order by 1"
        texts[field.key] = dict(db.execute(query).fetchall())
    return Cells(loaded, layout, rows, texts)


def day_text(field: Field, layout: Layout) -> str:
    """SQL for a date cell without its time of day, which keeps the distinct values few."""
    text, date_format = field.text, layout.options.date_format
    if date_format and any(part in date_format for part in ("%H", "%I", "%X", "%c")):
        return text
    return f"if(contains({text}, ':'), regexp_replace({text}, {literal(dates.TIME_OF_DAY)}, ''), {text})"


def date_hints(sources: Iterable[Cells], layout: Layout) -> Hints:
    """A field's order is the one that its distinct dates show, or failing that the one that the rows' own dates do."""
    texts: dict[str, set[str]] = {}
    for cells in sources:
        for key, counted in cells.dates.items():
            texts.setdefault(key, set()).update(counted)
    shown, hints = {key: list(dates.orders_shown(values)) for key, values in texts.items()}, {}
    for key, values in texts.items():
        orders = shown[key] or shown.get("date", [])
        order = orders[0] if len(orders) == 1 else None
        hints[key] = DateHint(order, counts_quarters(layout.by_key[key], values, layout))
    return hints
