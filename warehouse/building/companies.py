"""Reads a file that describes companies, dated or not."""

from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.building.attributes import store_attributes
from warehouse.building.segments import MISSING, numeric_segments, segment_labels
from warehouse.database import count_rows
from warehouse.errors import InputError, quoted
from warehouse.intake.cells import wanted_columns
from warehouse.intake.judging import Judge
from warehouse.intake.reading import Reading
from warehouse.settings.scales import Scale
from warehouse.sources.opening import open_source, reading
from warehouse.spelling import fold


@dataclass(frozen=True)
class Companies:
    """A company file's segments, in a temporary table with a row for each company and date."""

    source_file: str
    table: str
    segments: list[str]

    def joined_to(self, rows: str) -> str:
        """Rating rows with the segments that were known at their dates."""
        return f"""(select ratings.*, {self.table}.* exclude (entity_id, known_from, source_row) from {rows} as ratings
            asof left join {self.table} on entity_text = entity_id and date_day >= known_from)"""

    @property
    def labels(self) -> dict[str, str]:
        return {column: f"coalesce({self.table}_{at}, '{MISSING}')" for at, column in enumerate(self.segments)}

    def require_overlap(self, db: DuckDBPyConnection, portfolio: str) -> None:
        rated = "from raw.rating_rows where portfolio = ?"
        [(shared, theirs, ours)] = db.execute(
            f"""select count(*) filter (entity_id in (select entity_id {rated})), min(entity_id),
                (select min(entity_id) {rated}) from {self.table}""",
            [portfolio, portfolio],
        ).fetchall()
        if not shared:
            raise InputError(f'{self.source_file} has no rated company: its ids are like "{theirs}", not "{ours}".')


def columns_in(db: DuckDBPyConnection, file: tuple[str, Path], company: Reading) -> set[str]:
    """Which of the columns that describe a company are in this file."""
    name, path = file
    with reading(name):
        header = open_source(db, path, name, list(wanted_columns(company).values()), company).header
    if found := {column for column in company.described_by if fold(column) in map(fold, header)}:
        return found
    raise InputError(f"{name} has none of the portfolio's segments or ratios. It has {quoted(filter(None, header))}.")


def read_companies(
    db: DuckDBPyConnection, name: str, file: tuple[str, Path], file_id: int, company: Reading, scale: Scale
) -> Companies:
    accepted = Judge(db, name, company, scale).accept(dict([file]), file_id)
    [(loaded, rows)] = accepted.items()
    db.execute(f"update raw.rating_files set company_rows = {count_rows(db, rows)} where file_id = {file_id}")
    known_from = "date_day" if company.columns.date else "date '0001-01-01'"
    described = [key for key in wanted_columns(company) if key.startswith(("segment", "ratio", "filter"))]
    conflict = db.execute(
        f"""select entity_text, min(source_row), max(source_row) from {rows} group by entity_text, {known_from}
        having count(distinct [{", ".join(described)}]) > 1 order by 2 limit 1"""
    ).fetchone()
    if conflict:
        advice = "Remove one, or use keep" if company.columns.date else "If they are for different dates, set date"
        raise InputError(f'{file[0]}, row {conflict[2]}: "{conflict[0]}" differs from row {conflict[1]}. {advice}.')
    numeric = numeric_segments(db, accepted, company)
    store_attributes(db, name, accepted, company, numeric)
    companies = Companies(file[0], f"companies_{file_id}", company.segments)
    labels = segment_labels(db, accepted, company, numeric)[loaded].values()
    db.execute(
        f"""create temp table {companies.table} as
        select distinct on (1, 2) entity_text as entity_id, {known_from} as known_from, source_row,
            {", ".join(f"{label} as {companies.table}_{at}" for at, label in enumerate(labels))} from {rows}"""
    )
    return companies
