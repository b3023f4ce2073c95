"""Reads one portfolio's files into the raw tables."""

from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.building.attributes import store_attributes
from warehouse.building.companies import Companies, columns_in, read_companies
from warehouse.building.counts import store_counts
from warehouse.building.limits import require_within_limits
from warehouse.building.segments import numeric_segments, segment_labels
from warehouse.database import literal
from warehouse.errors import Problems
from warehouse.intake.cells import LoadedFile
from warehouse.intake.judging import Accepted, Judge
from warehouse.intake.reading import Reading
from warehouse.settings.root import Settings


class PortfolioIntake:
    def __init__(self, db: DuckDBPyConnection, name: str, settings: Settings) -> None:
        self.db, self.name, self.scale, self.as_of = db, name, settings.scale_of(name), settings.as_of
        self.portfolio = Reading.of(settings.portfolios[name], settings.filters_of(name))
        self.is_benchmarked = any(benchmark.portfolio == name for benchmark in settings.benchmarks.values())

    def read(self, paths: dict[str, Path], company_files: Sequence[tuple[str, Path]], first_file_id: int) -> None:
        """A column that describes a company comes from the first company file that has it, else from the ratings."""
        db, problems, companies, own = self.db, Problems(), [], self.portfolio
        for at, (options, file) in enumerate(zip(own.company_files, company_files, strict=True)):
            columns = columns_in(db, file, company := own.of_companies(options))
            own = own.narrowed(own.described_by - columns)
            with problems.collect():
                file_id = first_file_id + len(paths) + at
                companies.append(read_companies(db, self.name, file, file_id, company.narrowed(columns), self.scale))
        with problems.collect():
            accepted = Judge(db, self.name, own, self.scale).accept(paths, first_file_id)
        problems.raise_any()
        if own.history == "counts":
            store_counts(db, self.name, accepted, own, self.scale)
        else:
            self._store_ratings(accepted, own, companies)
        for described in companies:
            described.require_overlap(db, self.name)
        for loaded in accepted:
            db.execute(f"drop table {loaded.table}")
        require_within_limits(db, self.name, self.portfolio, self.scale, self.as_of)

    def _store_ratings(self, accepted: Accepted, own: Reading, companies: list[Companies]) -> None:
        named = own.columns.named()

        def cell(role: str, meaning: str, otherwise: str = "null") -> str:
            return f"{role}_{meaning}" if role in named else otherwise

        numeric = numeric_segments(self.db, accepted, own)
        if self.is_benchmarked:
            store_attributes(self.db, self.name, accepted, own, numeric)
        labels = segment_labels(self.db, accepted, own, numeric)
        for described in (described for described in companies if described.segments):
            accepted = {file: described.joined_to(rows) for file, rows in accepted.items()}
            labels = {file: by_column | described.labels for file, by_column in labels.items()}
        self._store_segment_sets(accepted, labels)
        for file, rows in accepted.items():
            matches = [f"{label} = sets.label_{at}" for at, label in enumerate(labels[file].values())]
            self.db.execute(
                f"""insert into raw.rating_rows
                select {file.row_id}, {file.file_id}, source_row, {literal(self.name)},
                    {cell("rater", "text", literal(self.name))}, entity_text, date_day,
                    {"spelled" if own.actions else cell("rating", "text", "spread_text")},
                    {cell("until", "day")}, {cell("rating", "rank")},
                    {cell("rating", "is_default", "false")}, {cell("pd", "value")}, {cell("exposure", "value")},
                    {cell("score", "value", cell("spread", "value"))}, {cell("rating_before_override", "rank")},
                    {"sets.segment_set" if matches else 0}, {cell("rating", "exit_reason")}
                from {rows} {f"join segment_sets_wide as sets on {' and '.join(matches)}" if matches else ""}"""
            )

    def _store_segment_sets(self, accepted: Accepted, labels: dict[LoadedFile, dict[str, str]]) -> None:
        if not (columns := list(next(iter(labels.values())))):
            return
        names = ", ".join(f"label_{at}" for at in range(len(columns)))
        seen = (f"select distinct {', '.join(labels[file].values())} from {rows}" for file, rows in accepted.items())
        self.db.execute(
            f"""create or replace temp table segment_sets_wide as
            select (select count(*) from raw.segment_sets) + row_number() over (order by {names}) as segment_set,
                {names}
            from ({" union ".join(seen)}) as seen({names})"""
        )
        for at, column in enumerate(columns):
            self.db.execute(
                f"insert into raw.segment_sets select segment_set, ?, label_{at} from segment_sets_wide", [column]
            )
