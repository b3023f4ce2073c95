"""Whether ratings follow the business cycle."""

from warehouse.schema.table import NOTE, Table, flag, measure, shared, text, whole

RATER = shared("portfolio", "rater")
GDP_GAP = measure("gdp_gap", "Log GDP less its Hodrick-Prescott trend. 0.01 is about 1% above trend.")
OUTCOME = text("outcome", "A measure in cycle_outcomes.")
OBSERVATIONS = whole("observations", "Years used.")
UNIT_ROOT_TEST = [
    whole("lags", "Lags that the test allows for."),
    OBSERVATIONS,
    measure("statistic", "The test's statistic."),
    measure("p_value", "Against a unit root, or for kpss against stationarity."),
    flag("is_stationary", "What the test concludes."),
    NOTE,
]

BUSINESS_CYCLE = Table(
    "business_cycle",
    "cycle",
    "The GDP gap of each economy that has a series named gdp.",
    shared("economy", "year"),
    [GDP_GAP, text("cycle_phase", "peak if the gap is above zero, otherwise trough."), NOTE],
)
CYCLE_PHASE_TESTS = Table(
    "cycle_phase_tests",
    "cycle",
    "Tests that a row of the one-year matrix is the same in peaks and troughs, on calendar-year cohorts.",
    [*RATER, *shared("convention", "from_grade")],
    [
        whole("peak_obligors", "Obligors in the row, summed over peak years."),
        whole("trough_obligors", "The same over trough years."),
        measure("chi2", "Pearson's statistic."),
        whole("degrees_of_freedom", "States that somebody reached, less one."),
        measure("p_value", "Small if the rows differ. It treats obligors as independent."),
        text("method", "Where p_value comes from: chi_square, or permutation if an expected count is under five."),
        NOTE,
    ],
)
CYCLE_OUTCOMES = Table(
    "cycle_outcomes",
    "cycle",
    "What the regressions run on: each calendar year's measures beside that year's GDP gap.",
    [*RATER, *shared("year")],
    [
        *shared("economy"),
        GDP_GAP,
        whole("pairs", "As in rating_stability."),
        *(
            measure(name, "As in rating_stability.")
            for name in ("ratvol", "ratvol_up", "ratvol_down", "large_change_rate", "reversal_rate")
        ),
        *(measure(name, "Of the cohort that ends this year.") for name in ("accuracy_ratio", "default_rate")),
        NOTE,
    ],
)
CYCLE_CORRELATIONS = Table(
    "cycle_correlations",
    "cycle",
    "Correlations among the measures and the GDP gap, each pair in both orders.",
    [*RATER, text("measure", "A column of cycle_outcomes."), text("other_measure", "Another.")],
    [OBSERVATIONS, measure("correlation", "Pearson's."), measure("p_value", "Two-sided, against none."), NOTE],
)
CYCLE_STATIONARITY = Table(
    "cycle_stationarity",
    "cycle",
    "Whether each measure is stationary over its longest run of years.",
    [*RATER, OUTCOME, text("test", "adf for Dickey-Fuller, or kpss.")],
    UNIT_ROOT_TEST,
)
CYCLE_REGRESSIONS = Table(
    "cycle_regressions",
    "cycle",
    "Every coefficient of every regression of a measure on the cycle, and of accuracy on stability.",
    [
        *RATER,
        OUTCOME,
        text(
            "specification",
            "gap, first_period, second_period, full, pruned, on_ratvol, on_large_change_rate or on_reversal_rate.",
        ),
        text("method", "ols, ridge, lasso, elastic_net, lower_quartile, median or upper_quartile."),
        text("term", "intercept, gdp_gap, a macro series or a measure."),
    ],
    [
        measure("estimate", "The coefficient, in the units of the outcome and the term."),
        measure("std_error", "Its plain standard error."),
        measure("p_value", "Two-sided, from std_error and Student's t."),
        measure("newey_west_std_error", "Its standard error allowing for serial correlation."),
        measure("newey_west_p_value", "Two-sided, from that error."),
        measure("vif", "Variance inflation factor, where there are several regressors."),
        OBSERVATIONS,
        whole("first_year", "The first of them."),
        whole("last_year", "The last of them."),
        measure("r_squared", "Share of the outcome's variance that a least-squares fit explains."),
        measure("adjusted_r_squared", "The same, adjusted for the number of regressors."),
        measure("penalty", "The penalty that leave-one-out chose, on standardised data."),
        NOTE,
    ],
)
TERM = text("term", "gdp_gap, a macro series or a measure.")
CYCLE_VIFS = Table(
    "cycle_vifs",
    "cycle",
    "The variance inflation factors of the multivariate fits' regressors, even where the years are too few for a fit.",
    [*RATER, text("regressors", "stability for the measures of stability, or accuracy, which has ratvol too."), TERM],
    [
        measure("vif", "Among all the regressors."),
        flag("is_kept", "Whether it is left once no factor exceeds max_vif."),
        measure("pruned_vif", "Among those that are left."),
        whole("observations", "Years with every regressor. A fit also leaves out those without its outcome."),
        NOTE,
    ],
)
CYCLE_REGRESSOR_CORRELATIONS = Table(
    "cycle_regressor_correlations",
    "cycle",
    "Correlations among those regressors and the accuracy ratio, each pair in both orders.",
    [*RATER, TERM, text("other_term", "Another.")],
    CYCLE_CORRELATIONS.figures,
)
CYCLE_BREAKS = Table(
    "cycle_breaks",
    "cycle",
    "Chow tests that a measure depends on the GDP gap alike in both sub-periods.",
    [*RATER, OUTCOME],
    [
        whole("second_period_from", "First year of the second period."),
        OBSERVATIONS,
        measure("f_statistic", "Chow's statistic, on 2 and observations - 4 degrees of freedom."),
        measure("p_value", "Small if the periods differ."),
        NOTE,
    ],
)
CYCLE_VERDICTS = Table(
    "cycle_verdicts",
    "cycle",
    "Whether each rater's ratings follow the business cycle.",
    RATER,
    [
        *shared("economy"),
        text("verdict", "cycle_dependent, no_evidence or too_little_data."),
        whole("years", "Most years that a tested measure has."),
        whole("outcomes_tested", "Measures whose slope on the gap could be tested."),
        text("dependent_outcomes", "Those that are significant after Holm's correction."),
        measure("adjusted_p_value", "The lowest p-value after that correction."),
        text("sentence", "The verdict in words."),
    ],
)
