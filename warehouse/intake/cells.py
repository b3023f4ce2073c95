"""Loads one source's cells, with a column of text for each field."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.database import count_rows
from warehouse.errors import InputError
from warehouse.intake.layout import DATES, Field, Layout
from warehouse.sources import dates, numbers
from warehouse.sources.tables import TextTable, load_table
from warehouse.templates import literal, sql

Orders = dict[str, dates.Order | None]
"""For each field of dates, whether the day or the month comes first, if that is known."""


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
    if not count_rows(db, table):
        raise InputError(f"{name} has a header but no rows.")
    rows = loaded.kept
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


def date_orders(dates_by_source: Iterable[dict[str, dict[str, int]]]) -> Orders:
    """The order that each field's distinct dates show, or failing that the one that the rows' own dates do."""
    texts: dict[str, set[str]] = {}
    for in_source in dates_by_source:
        for key, values in in_source.items():
            texts.setdefault(key, set()).update(values)
    shown = {key: list(dates.orders_shown(values)) for key, values in texts.items()}
    shown = {key: orders or shown.get("date", []) for key, orders in shown.items()}
    return {key: orders[0] if len(orders) == 1 else None for key, orders in shown.items()}
