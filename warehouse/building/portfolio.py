"""Gathers one portfolio's files into the raw tables."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from warehouse import progress
from warehouse.building.attributes import store_attributes
from warehouse.building.companies import Companies, columns_in, read_companies
from warehouse.building.counts import store_counts
from warehouse.building.files import File, read_files, sources_in
from warehouse.building.limits import require_within_limits
from warehouse.building.registers import store_registers
from warehouse.building.segments import Segments, with_segment_sets
from warehouse.building.shelf import Shelf
from warehouse.errors import Problems
from warehouse.intake.layout import DESCRIPTIONS, Layout
from warehouse.settings.root import Settings
from warehouse.templates import sql

FILES_AT_ONCE = 100


def gather_portfolio(db: DuckDBPyConnection, name: str, file_ids: Iterator[int], shelf: Shelf) -> None:
    """A column that describes a company comes from the first company file that has it, else from the ratings."""
    inputs, settings, problems, companies = shelf.inputs, shelf.inputs.settings, Problems(), []
    portfolio, layout = settings.portfolios[name], Layout.of_ratings(settings, name)
    rating_file_ids = [next(file_ids) for _ in sources_in(inputs.rating_files[name], layout)]
    for options, file in zip(portfolio.company_files, inputs.company_files[name], strict=True):
        company = layout.of_companies(options)
        columns = columns_in(db, file, company)
        layout = layout.described_by({field.column for field in layout.having(*DESCRIPTIONS)} - columns)
        with problems.collect():
            [typed] = read_files(db, name, dict([file]), company.described_by(columns), file_ids, shelf)
            companies.append(read_companies(db, name, typed, portfolio.coded_segments))
    with problems.collect():
        files = read_files(db, name, inputs.rating_files[name], layout, iter(rating_file_ids), shelf)
    with problems.collect():
        store_registers(db, name, layout, file_ids, shelf)
    problems.raise_any()
    if portfolio.is_counted:
        store_counts(db, name, files, portfolio)
    else:
        _store_ratings(db, name, files, companies, settings)
    for described in companies:
        described.require_overlap(db, name)
    require_within_limits(db, name, portfolio, layout.scale, settings.as_of)


def _store_ratings(
    db: DuckDBPyConnection, name: str, files: list[File], companies: list[Companies], settings: Settings
) -> None:
    segments = Segments(db, files, settings.portfolios[name].coded_segments)
    if any(benchmark.portfolio == name for benchmark in settings.benchmarks.values()):
        store_attributes(db, name, files, segments)
    rows, labels = [file.rows for file in files], segments.labels()
    for described in (described for described in companies if described.segments):
        rows = list(map(described.joined_to, rows))
        labels = [by_column | described.labels for by_column in labels]
    sources = list(zip(files, with_segment_sets(db, name, rows, labels), strict=True))
    # Many files in any order keep every core busy, and row_id remembers the order.
    db.execute("set preserve_insertion_order = false")
    for start in range(0, len(sources), FILES_AT_ONCE):
        progress.report(f"{start:,} of {len(sources):,} files stored")
        some = sources[start : start + FILES_AT_ONCE]
        db.execute(sql(__file__, "store_ratings", portfolio=name, layout=files[0].layout, sources=some))
    db.execute("set preserve_insertion_order = true")
