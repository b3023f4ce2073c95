"""Tests over all years, and the further figures that validators ask for."""

from pandas import DataFrame

from analytics.frames import Tables, by_rater, combined, labelled, rows_of
from analytics.validation import overrides, study
from analytics.validation.homogeneity import homogeneity
from analytics.validation.paired import paired_tests
from analytics.yearly.from_tables import COUNTED, history_of
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import validation as tables
from warehouse.settings.root import Settings


@result_tables(
    tables.LONG_RUN_CALIBRATION,
    tables.OVERALL_LONG_RUN_CALIBRATION,
    tables.POOLED_ACCURACY,
    tables.HETEROGENEITY_TESTS,
    also=[*COUNTED, "portfolios", "grades"],
)
def tests_over_all_years(raters: DataFrame, settings: Settings, **counted: DataFrame) -> Tables:
    levels = settings.methods.asset_correlation, settings.methods.confidence, settings.methods.significance
    rows = rows_of(counted)
    return combined(
        labelled(study.over_all_years(history_of(rows(portfolio, rater)), *levels), portfolio=portfolio, rater=rater)
        for portfolio, rater in zip(raters.portfolio, raters.rater, strict=True)
    )


@result_tables(tables.HOMOGENEITY_TESTS, subject="segments")
def homogeneity_tests(segment_default_rates: DataFrame, settings: Settings) -> Tables:
    def one(portfolio: str, rates: DataFrame) -> Tables:
        own = settings.portfolios[portfolio]
        return {"homogeneity_tests": homogeneity(rates, own.is_sample, bool(own.columns.weight))}

    return by_rater(one, segment_default_rates.dropna(subset="default_rate"))


@result_tables(tables.PAIRED_AUC_TESTS, subject="rankings")
def paired_auc_tests(paired_aucs: DataFrame) -> DataFrame:
    return paired_tests(paired_aucs)


@result_tables(tables.OVERRIDE_ANALYSIS, subject="overrides")
def override_analysis(
    override_counts: DataFrame, calibration_tests: DataFrame, grades: DataFrame, default_evidence: DataFrame
) -> Tables:
    if override_counts.empty:
        return {}
    pds = overrides.grade_pds(calibration_tests, grades)
    return {"override_analysis": overrides.analysis(override_counts, pds, default_evidence)}
