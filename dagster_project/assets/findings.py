"""Findings and assessments."""

from pandas import DataFrame

from analytics.assessments import study
from analytics.assessments.from_tables import Counted, histories
from analytics.assessments.verdicts import Policy
from analytics.findings import chance, lights, ratings, studies
from analytics.frames import Tables
from dagster_project.assets.comments import with_comments
from dagster_project.assets.tables import result_tables
from warehouse.schema.results.findings import ASSESSMENT_TESTS, ASSESSMENTS, FINDINGS
from warehouse.settings.comment import Comment
from warehouse.settings.root import Settings
from warehouse.settings.thresholds import Thresholds

TESTED = sorted({*(test.table for test in [*ratings.TESTS, ratings.BY_GRADE]), *Counted.__annotations__})


@result_tables(FINDINGS, ASSESSMENTS, ASSESSMENT_TESTS, also=TESTED)
def findings(
    raters: DataFrame,
    cohorts: DataFrame,
    doubts: DataFrame,
    default_evidence: DataFrame,
    grades: DataFrame,
    rating_reviews: DataFrame,
    cycle_verdicts: DataFrame,
    readjustments: DataFrame,
    benchmark_metrics: DataFrame,
    benchmarks: DataFrame,
    intake_summary: DataFrame,
    register_summary: DataFrame,
    missing_snapshots: DataFrame,
    missing_years: DataFrame,
    portfolios: DataFrame,
    settings: Settings,
    thresholds: Thresholds,
    comments: list[Comment],
    **tested: DataFrame,
) -> Tables:
    """One step, since the assessment of the data rests on findings, and beyond_chance on the other assessments."""
    left_out = [name for name, own in settings.portfolios.items() if own.ecb_sample]
    results = [
        *ratings.results(tested, raters, portfolios, settings.methods.smallest_cohort),
        *studies.cycle(cycle_verdicts),
        *studies.readjustment(readjustments),
        *studies.benchmarking(benchmark_metrics, benchmarks, settings.methods.smallest_cohort),
        *studies.data(intake_summary, missing_snapshots, portfolios),
        *studies.registers(register_summary),
        *studies.doubts(doubts),
        *studies.missing_defaults(default_evidence, cohorts),
        *studies.silence(missing_years, raters, portfolios),
        *studies.mass_exits(tested["default_rates"], settings.methods.smallest_cohort),
        *studies.stale_ratings(tested["overall_calibration"], rating_reviews, left_out),
    ]
    found = lights.findings(results, dict(thresholds))
    counted = Counted(**{name: tested[name] for name in Counted.__annotations__})
    shapes = {name: "spreads" if own.implied_from else own.history for name, own in settings.portfolios.items()}
    assessed = study.of_raters(
        histories(counted, raters, portfolios, grades, default_evidence), shapes, _policy(settings, thresholds)
    )
    evidence = tested | assessed | {"benchmark_metrics": benchmark_metrics}
    return assessed | with_comments(
        study.with_data_findings(assessed["assessments"], found, missing_snapshots),
        found.assign(beyond_chance=chance.beyond_chance(found, evidence, settings.methods.significance)),
        comments,
    )


def _policy(settings: Settings, thresholds: Thresholds) -> Policy:
    methods = settings.methods
    return Policy(methods.asset_correlation, methods.confidence, methods.smallest_cohort, thresholds.accuracy_ratio)
