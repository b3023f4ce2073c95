"""PD curves, the credit cycle, and lifetime PDs under scenarios."""

from collections.abc import Sequence

from warehouse.schema.table import NOTE, Column, Table, flag, measure, shared, text, whole

RATER = shared("portfolio", "rater")
SOURCE = text("source", "What it is estimated from: defaults, or migrations.")
YEAR = Column("year", "integer", "The calendar year in which these twelve months end.")
SCENARIO = shared("projection", "scenario")
YEARS = Column("years", "integer", "Years from the start, from 1.")
SUMS = [
    whole("obligors", "Obligors, summed over cohorts that are chosen so that no default counts twice."),
    whole("defaults", "Their defaults."),
]


def _table(name: str, description: str, key: Sequence[Column], *figures: Column) -> Table:
    return Table(name, "projection", description, key, [*figures, NOTE])


ASSET_CORRELATIONS = _table(
    "asset_correlations",
    "The correlation of the one-factor model, by maximum likelihood. Test calibration only with that from defaults.",
    [*RATER, SOURCE],
    measure("correlation", "The share of an obligor's risk that all have in common."),
    measure("ci_low", "Lower end of its interval: by profile likelihood for defaults, else by the yearly scatter."),
    measure("ci_high", "Its upper end."),
    whole("years", "Years with obligors. Their cohorts are chosen so that no default counts twice."),
)
CREDIT_CYCLE = _table(
    "credit_cycle",
    "Each year's common factor Z in the one-factor model, and how well that one number fits the year.",
    [*RATER, SOURCE, YEAR],
    measure("z", "Its posterior mean, in standard deviations. Positive is a good year."),
    measure("z_sd", "Its posterior standard deviation, with the correlation and the average taken as known."),
    whole("obligors", "Those on whom it rests. Migrations leave out exits, and defaults the grades without any."),
    measure("default_rate", "Their default rate."),
    measure("fitted_default_rate", "The one that z gives."),
    measure("lack_of_fit", "The deviance for each degree of freedom. About 1 is chance, and it grows with the book."),
    text("worst_grade", "The grade whose defaults lie furthest from the fit, in standard deviations."),
    measure("worst_grade_default_rate", "Its default rate."),
    measure("worst_grade_fitted_rate", "The one that z gives."),
)
PD_CURVES = _table(
    "pd_curves",
    "A one-year PD for each grade by each method, with its margin for estimation error.",
    [
        *RATER,
        text("method", "long_run, isotonic, moment_matching, most_prudent or most_prudent_correlated."),
        *shared("grade"),
    ],
    *shared("grade_rank"),
    flag("is_chosen", "Whether this is the plainest method that the data supports. pd_curve_choices says why."),
    measure("pd", "The PD, without the margin."),
    measure("standard_error", "Of the grade's long-run default rate, with the swing between years."),
    measure("margin", "margin_multiple standard errors, or a prudent bound for a grade without defaults."),
    measure("pd_with_margin", "Their sum. For a bound, the higher of it and the long-run rate with the margin."),
    measure("pd_in_use", "The grade's mean PD in the latest book, or else that of the master scale."),
    measure("long_run_default_rate", "The plain mean of the grade's one-year default rates."),
    measure("last_five_years_rate", "The same over the cohorts of the last five years."),
    measure("ecb_period_rate", "The same over the cohorts from January 2008 to December 2018."),
    *SUMS,
)
PD_CURVE_CHOICES = Table(
    "pd_curve_choices",
    "projection",
    "The method of pd_curves that is chosen for each rater.",
    RATER,
    [
        text("method", "The plainest that the data supports."),
        whole("years", "The years on which the curves rest."),
        whole("ecb_period_years", "How many of the eleven years from 2008 to 2018 have a cohort."),
        *SUMS,
        measure("a", "The level of the moment-matching curve, 1 / (1 + exp(a + b x))."),
        measure("b", "Its slope. x is the probit of the survivors' share in worse grades."),
        text("note", "Why this method is chosen, or why none is."),
    ],
)
PROJECTIONS = Table(
    "projections",
    "projection",
    "What each projection rests on, and its backtest against the plain pooled matrix.",
    shared("projection"),
    [
        *RATER,
        measure("correlation", "The asset correlation that is used: from migrations, unless it is stated."),
        flag("is_correlation_stated", "Whether it comes from the settings."),
        measure("persistence", "The share of Z that is left a year later, after a scenario's end."),
        text("pd_curve", "The method of pd_curves that replaces the matrix's default column, if any."),
        Column("first_year", "integer", "The calendar year that years = 1 stands for."),
        Column("book_date", "date", "The date of the book that is rolled forward."),
        whole("tested_years", "The years in projection_backtests."),
        measure("error_ratio", "The conditioned default rate's root mean square error, over the plain one's."),
        measure("gain_p_value", "Diebold and Mariano's test. Small if conditioning makes the error smaller."),
        flag("has_gain", "Whether that is significant."),
        text("sentence", "The backtest and all warnings in words. Show it wherever the PDs are shown."),
    ],
)
PROJECTION_LINKS = _table(
    "projection_links",
    "The least-squares line of Z from migrations on each projection's driver.",
    shared("projection"),
    text("driver", "The macro series."),
    text("change", "How it enters: level, difference, or growth in percent."),
    whole("years", "Years with both a Z and the driver."),
    measure("intercept", "Z when the driver is 0."),
    measure("slope", "The rise in Z for one unit of the driver."),
    measure("residual_variance", "The variance of Z about the line, with years less 2 degrees of freedom."),
    measure("r_squared", "The share of Z's variance that the line explains."),
    measure("p_value", "Two-sided, for a slope of 0, with the years taken as independent."),
    measure("lowest", "The driver's lowest value in those years."),
    measure("highest", "Its highest."),
    flag("has_wrong_sign", "Whether the slope contradicts good_when."),
    flag("is_weak", "Whether the slope is not significant."),
)
PROJECTION_DRIVERS = Table(
    "projection_drivers",
    "projection",
    "The years to which each link is fitted.",
    [*shared("projection"), YEAR],
    [measure("driver_value", "The changed driver."), measure("z", "Z from migrations, at the correlation in use.")],
)
PROJECTION_BACKTESTS = Table(
    "projection_backtests",
    "projection",
    "Each year's default rate beside two forecasts of it, for which everything is fitted on the earlier years.",
    [*shared("projection"), YEAR],
    [
        whole("obligors", "Those who did not leave, in grades that the earlier years had."),
        measure("default_rate", "Their default rate."),
        measure("plain_rate", "By the pooled matrix."),
        measure("conditioned_rate", "By the link and the year's actual driver. The plain one if there was no link."),
    ],
)
SCENARIO_PATHS = _table(
    "scenario_paths",
    "The driver and Z in each year of each scenario.",
    [*SCENARIO, YEARS],
    YEAR,
    measure("weight", "The scenario's weight."),
    flag("is_stated", "Whether the scenario covers this year. After its end, Z fades into the average."),
    measure("driver_value", "The changed driver."),
    measure("z_mean", "The mean of Z."),
    measure("z_variance", "Its variance: 0 if Z is stated, and 1 in an average year."),
    flag("is_outside_range", "Whether the driver, or a stated Z, lies beyond those of all the fitted years."),
)
LIFETIME_PDS = _table(
    "lifetime_pds",
    "The term structure of each grade's PD under each scenario. Read it with the sentence in projections.",
    [*SCENARIO, *shared("grade"), YEARS],
    *shared("grade_rank"),
    YEAR,
    measure("cumulative_pd", "The chance of default by the end of this year."),
    measure("marginal_pd", "The chance of default in this very year, as seen from the start."),
    measure("conditional_pd", "The same for an obligor who has survived up to this year."),
)
PROJECTED_GRADES = _table(
    "projected_grades",
    "The grade mix of the latest book at the end of each year, if nobody joins, leaves or repays.",
    [*SCENARIO, YEARS, *shared("grade")],
    *shared("grade_rank"),
    YEAR,
    measure("obligors", "The expected number in this grade."),
    measure("obligor_share", "Their share of the survivors."),
    measure("exposure", "Their exposure, which moves as obligors do."),
    measure("exposure_share", "Its share of the survivors'."),
)
PROJECTED_DEFAULT_RATES = _table(
    "projected_default_rates",
    "The defaults of that book in each year.",
    [*SCENARIO, YEARS],
    YEAR,
    measure("defaults", "The expected number in this year."),
    measure("default_rate", "Their share of those who survived up to it."),
    measure("cumulative_default_rate", "The share of the first book that has defaulted by its end."),
    measure("defaulted_exposure", "The exposure that defaults in this year."),
    measure("exposure_default_rate", "default_rate by exposure."),
    measure("cumulative_exposure_default_rate", "cumulative_default_rate by exposure."),
)
