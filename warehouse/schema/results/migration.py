"""Distributions, transition matrices and default rates."""

from warehouse.schema.table import NOTE, Column, Table, shared, unrounded

INTERVAL = [
    Column("ci_low", "double", "Lower end of the Jeffreys interval."),
    Column("ci_high", "double", "Upper end of the Jeffreys interval."),
]
YEAR_INTERVAL = [
    Column("year_ci_low", "double", "Lower end of the interval that allows for the swing between years."),
    Column("year_ci_high", "double", "Its upper end. With few years or events, it rests on an assumed swing."),
]
CYCLE_PHASE = Column(
    "cycle_phase", "string", "The cohorts pooled: all, or the twelve-month ones ending in a peak or trough."
)
MATRIX_FIGURES = [
    Column("obligors", "bigint", "Obligors who made this transition, summed over cohorts."),
    Column("row_obligors", "bigint", "Obligors who started in from_grade, summed over cohorts."),
    Column("probability", "double", "obligors over row_obligors."),
    *INTERVAL,
    Column("mean_probability", "double", "Plain mean of the cohorts' own probabilities."),
    Column("sd_probability", "double", "Their sample standard deviation."),
    Column("cohorts", "integer", "Cohorts in which from_grade has obligors."),
    NOTE,
    Column("exposure", "double", "The obligors' exposure at their cohort dates. NULL for a rater without exposures."),
    Column("row_exposure", "double", "The exposure that started in from_grade, summed over cohorts."),
    Column("exposure_probability", "double", "exposure over row_exposure. Between arrears buckets, the roll rate."),
]
COHORT_SIZE = [
    Column("obligors", "bigint", "Obligors performing at the cohort date."),
    Column("defaults", "bigint", "Those with a default within the horizon, cured or not."),
]
DEFAULT_RATE = Column("default_rate", "double", "defaults over obligors.")
EFFECTIVE_OBLIGORS = Column(
    "effective_obligors", "double", "In a weighted sample, the number that tests and intervals use. Otherwise NULL."
)
DEFAULT_FIGURES = [
    *shared("grade_rank"),
    *COHORT_SIZE,
    Column("exits", "bigint", "Those who did not default and are unrated at the end. NULL if the end is not seen."),
    DEFAULT_RATE,
    *INTERVAL,
    NOTE,
    Column("exposure", "double", "The obligors' exposure at the cohort date. NULL for a rater without exposures."),
    Column("defaulted_exposure", "double", "The defaulters' part of it."),
    Column("exposure_default_rate", "double", "defaulted_exposure over exposure."),
    *unrounded("obligors", "defaults"),
    *shared("weight_squares", "default_weight_squares"),
    EFFECTIVE_OBLIGORS,
]

RATING_DISTRIBUTION = Table(
    "rating_distribution",
    "migration",
    "Obligors in every grade at every period end, default grades included.",
    shared("portfolio", "rater", "period_end", "grade"),
    [
        Column("obligors", "bigint", "Obligors in the grade."),
        Column("share", "double", "Their share of all who are rated."),
        NOTE,
        *unrounded("obligors"),
    ],
)
TRANSITION_MATRICES = Table(
    "transition_matrices",
    "migration",
    "Transition probabilities pooled over cohorts. Every matrix has its full grid.",
    [*shared("portfolio", "rater", "convention", "horizon_months"), CYCLE_PHASE, *shared("from_grade", "to_state")],
    [*MATRIX_FIGURES, *YEAR_INTERVAL],
)
SEGMENT_TRANSITION_MATRICES = Table(
    "segment_transition_matrices",
    "migration",
    "transition_matrices for each segment that has obligors at the horizon.",
    shared("portfolio", "rater", "segment_type", "segment", "convention", "horizon_months", "from_grade", "to_state"),
    MATRIX_FIGURES,
)
GROUPED_TRANSITION_MATRICES = Table(
    "grouped_transition_matrices",
    "migration",
    "transition_matrices with groups in place of grades, for each grouping of the scale. Counts are summed first.",
    shared("portfolio", "rater", "grouping", "convention", "horizon_months", "from_grade", "to_state"),
    [*MATRIX_FIGURES, *YEAR_INTERVAL],
)
DEFAULT_RATES = Table(
    "default_rates",
    "migration",
    "Defaults in every performing grade of every regulatory cohort.",
    shared("portfolio", "rater", "cohort_date", "horizon_months", "grade"),
    DEFAULT_FIGURES,
)
SEGMENT_DEFAULT_RATES = Table(
    "segment_default_rates",
    "migration",
    "default_rates for each segment that has obligors in the cohort.",
    shared("portfolio", "rater", "segment_type", "segment", "cohort_date", "horizon_months", "grade"),
    DEFAULT_FIGURES,
)
GROUPED_DEFAULT_RATES = Table(
    "grouped_default_rates",
    "migration",
    "default_rates with groups in place of grades, for each grouping of the scale.",
    shared("portfolio", "rater", "grouping", "cohort_date", "horizon_months", "grade"),
    DEFAULT_FIGURES,
)
NEW_DEFAULT_RATES = Table(
    "new_default_rates",
    "migration",
    "Obligors newly in each default grade, judged from period ends alone.",
    shared("portfolio", "rater", "period_end", "grade"),
    [
        Column("new_defaults", "bigint", "Obligors in this grade who were in no default grade a year before."),
        Column("rated", "bigint", "All obligors rated at the period end."),
        Column("new_default_rate", "double", "new_defaults over rated."),
        NOTE,
    ],
)
