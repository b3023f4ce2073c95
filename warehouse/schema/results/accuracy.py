"""How well ratings rank the risk of default."""

from warehouse.schema.results.migration import COHORT_SIZE, DEFAULT_RATE, EFFECTIVE_OBLIGORS
from warehouse.schema.table import NOTE, Column, Table, shared, unrounded

ACCURACY_FIGURES = [
    *COHORT_SIZE,
    DEFAULT_RATE,
    Column("accuracy_ratio", "double", "2 auc - 1, also known as the Gini coefficient."),
    Column("ci_low", "double", "Lower end of the accuracy ratio's normal interval, at least -1."),
    Column("ci_high", "double", "Upper end of that interval, at most 1."),
    Column("auc", "double", "Chance that a defaulter was rated worse than a survivor, plus half the ties."),
    Column("auc_se", "double", "DeLong's standard error of auc."),
    Column(
        "ranked_obligors", "bigint", "The obligors that these figures rest on: those with a grade, a PD or a score."
    ),
    Column("ranked_defaults", "bigint", "Their defaults."),
    NOTE,
    *unrounded("obligors", "defaults", "ranked_obligors", "ranked_defaults"),
    EFFECTIVE_OBLIGORS,
    *shared("effective_defaults", "effective_survivors"),
]

RATING_ACCURACY = Table(
    "rating_accuracy",
    "accuracy",
    "The power of each regulatory cohort's grades to pick out its defaulters. "
    "In a book without grades, that of its PDs or else its scores.",
    shared("portfolio", "rater", "cohort_date", "horizon_months"),
    ACCURACY_FIGURES,
)
SEGMENT_ACCURACY = Table(
    "segment_accuracy",
    "accuracy",
    "rating_accuracy for each segment that has obligors in the cohort.",
    shared("portfolio", "rater", "segment_type", "segment", "cohort_date", "horizon_months"),
    ACCURACY_FIGURES,
)
CAP_CURVES = Table(
    "cap_curves",
    "accuracy",
    "Cumulative accuracy profiles. A curve starts at (0, 0) and runs from the worst grade to the best.",
    shared("portfolio", "rater", "cohort_date", "horizon_months", "grade"),
    [
        *shared("grade_rank"),
        Column("obligor_share", "double", "Share of the cohort in this grade or a worse one."),
        Column("default_share", "double", "Share of its defaulters in this grade or a worse one."),
        NOTE,
    ],
)
