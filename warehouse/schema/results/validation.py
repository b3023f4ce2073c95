"""Tests over all years, and the further figures that validators ask for."""

from collections.abc import Sequence

from warehouse.schema.results.migration import YEAR_INTERVAL
from warehouse.schema.table import NOTE, Column, Table, dbt_tables, measure, shared, text, whole

YEARS = whole("years", "Years with obligors. Their cohorts are chosen so that no default counts twice.")
SUMS = [whole("obligors", "Obligors, summed over the years."), whole("defaults", "Their defaults.")]
CALIBRATION = [
    YEARS,
    whole("obligors", "Obligors with a PD, summed over the years."),
    SUMS[1],
    measure("expected_defaults", "The sum of their PDs."),
    whole("years_above", "Years with more defaults than expected."),
    measure("too_low_p_value", "Small if the PDs are too low, beyond the swing between years."),
    measure("too_high_p_value", "Small if they are too high."),
]


def _table(name: str, description: str, key: Sequence[Column], *figures: Column) -> Table:
    return Table(name, "validation", description, [*shared("portfolio", "rater"), *key], [*figures, NOTE])


LONG_RUN_CALIBRATION = _table(
    "long_run_calibration",
    "Each grade's PDs against the defaults of all years, in both directions.",
    shared("grade"),
    *shared("grade_rank"),
    *CALIBRATION,
    measure(
        "excess_p_value", "Small if the grade has more defaults than both its PD and the whole book's years explain."
    ),
)
OVERALL_LONG_RUN_CALIBRATION = _table(
    "overall_long_run_calibration", "long_run_calibration over all grades together.", [], *CALIBRATION
)
POOLED_ACCURACY = _table(
    "pooled_accuracy",
    "The accuracy ratio over all years, at twelve months or else at the shortest horizon.",
    [],
    *shared("horizon_months"),
    YEARS,
    *SUMS,
    measure("accuracy_ratio", "Of the summed counts. Without grades, the cohorts' mean, weighted by their defaults."),
    *YEAR_INTERVAL,
)
HETEROGENEITY_TESTS = _table(
    "heterogeneity_tests",
    "Fisher's exact test of each grade against the next worse one that has obligors, on the sums of all years.",
    shared("grade"),
    *shared("grade_rank", "horizon_months"),
    *SUMS,
    measure("default_rate", "defaults over obligors."),
    text("worse_grade", "The neighbour."),
    whole("worse_obligors", "Its obligors."),
    whole("worse_defaults", "Their defaults."),
    measure("worse_default_rate", "Its default rate."),
    measure("p_value", "Small if the worse grade defaults more often, as it should."),
    measure("inversion_p_value", "Small if it defaults less often."),
    text("verdict", "separated, inverted or undecided, at the significance level."),
)
HOMOGENEITY_TESTS = _table(
    "homogeneity_tests",
    "Mantel and Haenszel's test of each segment against the rest of its grade, with a stratum for each year.",
    shared("grade", "segment_type", "segment"),
    *shared("grade_rank", "horizon_months"),
    *SUMS,
    measure("expected_defaults", "Its share of the grade's defaults, year by year."),
    whole("other_obligors", "The rest of the grade, in the years in which the segment has obligors."),
    whole("other_defaults", "Their defaults."),
    measure("p_value", "Two-sided, with the correction for continuity."),
    measure("adjusted_p_value", "After Holm's correction over all the rater's rows."),
)
PAIRED_AUC_TESTS = _table(
    "paired_auc_tests",
    "DeLong's test of two rankings of the same obligors.",
    dbt_tables()["paired_aucs"].key[2:],
    *dbt_tables()["paired_aucs"].figures,
    measure("statistic", "auc less other_auc, over difference_se."),
    measure("p_value", "Two-sided."),
)
OVERRIDE_ANALYSIS = _table(
    "override_analysis",
    "The overrides in each one-year cohort, with their defaults against those that each of the two grades expects.",
    [*shared("cohort_date"), text("direction", "up to a better grade, down, none, or all for up and down together.")],
    whole("obligors", "Obligors in this group."),
    measure("share", "Their share of those who have a grade before override."),
    measure("mean_notches", "The grades by which they were moved, on average."),
    whole("defaults", "Those who default within the year."),
    measure("expected_defaults", "By the PDs of their final grades."),
    measure("expected_before_override", "By the PDs of the model's own grades."),
)
