"""Gathers a file that describes companies, dated or not."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.building.attributes import store_attributes
from warehouse.building.files import File
from warehouse.building.segments import MISSING, Segments
from warehouse.database import count_rows
from warehouse.errors import InputError, quoted
from warehouse.intake.layout import DESCRIPTIONS, Layout
from warehouse.sources.opening import open_source, reading
from warehouse.sources.tables import needed_columns
from warehouse.spelling import fold
from warehouse.templates import sql


@dataclass(frozen=True)
class Companies:
    """A company file's segments, in a temporary table with a row for each company and date."""

    source_file: str
    table: str
    segments: list[str]

    def joined_to(self, rows: str) -> str:
        """Rating rows with the segments that were known at their dates."""
        return f"""(select ratings.*, {self.table}.* exclude (entity_id, known_from) from {rows} as ratings
            asof left join {self.table} on entity_text = entity_id and date_day >= known_from)"""

    @property
    def labels(self) -> dict[str, str]:
        return {name: f"coalesce({self.table}_{index}, '{MISSING}')" for index, name in enumerate(self.segments)}

    def require_overlap(self, db: DuckDBPyConnection, portfolio: str) -> None:
        query = sql(__file__, "company_overlap", table=self.table, portfolio=portfolio)
        [(shared, theirs, ours)] = db.execute(query).fetchall()
        if not shared:
            raise InputError(f'{self.source_file} has no rated company: its ids are like "{theirs}", not "{ours}".')


def columns_in(db: DuckDBPyConnection, file: tuple[str, Path], layout: Layout) -> set[str]:
    """Which of the columns that describe a company are in this file."""
    name, path = file
    with reading(name):
        source = open_source(db, path, name, needed_columns(layout.columns, layout.options), layout.options)
    header = [*source.header, *layout.options.derived]
    if found := {field.column for field in layout.having(*DESCRIPTIONS) if fold(field.column) in map(fold, header)}:
        return found
    raise InputError(f"{name} has none of the portfolio's segments or ratios. It has {quoted(filter(None, header))}.")


def read_companies(db: DuckDBPyConnection, portfolio: str, file: File, coded: Collection[str]) -> Companies:
    """Stores the file's attributes, and returns its segments."""
    db.execute(f"update raw.rating_files set company_rows = {count_rows(db, file.rows)} where file_id = {file.file_id}")
    known_from = "date_day" if "date" in file.layout else "date '0001-01-01'"
    described = ", ".join(field.text for field in file.layout.having(*DESCRIPTIONS))
    conflicts = db.execute(
        f"""select entity_text, min(source_row), max(source_row) from {file.rows} group by entity_text, {known_from}
        having count(distinct [{described}]) > 1 order by 2 limit 1"""
    ).fetchall()
    for entity, first, last in conflicts:
        advice = "Remove one, or use keep" if "date" in file.layout else "If they are for different dates, set date"
        raise InputError(f'{file.name}, row {last}: "{entity}" differs from row {first}. {advice}.')
    segments = Segments(db, [file], coded)
    store_attributes(db, portfolio, [file], segments)
    [labels], table = segments.labels(), f"companies_{file.file_id}"
    columns = ", ".join(f"{label} as {table}_{index}" for index, label in enumerate(labels.values()))
    db.execute(
        f"""create temp table {table} as
        select distinct on (1, 2) entity_text as entity_id, {known_from} as known_from, {columns} from {file.rows}"""
    )
    return Companies(file.name, table, list(labels))
