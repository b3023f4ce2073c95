"""Loads one source's cells, with a column of text for each field."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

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

    nearby: dates.Nearby
    counts_quarters: bool


class Marks(NamedTuple):
    """What a source's format says of its decimal marks."""

    is_point_likely: bool
    numeric: list[str]
    """The cells that it stores as numbers."""


PART_FILE = re.compile(r"part-\d|\d{6}_\d")
"""Spark and Hive write a table in parts, of which some may be empty."""
Hints = dict[str, DateHint]


@dataclass(frozen=True)
class Cells:
    loaded: TextTable
    layout: Layout
    rows: str
    """The relation of the kept rows."""
    dates: dict[str, dict[str, int]]
    """For each field of dates, its distinct texts and how many rows have each."""
    is_first: bool = True
    is_last: bool = True
    """Both are false for a part from the middle of a table, which has neither units nor a footer."""

    @property
    def name(self) -> str:
        return self.loaded.source.name

    @property
    def can_have_footer(self) -> bool:
        return self.loaded.source.can_have_footer and not self.layout.options.query

    def number(self, db: DuckDBPyConnection, field: Field) -> str:
        return numbers.number(field.text, self.decimal_mark(db, field))

    def decimal_mark(self, db: DuckDBPyConnection, field: Field, shown: str | None = None) -> str:
        marks = Marks(self.loaded.source.decimal_point_likely, self.loaded.numeric)
        return mark_in(db, self.rows, field, self.layout, self.name, marks, shown)


def mark_in(
    db: DuckDBPyConnection, rows: str, field: Field, layout: Layout, name: str, marks: Marks, shown: str | None = None
) -> str:
    """The decimal mark of a field of the source `name`. One that its first rows have `shown` spares a search."""
    if field.text in marks.numeric:
        return "."
    place, is_point_likely = f'{name}, column "{field.column}"', marks.is_point_likely
    mark: str | None
    if not (mark := layout.options.decimal) and layout.votes:
        mark = layout.votes[field.key].mark(place, is_point_likely)
    return mark or shown or numbers.decimal_mark(db, rows, field.text, place, is_point_likely)


def load_cells(db: DuckDBPyConnection, table: str, name: str, path: Path, layout: Layout) -> Cells:
    """The cells stay in the temporary table `table` until the connection closes."""
    loaded = load_table(db, table, name, path, layout.columns, layout.kinds, layout.options)
    if not count_rows(db, table) and not (layout.is_register or PART_FILE.match(path.name)):
        raise InputError(f"{name} has a header but no rows.")
    rows = with_joined_parts(_without_dots(loaded.kept, layout), layout)
    if layout.actions:
        rows = f"({sql(__file__, 'with_actions', rows=rows, actions=layout.actions)})"
    texts = {}
    for field in layout.having(*DATES):
        filled = f"from {rows} where {field.text} is not null and flaw is null"
        query = f"select {day_text(field, layout)}, count(*) {filled} group by 1 order by 1"
        texts[field.key] = dict(db.execute(query).fetchall())
    return Cells(loaded, layout, rows, texts)


def _without_dots(rows: str, layout: Layout) -> str:
    """The relation with NULL for a lone dot, which is how SAS and Stata write a missing value."""
    roles = ["entity", "rater", "date", "segment", *([] if layout.scale.read(".") else ["rating", "to"])]
    cells = [f"nullif({part}, '.') as {part}" for field in layout.having(*roles) for part in field.parts]
    return f"(select * replace ({', '.join(cells)}) from {rows})" if cells else rows


def day_text(field: Field, layout: Layout) -> str:
    """SQL for a date cell without its time of day, which keeps the distinct values few.

    A time that names its zone becomes its day in the session's zone if it is in ISO form, and otherwise stays whole.
    """
    text, date_format = field.text, layout.options.date_format
    if date_format and any(part in date_format for part in ("%H", "%I", "%X", "%c")):
        return text
    is_iso = f"{text} like '____-__-__%'"
    return f"""case
        when not contains({text}, ':') then {text}
        when not regexp_matches({text}, {literal(dates.INSTANT)})
            then regexp_replace({text}, {literal(dates.TIME_OF_DAY)}, '')
        else coalesce(try_cast(if({is_iso}, {text}, null) as timestamptz)::date::varchar, {text}) end"""


def merged_texts(sources: Iterable[Mapping[str, Iterable[str]]]) -> dict[str, set[str]]:
    texts: dict[str, set[str]] = {}
    for source in sources:
        for key, counted in source.items():
            texts.setdefault(key, set()).update(counted)
    return texts


def date_hints(sources: Iterable[Mapping[str, Iterable[str]]], layout: Layout) -> Hints:
    """From each source's distinct texts in each field of dates.

    A field's order is the one that its own dates show, or failing that the one that the rows' dates do.
    """
    texts = merged_texts(sources)
    shown, hints = {key: list(dates.orders_shown(values)) for key, values in texts.items()}, {}
    for key, values in texts.items():
        orders = shown[key] or shown.get("date", [])
        order = orders[0] if len(orders) == 1 else None
        nearby = dates.Nearby(order, dates.counts_as_excel(values) or dates.counts_as_excel(texts.get("date", [])))
        hints[key] = DateHint(nearby, counts_quarters(layout.by_key[key], values, layout))
    return hints
