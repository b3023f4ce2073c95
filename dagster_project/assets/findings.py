"""Findings and assessments."""

from pandas import DataFrame

from analytics.assessments import study
from analytics.assessments.checks import Context
from analytics.assessments.history import History
from analytics.assessments.verdicts import Policy
from analytics.diagnosis.raters import Rater
from analytics.diagnosis.study import context_of
from analytics.findings import chance, lights, ratings, studies
from analytics.frames import Tables, rows_by_rater
from dagster_project.assets.comments import with_comments
from dagster_project.assets.diagnosis import OF_RATERS, raters_in
from dagster_project.assets.tables import result_tables
from warehouse.schema.results.findings import ASSESSMENT_TESTS, ASSESSMENTS, FINDINGS
from warehouse.settings.comment import Comment
from warehouse.settings.root import Settings
from warehouse.settings.thresholds import Thresholds

TESTED = sorted({*(test.table for test in [*ratings.TESTS, ratings.BY_GRADE]), *OF_RATERS})


@result_tables(FINDINGS, ASSESSMENTS, ASSESSMENT_TESTS, also=TESTED)
def findings(
    cohorts: DataFrame,
    doubts: DataFrame,
    rating_reviews: DataFrame,
    cycle_verdicts: DataFrame,
    readjustments: DataFrame,
    benchmark_metrics: DataFrame,
    benchmarks: DataFrame,
    intake_summary: DataFrame,
    register_summary: DataFrame,
    missing_snapshots: DataFrame,
    missing_years: DataFrame,
    int_vintage_counts: DataFrame,
    weak_spots: DataFrame,
    risk_driver_monitoring: DataFrame,
    capital_at_stake: DataFrame,
    business_cycle: DataFrame,
    settings: Settings,
    thresholds: Thresholds,
    comments: list[Comment],
    **tested: DataFrame,
) -> Tables:
    """One step, since the assessment of the data rests on findings, and beyond_chance on the other assessments."""
    raters, portfolios, default_evidence = tested["raters"], tested["portfolios"], tested["default_evidence"]
    left_out = [name for name, own in settings.portfolios.items() if own.ecb_sample]
    results = [
        *ratings.results(tested, raters, portfolios, settings.methods.smallest_cohort),
        *studies.cycle(cycle_verdicts),
        *studies.readjustment(readjustments),
        *studies.benchmarking(benchmark_metrics, benchmarks, settings.methods.smallest_cohort),
        *studies.data(intake_summary, missing_snapshots, portfolios),
        *studies.registers(register_summary),
        *studies.faulty_loans(int_vintage_counts),
        *studies.doubts(doubts),
        *studies.missing_defaults(default_evidence, cohorts),
        *studies.unscored_defaults(tested["rating_accuracy"], tested["overall_calibration"]),
        *studies.silence(missing_years, raters, portfolios),
        *studies.mass_exits(tested["default_rates"], settings.methods.smallest_cohort),
        *studies.stale_ratings(tested["overall_calibration"], rating_reviews, left_out),
    ]
    found = lights.findings(results, dict(thresholds))
    shapes = {name: "spreads" if own.implied_from else own.history for name, own in settings.portfolios.items()}
    spots, monitoring, stakes = map(rows_by_rater, (weak_spots, risk_driver_monitoring, capital_at_stake))

    def with_context(rater: Rater) -> tuple[str, str, History, Context]:
        key, economy = (rater.portfolio, rater.name), settings.portfolios[rater.portfolio].economy
        gaps = business_cycle[business_cycle.economy == economy].set_index("year").gdp_gap.to_dict()
        return *key, rater.history, context_of(rater, spots(*key), monitoring(*key), stakes(*key), gaps)

    assessed = study.of_raters(map(with_context, raters_in(tested, settings)), shapes, _policy(settings, thresholds))
    evidence = tested | assessed | {"benchmark_metrics": benchmark_metrics}
    judged = {
        "assessments": study.with_data_findings(assessed["assessments"], found, missing_snapshots),
        "findings": found.assign(beyond_chance=chance.beyond_chance(found, evidence, settings.methods.significance)),
    }
    return assessed | with_comments(judged, comments)


def _policy(settings: Settings, thresholds: Thresholds) -> Policy:
    methods = settings.methods
    return Policy(methods.asset_correlation, methods.confidence, methods.smallest_cohort, thresholds.accuracy_ratio)
