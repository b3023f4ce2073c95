"""Findings."""

from pandas import DataFrame

from analytics.findings import lights, ratings, studies
from dagster_project.assets.tables import result_tables
from warehouse.schema.results.findings import FINDINGS
from warehouse.settings.root import Settings

RATER_TABLES = sorted({test.table for test in [*ratings.TESTS, ratings.BY_GRADE]})


@result_tables(FINDINGS, also=RATER_TABLES)
def findings(
    raters: DataFrame,
    cohorts: DataFrame,
    doubts: DataFrame,
    default_evidence: DataFrame,
    default_rates: DataFrame,
    cycle_verdicts: DataFrame,
    readjustments: DataFrame,
    benchmark_metrics: DataFrame,
    benchmarks: DataFrame,
    intake_summary: DataFrame,
    registered_defaults: DataFrame,
    missing_snapshots: DataFrame,
    missing_years: DataFrame,
    portfolios: DataFrame,
    settings: Settings,
    **rater_tables: DataFrame,
) -> DataFrame:
    results = [
        *ratings.results(rater_tables, raters, portfolios, settings.methods.smallest_cohort),
        *studies.cycle(cycle_verdicts),
        *studies.readjustment(readjustments),
        *studies.benchmarking(benchmark_metrics, benchmarks, settings.methods.smallest_cohort),
        *studies.data(intake_summary, missing_snapshots, portfolios),
        *studies.registers(registered_defaults),
        *studies.doubts(doubts),
        *studies.missing_defaults(default_evidence, cohorts),
        *studies.silence(missing_years, raters, portfolios),
        *studies.mass_exits(default_rates, settings.methods.smallest_cohort),
    ]
    return lights.findings(results, dict(settings.thresholds))
