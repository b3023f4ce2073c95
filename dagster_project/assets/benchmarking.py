"""Benchmarks."""

from pandas import DataFrame

from analytics.benchmarking.levels import levels
from analytics.frames import Tables, combined, labelled
from dagster_project.assets.tables import result_tables
from warehouse.schema.results.benchmarking import TABLES
from warehouse.settings.root import Settings
from warehouse.settings.scales import agency_letters


@result_tables(*TABLES, subject="benchmarks")
def benchmarking(
    benchmarks: DataFrame, benchmark_candidates: DataFrame, benchmark_attributes: DataFrame, settings: Settings
) -> Tables:
    from analytics.benchmarking.study import Plan, compare

    parts, shared = [], (levels(agency_letters()), settings.methods.smallest_segment, settings.methods.confidence)
    for row in benchmarks.itertuples():
        own = settings.benchmarks[row.benchmark]
        plan = Plan(list(own.against), row.is_challenger, own.sample, own.exclude, *shared)
        candidates, attributes = (
            rows[rows.benchmark == row.benchmark] for rows in (benchmark_candidates, benchmark_attributes)
        )
        parts.append(labelled(compare(candidates, attributes, row.companies, plan), benchmark=row.benchmark))
    return combined(parts)
