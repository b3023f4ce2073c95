"""Supervisory tests."""

from pandas import DataFrame

from analytics.frames import RATER, Tables, by_rater, performing_grades
from analytics.supervisory import calibration, study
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
    default_rates: DataFrame, cohort_pds: DataFrame, grades: DataFrame, default_evidence: DataFrame, settings: Settings
) -> tuple[DataFrame, ...]:
    sums, correlation = (
        calibration.with_pds(default_rates, cohort_pds, grades, default_evidence),
        settings.methods.asset_correlation,
    )
    by_grade, overall = calibration.tests(sums, correlation), calibration.tests(calibration.overall(sums), correlation)
    long_run = calibration.long_run(by_grade, [*RATER, "grade", "grade_rank"]), calibration.long_run(overall, RATER)
    return by_grade, overall, *long_run


@result_tables(tables.AUC_TESTS, tables.CONCENTRATION_TESTS, tables.POPULATION_STABILITY)
def tests_against_initial(
    default_rates: DataFrame,
    cohort_pds: DataFrame,
    rating_accuracy: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> Tables:
    def one(portfolio: str, sums: DataFrame, accuracy: DataFrame) -> Tables:
        own = settings.portfolios[portfolio]
        return study.against_initial(sums, accuracy, own.initial_cohort, own.initial_auc, settings.methods.significance)

    return by_rater(one, calibration.with_pds(default_rates, cohort_pds, grades, default_evidence), rating_accuracy)


@result_tables(tables.MIGRATION_BANDWIDTH, tables.MATRIX_STABILITY_TESTS, tables.SUPERVISORY_MATRICES)
def supervisory_matrices(
    cohorts: DataFrame, transition_counts: DataFrame, exit_counts: DataFrame, grades: DataFrame
) -> Tables:
    def one(portfolio: str, dates: DataFrame, counts: DataFrame, exits: DataFrame) -> Tables:
        return study.of_matrices(counts, exits, dates, performing_grades(grades, portfolio))

    return by_rater(one, cohorts[cohorts.has_moves & cohorts.has_defaults], transition_counts, exit_counts)
