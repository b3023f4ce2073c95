"""Finds the raters whom the settings name."""

from collections import defaultdict
from functools import cached_property

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse import database
from warehouse.errors import InputError, Problems, did_you_mean, quoted
from warehouse.schema import raw
from warehouse.settings.benchmark import CHALLENGER
from warehouse.settings.root import Settings


class Raters:
    def __init__(self, db: DuckDBPyConnection, settings: Settings) -> None:
        self.db, self.settings = db, settings

    @cached_property
    def by_portfolio(self) -> dict[str, list[str]]:
        raters = defaultdict(list)
        each = (f"select distinct portfolio, rater from raw.{table}" for table in ("rating_rows", "count_rows"))
        for portfolio, rater in self.db.execute(f"{' union '.join(each)} order by all").fetchall():
            raters[portfolio].append(rater)
        return raters

    def comparable(self, where: str, name: str, home: str | None = None) -> tuple[str, str]:
        """The portfolio and rater that a name stands for: in the home portfolio, else in any, or as portfolio/rater."""
        every = [(portfolio, rater) for portfolio, raters in self.by_portfolio.items() for rater in raters]
        every = [pair for pair in every if not self.settings.portfolios[pair[0]].is_counted]
        found = [pair for pair in every if name in (pair[1], "/".join(pair))]
        found = [pair for pair in found if pair[0] == home] or found
        if len(found) > 1:
            raise InputError(f'{where}: "{name}" could be {quoted(map("/".join, found))}. Write one of those.')
        if not found:
            known = sorted({rater for _, rater in every})
            advice = did_you_mean(name, known) or f" The files have {quoted(known)}."
            raise InputError(f'{where}: there is no rater "{name}".{advice}')
        if not (scale := self.settings.scale_of(found[0][0])).agency_notches:
            raise InputError(
                f'{where}: "{name}" rates on the scale "{scale.name}", which needs a mapping to the agency scale.\n'
                f'  Give every grade one in [scales.{scale.name}], as in to_agency = {{ "{scale.grades[0]}" = "AA" }}.'
            )
        return found[0]

    def require_readjusted(self) -> None:
        problems = []
        for name, own in self.settings.readjustments.items():
            known = self.by_portfolio[own.portfolio]
            if own.rater not in known and (own.rater or len(known) > 1):
                problems.append(f"readjustments.{name}: set rater to one of {quoted(known)}.")
        if problems:
            raise InputError(*problems)

    def store_benchmarks(self) -> None:
        problems, benchmarks, members = Problems(), [], []
        for name, own in self.settings.benchmarks.items():
            where, model = f"benchmarks.{name}", (own.portfolio, CHALLENGER)
            with problems.collect():
                model = model if own.model == CHALLENGER else self.comparable(where, own.model, own.portfolio)
            benchmarks.append((name, own.portfolio, *model, own.model == CHALLENGER, own.match, own.max_gap_days))
            for against, raters in own.against.items():
                with problems.collect():
                    found = {self.comparable(where, rater, own.portfolio) for rater in raters}
                    if model in found:
                        raise InputError(f'{where}: against.{against} lists the model itself, "{own.model}".')
                    members += [(name, against, *member) for member in sorted(found)]
        problems.raise_any()
        for table, rows in [(raw.BENCHMARK_SETTINGS, benchmarks), (raw.BENCHMARK_MEMBERS, members)]:
            database.append(self.db, table, pd.DataFrame(rows, columns=[column.name for column in table.columns]))
