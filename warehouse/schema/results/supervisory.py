"""The tests of the ECB's validation reporting, and their usual companions."""

from collections.abc import Sequence

from warehouse.schema.results.migration import COHORT_SIZE, DEFAULT_RATE, EFFECTIVE_OBLIGORS, YEAR_INTERVAL
from warehouse.schema.table import NOTE, Column, Table, flag, measure, shared, text, unrounded, whole

COHORT = shared("cohort_date")
INITIAL_COHORT = Column("initial_cohort", "date", "The cohort that later ones are compared with.")
CALIBRATION = [
    *COHORT_SIZE,
    DEFAULT_RATE,
    whole("tested_obligors", "Obligors who have a PD, from their row or the master scale. The tests are on these."),
    whole("tested_defaults", "Those of them who default."),
    measure("pd", "Their mean PD."),
    measure("jeffreys_p_value", "Small if the PD is too low for these defaults."),
    measure("binomial_p_value", "The chance of so many defaults or more, if obligors are independent."),
    measure("correlated_p_value", "That chance under one factor with asset_correlation."),
    measure("brier_score", "Mean squared difference between an obligor's PD and its outcome, 0 or 1."),
    NOTE,
    whole(
        "stale_obligors", "Obligors whose rating is over twelve months old. With ecb_sample, no other column has them."
    ),
    *unrounded("obligors", "defaults", "tested_obligors", "tested_defaults"),
    measure(
        "tested_weight_squares", "In a weighted sample, the sum of the tested rows' squared weights. Otherwise NULL."
    ),
    measure("tested_default_weight_squares", "The defaulters' part of tested_weight_squares."),
    EFFECTIVE_OBLIGORS,
]
LONG_RUN = [
    whole("cohorts", "One-year cohorts with obligors."),
    Column("first_cohort", "date", "The first of them."),
    Column("last_cohort", "date", "The last of them."),
    measure("long_run_default_rate", "Plain mean of their default rates."),
    measure("lowest_default_rate", "The lowest of those."),
    measure("highest_default_rate", "The highest."),
    measure("mean_pd", "Plain mean of their PDs. NULL unless each cohort has one."),
    NOTE,
    *YEAR_INTERVAL,
]


def _table(name: str, description: str, key: Sequence[Column], *figures: Column) -> Table:
    return Table(name, "supervisory", description, [*shared("portfolio", "rater"), *key], figures)


CALIBRATION_TESTS = _table(
    "calibration_tests",
    "Each grade's PD against the defaults of each one-year regulatory cohort.",
    shared("cohort_date", "grade"),
    *shared("grade_rank"),
    *CALIBRATION,
)
OVERALL_CALIBRATION = _table(
    "overall_calibration",
    "calibration_tests over all grades together.",
    COHORT,
    *CALIBRATION,
    measure("hosmer_lemeshow", "The sum over the grades of (defaults - expected) squared, over its binomial variance."),
    measure("hosmer_lemeshow_p_value", "With a degree of freedom for each grade whose PD lies between 0 and 1."),
    measure("spiegelhalter_z", "The Brier score less its mean under right PDs, in standard deviations."),
    measure("spiegelhalter_p_value", "Two-sided. Like the one above, it takes obligors to be independent."),
)
SEGMENT_CALIBRATION = _table(
    "segment_calibration",
    "overall_calibration for each segment. With ecb_sample, it has only that sample.",
    shared("segment_type", "segment", "cohort_date"),
    *(column for column in CALIBRATION if column.name not in ("brier_score", "stale_obligors")),
)
LONG_RUN_DEFAULT_RATES = _table(
    "long_run_default_rates",
    "Each grade's long-run average default rate.",
    shared("grade"),
    *shared("grade_rank"),
    *LONG_RUN,
)
OVERALL_LONG_RUN_DEFAULT_RATES = _table(
    "overall_long_run_default_rates", "The long-run average default rate over all grades together.", [], *LONG_RUN
)
AUC_TESTS = _table(
    "auc_tests",
    "Each one-year cohort's AUC against the initial one.",
    COHORT,
    measure("auc", "As in rating_accuracy."),
    measure("auc_se", "As in rating_accuracy."),
    INITIAL_COHORT,
    measure("initial_auc", "The initial cohort's AUC, or the initial_auc of the settings."),
    measure("statistic", "initial_auc less auc, over auc_se."),
    measure("p_value", "Small if the AUC has fallen."),
    NOTE,
)
MIGRATION_BANDWIDTH = _table(
    "migration_bandwidth",
    "The matrix weighted bandwidth of each one-year regulatory cohort, over its performing grades.",
    COHORT,
    whole("downgrades", "Obligors who ended in a worse performing grade."),
    whole("upgrades", "Obligors who ended in a better one."),
    measure("upper_mwb", "Notches that the downgrades moved, over the farthest that their grades allow."),
    measure("lower_mwb", "The same for the upgrades."),
    NOTE,
)
MATRIX_STABILITY_TESTS = _table(
    "matrix_stability_tests",
    "Whether each cell of a one-year matrix is smaller than its neighbour on the diagonal's side.",
    [*COHORT, *shared("from_grade"), text("to_grade", "A performing grade other than from_grade.")],
    whole("row_obligors", "Obligors who started in from_grade, with those who default or leave."),
    measure("probability", "The cell's share of them."),
    measure("neighbour_probability", "The neighbour's share."),
    measure("statistic", "The z statistic of their difference."),
    measure("p_value", "Small if the cell exceeds its neighbour."),
    NOTE,
)
CONCENTRATION_TESTS = _table(
    "concentration_tests",
    "How each one-year cohort is spread over the performing grades, beside the initial cohort.",
    COHORT,
    COHORT_SIZE[0],
    measure("cv", "Coefficient of variation of the grades' shares."),
    measure("herfindahl", "0 if all grades hold as many obligors, and 1 if one holds them all."),
    measure("exposure_herfindahl", "The same by exposure."),
    INITIAL_COHORT,
    measure("initial_cv", "That cohort's cv."),
    measure("p_value", "Small if the concentration has grown."),
    flag("can_reject", "Whether any distribution at all would give a p_value under the significance level."),
    NOTE,
)
POPULATION_STABILITY = _table(
    "population_stability",
    "Each one-year cohort's distribution against the initial cohort's.",
    COHORT,
    INITIAL_COHORT,
    whole("grades", "Grades that either of the two cohorts fills."),
    measure("psi", "The population stability index."),
    NOTE,
)
SUPERVISORY_MATRICES = _table(
    "supervisory_matrices",
    "Each regulatory cohort as the ECB's K by K+3 matrix, and as the 1, 3 and 10-year matrices of Form NRSRO.",
    [
        text("form", "ecb or nrsro."),
        *shared("cohort_date", "horizon_months", "from_grade"),
        text("to_state", "A grade or DEFAULT; for ecb OTHER_MODEL or TERMINATED; for nrsro PAID_OFF or WITHDRAWN."),
    ],
    whole("obligors", "Obligors who ended there."),
    whole("row_obligors", "Obligors who started in from_grade."),
    measure("probability", "obligors over row_obligors."),
    whole("unstated_exits", "Those of the obligors who left without a stated reason."),
    NOTE,
)
