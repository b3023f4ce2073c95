"""Gathers one portfolio's files into the raw tables."""

from collections.abc import Iterator

from duckdb import DuckDBPyConnection

from warehouse.building.attributes import store_attributes
from warehouse.building.companies import Companies, columns_in, read_companies
from warehouse.building.counts import store_counts
from warehouse.building.files import File, read_files, release, sources_in
from warehouse.building.inputs import Inputs
from warehouse.building.limits import require_within_limits
from warehouse.building.registers import store_registers
from warehouse.building.segments import Segments, with_segment_sets
from warehouse.errors import Problems
from warehouse.intake.layout import DESCRIPTIONS, Layout
from warehouse.settings.root import Settings
from warehouse.templates import sql


def gather_portfolio(db: DuckDBPyConnection, name: str, inputs: Inputs, file_ids: Iterator[int]) -> None:
    """A column that describes a company comes from the first company file that has it, else from the ratings."""
    settings, problems, companies = inputs.settings, Problems(), []
    portfolio, layout = settings.portfolios[name], Layout.of_ratings(settings, name)
    rating_file_ids = [next(file_ids) for _ in sources_in(inputs.rating_files[name], layout)]
    for options, file in zip(portfolio.company_files, inputs.company_files[name], strict=True):
        company = layout.of_companies(options)
        columns = columns_in(db, file, company)
        layout = layout.described_by({field.column for field in layout.having(*DESCRIPTIONS)} - columns)
        with problems.collect():
            [typed] = read_files(db, name, dict([file]), company.described_by(columns), file_ids)
            companies.append(read_companies(db, name, typed, portfolio.coded_segments))
    with problems.collect():
        files = read_files(db, name, inputs.rating_files[name], layout, iter(rating_file_ids))
    with problems.collect():
        store_registers(db, name, inputs, layout, file_ids)
    problems.raise_any()
    if portfolio.is_counted:
        store_counts(db, name, files, portfolio)
    else:
        _store_ratings(db, name, files, companies, settings)
    for described in companies:
        described.require_overlap(db, name)
    release(db, files)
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
    for file, segmented in zip(files, with_segment_sets(db, rows, labels), strict=True):
        db.execute(sql(__file__, "store_ratings", portfolio=name, file=file, layout=file.layout, rows=segmented))
