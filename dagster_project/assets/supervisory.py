"""Supervisory tests."""

from functools import partial

from pandas import DataFrame

from analytics.accuracy import cohorts as discrimination
from analytics.frames import RATER, Tables, by_rater, performing_grades
from analytics.supervisory import calibration, sample, study
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import supervisory as tables
from warehouse.settings.root import Settings


@result_tables(
    tables.CALIBRATION_TESTS,
    tables.OVERALL_CALIBRATION,
    tables.LONG_RUN_DEFAULT_RATES,
    tables.OVERALL_LONG_RUN_DEFAULT_RATES,
)
def calibration_tests(
    default_rates: DataFrame,
    stale_counts: DataFrame,
    cohort_pds: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> tuple[DataFrame, ...]:
    sums = calibration.with_pds(sample.rates_without(default_rates, stale_counts), cohort_pds, grades, default_evidence)
    correlation = settings.methods.asset_correlation
    by_grade, overall = calibration.tests(sums, correlation), calibration.tests(calibration.overall(sums), correlation)
    samples = [name for name, own in settings.portfolios.items() if own.is_sample]
    long_run = partial(
        calibration.long_run, samples=samples, confidence=settings.methods.confidence, correlation=correlation
    )
    return by_grade, overall, long_run(by_grade, [*RATER, "grade", "grade_rank"]), long_run(overall, RATER)


@result_tables(tables.SEGMENT_CALIBRATION, subject="segments")
def segment_calibration(
    segment_cohort_pds: DataFrame, grades: DataFrame, default_evidence: DataFrame, settings: Settings
) -> DataFrame:
    return calibration.by_segment(segment_cohort_pds, grades, default_evidence, settings.methods.asset_correlation)


@result_tables(tables.AUC_TESTS, tables.CONCENTRATION_TESTS, tables.POPULATION_STABILITY)
def tests_against_initial(
    default_rates: DataFrame,
    stale_counts: DataFrame,
    cohort_pds: DataFrame,
    score_accuracy: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> Tables:
    def one(portfolio: str, sums: DataFrame, accuracy: DataFrame) -> Tables:
        own = settings.portfolios[portfolio]
        return study.against_initial(sums, accuracy, own.initial_cohort, own.initial_auc, settings.methods.significance)

    if (rates := sample.rates_without(default_rates, stale_counts)).empty:
        return {}
    accuracy = discrimination.accuracy(rates, settings.methods.confidence, score_accuracy)
    return by_rater(one, calibration.with_pds(rates, cohort_pds, grades, default_evidence), accuracy)


@result_tables(tables.MIGRATION_BANDWIDTH, tables.MATRIX_STABILITY_TESTS, tables.SUPERVISORY_MATRICES)
def supervisory_matrices(
    cohorts: DataFrame, transition_counts: DataFrame, exit_counts: DataFrame, stale_counts: DataFrame, grades: DataFrame
) -> Tables:
    def one(portfolio: str, dates: DataFrame, counts: DataFrame, exits: DataFrame, stale: DataFrame) -> Tables:
        return study.of_matrices(counts, exits, stale, dates, performing_grades(grades, portfolio))

    return by_rater(
        one, cohorts[cohorts.has_moves & cohorts.has_defaults], transition_counts, exit_counts, stale_counts
    )
