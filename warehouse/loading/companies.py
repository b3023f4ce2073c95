"""Gathers a file that describes companies, dated or not."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError, quoted
from warehouse.intake.layout import DESCRIPTIONS, Layout
from warehouse.loading.attributes import store_attributes
from warehouse.loading.drivers import Cell, cells_of
from warehouse.loading.files import File
from warehouse.loading.loader import Loader
from warehouse.loading.segments import MISSING, Segments
from warehouse.schema import raw
from warehouse.sources.opening import open_source, reading
from warehouse.sources.tables import needed_columns
from warehouse.spelling import fold


@dataclass(frozen=True)
class Companies:
    """A company file's segments and drivers, in a temporary table with a row for each company and date."""

    source_file: str
    table: str
    segments: list[str]
    drivers: dict[str, Cell]
    """The columns that hold each."""

    def joined_to(self, loader: Loader, rows: str) -> str:
        """Rating rows with the segments and drivers that were known at their dates."""
        labels = (f"{self.table}_{index}" for index in range(len(self.segments)))
        columns = ", ".join([*labels, *(part for cell in self.drivers.values() for part in cell)])
        # DuckDB finds the latest row faster by itself, and not every engine has such a join.
        how, until = (
            ("asof", "") if loader.has_asof_join else ("", "and (date_day < known_until or known_until is null)")
        )
        return f"""(select ratings.*, {columns} from {rows} as ratings
            {how} left join {self.table} on entity_text = company and date_day >= known_from {until})"""

    @property
    def labels(self) -> dict[str, str]:
        return {name: f"coalesce({self.table}_{index}, '{MISSING}')" for index, name in enumerate(self.segments)}

    def require_overlap(self, loader: Loader, portfolio: str) -> None:
        rated = loader.rows_of(raw.RATING_ROWS, portfolio)
        if not loader.fetch(f"select 1 from {self.table} where company in (select entity_id from {rated}) limit 1"):
            [(theirs,)] = loader.fetch(f"select min(company) from {self.table}")
            [(ours,)] = loader.fetch(f"select min(entity_id) from {rated}")
            raise InputError(f'{self.source_file} has no rated company: its ids are like "{theirs}", not "{ours}".')


def columns_in(name: str, layout: Layout, db: DuckDBPyConnection, path: Path) -> set[str]:
    """Which of the columns that describe a company are in this file."""
    with reading(name):
        source = open_source(db, path, name, needed_columns(layout.columns, layout.options), layout.options)
    header = [*source.header, *layout.options.derived]
    if found := {field.column for field in layout.having(*DESCRIPTIONS) if fold(field.column) in map(fold, header)}:
        return found
    held = quoted(filter(None, header))
    raise InputError(f"{name} has none of the portfolio's segments or ratios, nor a risk driver. It has {held}.")


def read_companies(loader: Loader, portfolio: str, file: File, coded: Collection[str]) -> Companies:
    """Stores the file's attributes, and returns its segments."""
    [(file_id, name, account, *_)] = file.sources
    loader.db.execute(f"update raw.rating_files set company_rows = {account.accepted_rows} where file_id = {file_id}")
    known_from = "date_day" if "date" in file.layout else "date '0001-01-01'"
    described = [field.text for field in file.layout.having(*DESCRIPTIONS)]
    query = loader.sql("company_conflict", rows=file.rows, known_from=known_from, described=described)
    for entity, first, last in loader.fetch(query):
        advice = "Remove one, or use keep" if "date" in file.layout else "If they are for different dates, set date"
        raise InputError(f'{name}, row {last}: "{entity}" differs from row {first}. {advice}.')
    segments = Segments(loader, file, coded)
    store_attributes(loader, portfolio, segments)
    labels, table = segments.labels(), f"companies_{file_id}"
    columns = [f"{label} as {table}_{index}" for index, label in enumerate(labels.values())]
    drivers = {}
    for at, (driver, cell) in enumerate(cells_of(file.layout).items()):
        drivers[driver] = Cell(f"{table}_number_{at}", f"{table}_text_{at}")
        columns += [f"{value} as {alias}" for value, alias in zip(cell, drivers[driver], strict=True)]
    columns += ["entity_text as company", f"{known_from} as known_from"]
    loader.hold(
        table,
        f"""select *, lead(known_from) over (partition by company order by known_from) as known_until
        from (select distinct {", ".join(columns)} from {segments.rows})""",
    )
    return Companies(name, table, list(labels), drivers)
