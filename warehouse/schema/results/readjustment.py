"""Early history on today's rating standard, step by step."""

from collections.abc import Sequence

from warehouse.schema.results.cycle import UNIT_ROOT_TEST
from warehouse.schema.table import NOTE, Column, Table, flag, measure, shared, text, whole

MODEL = text("model", "pca, or the names of its series sorted and joined by +. pca_2 has two components.")
FORECASTER = text("model", "A model, pca_by_grade, or the naive benchmarks last_year and anchor_mean.")
HISTORY = text("history", "What the forecast was fitted on: observed or readjusted.")
PROTOCOL = text("protocol", "nested sees only earlier years. published lets the readjustment see them all.")
COMPONENT = whole("component", "The component's number, 1 for the largest.")
DIFFERENCES = whole("differences", "Times that the series was differenced first.")
ESTIMATE = [
    measure(
        "estimate", "A cut-point, or a slope per standard deviation or unit of score. Positive means worse grades."
    ),
    measure("std_error", "From the observed information, as if obligors were independent."),
    measure("p_value", "Two-sided, from std_error."),
]
SHARES = [
    flag("is_anchor", "Whether this is an anchor year, which keeps its observed shares."),
    whole("observed_obligors", "Obligors in the grade at the year's end."),
    measure("readjusted_obligors", "The same on today's standard. The year's total is kept."),
    measure("observed_share", "observed_obligors over all who are rated."),
    measure("readjusted_share", "readjusted_obligors over all who are rated."),
]


def _table(name: str, description: str, key: Sequence[Column], *figures: Column) -> Table:
    return Table(name, "readjustment", description, [text("readjustment", "Its name in the settings."), *key], figures)


SERIES = _table(
    "readjustment_series",
    "What became of each macro series.",
    shared("series"),
    whole("shift", "The value of year t + shift stands for year t."),
    whole("voted_order", "Differences after which most tests find it stationary. NULL if neither 0 nor 1."),
    whole("used_order", "Differences that were taken."),
    flag("is_order_stated", "Whether the settings overrule the vote."),
    flag("is_used", "Whether it enters the models."),
    NOTE,
)
STATIONARITY = _table(
    "readjustment_stationarity",
    "The tests that vote on each series' order of integration.",
    [*shared("series"), DIFFERENCES, text("test", "adf, pp (Phillips-Perron) or kpss.")],
    flag("has_trend", "Whether the test allows for a line in time."),
    *UNIT_ROOT_TEST,
)
CORRELOGRAMS = _table(
    "readjustment_correlograms",
    "The autocorrelations that set the tests' lags.",
    [*shared("series"), DIFFERENCES, whole("lag", "In years.")],
    measure("autocorrelation", "At that lag."),
    measure("bound", "1.96 over the root of the years. Beyond it an autocorrelation is significant."),
)
INPUTS = _table(
    "readjustment_inputs",
    "The series that are used, as they were prepared.",
    shared("series", "year"),
    measure("level", "The yearly value, shifted."),
    measure("value", "The level, differenced."),
    measure("standardised", "The value less its mean, over its sample deviation."),
)
COMPONENTS = _table(
    "readjustment_components",
    "The variance that each principal component explains.",
    [COMPONENT],
    measure("eigenvalue", "Of the series' correlation matrix."),
    measure("variance_share", "Its share of their sum."),
    measure("cumulative_share", "The share of this component and the larger ones."),
)
LOADINGS = _table(
    "readjustment_loadings",
    "Each series' weight in each component.",
    [COMPONENT, *shared("series")],
    measure("loading", "The eigenvector's element. A component's largest is positive."),
    flag("is_flagged", "Whether its size reaches loading_flag."),
)
SCORES = _table(
    "readjustment_scores",
    "Each component by year.",
    [COMPONENT, *shared("year")],
    measure("score", "The standardised series times their loadings."),
)
MODELS = _table(
    "readjustment_models",
    "Every candidate's fit to the anchor years, and its rank.",
    [MODEL],
    whole("regressors", "Its number of series or components."),
    flag("converged", "False after separation or collinearity."),
    measure("log_likelihood", "Summed over obligors."),
    measure("deviance", "Twice the log-likelihood that it lacks against each year's own shares."),
    measure("pearson_chi2", "Sum of the squared Pearson residuals."),
    whole("degrees_of_freedom", "Free shares in the anchor years, less coefficients."),
    measure("dispersion", "pearson_chi2 over degrees_of_freedom."),
    whole("deviance_rank", "1 for the best fit."),
    measure("nested_mad", "Its nested error on readjusted history, from forecast_errors."),
    whole("nested_rank", "1 for the lowest nested_mad."),
    text("failed_screens", "The plausibility screens that it fails."),
    flag("is_plausible", "Whether it converged and fails no screen."),
    flag("is_recommended", "True for pca if it is plausible, else for the plausible model with the lowest nested_mad."),
    NOTE,
)
COEFFICIENTS = _table(
    "readjustment_coefficients",
    "Coefficients of logit P(rank <= j) = cut_j - x'b.",
    [MODEL, text("term", "A series, a component such as pc1, or cut:GRADE between that grade and the next worse.")],
    flag("is_cut", "Whether the term is a cut-point."),
    *ESTIMATE,
    measure("scaled_std_error", "std_error times the root of the dispersion, since obligors share their years."),
    measure("scaled_p_value", "Two-sided, from scaled_std_error and Student's t."),
    NOTE,
)
RESIDUALS = _table(
    "readjustment_residuals",
    "Observed and fitted obligors in the anchor years, for the models that converged.",
    [MODEL, *shared("year", "grade")],
    whole("observed", "Obligors in the grade."),
    measure("expected", "The model's share times the year's performing obligors."),
    measure("pearson_residual", "Their difference over the root of expected."),
)
DISTRIBUTION = _table(
    "readjusted_distribution",
    "Each model's history. Default grades keep their observed obligors.",
    [MODEL, *shared("year", "grade")],
    *SHARES,
    measure("band_low", "Lower end of the bootstrap band. Only for the recommended model's restated shares."),
    measure("band_high", "Upper end of that band."),
    NOTE,
)
FORECASTS = _table(
    "readjustment_forecasts",
    "Each anchor year as forecast from the years before it. A fit that failed has no rows.",
    [FORECASTER, HISTORY, PROTOCOL, *shared("year", "grade")],
    measure("forecast_share", "Of the performing obligors."),
    measure("observed_share", "What it turned out to be."),
)
FORECAST_ERRORS = _table(
    "forecast_errors",
    "Errors of the forecasts. Within a protocol, every row covers the same target years.",
    [FORECASTER, HISTORY, PROTOCOL],
    measure("mad", "Mean absolute error of a share, over grades and years."),
    measure("rmse", "Root mean square error."),
    whole("years", "Target years."),
    NOTE,
)
SCREENS = _table(
    "readjustment_screens",
    "The plausibility screens of each model that converged.",
    [MODEL, text("screen", "swings, extrapolation or downturns.")],
    measure("value", "What the screen measures."),
    measure("threshold", "The highest value that passes."),
    flag("passed", "NULL if the screen could not be applied."),
    text("reason", "The value in words."),
)
MAPPING = _table(
    "readjustment_mapping",
    "Weights that restate obligors and keep their order. Join it to rating_panel on portfolio, rater, period_end "
    "and grade.",
    [*shared("year", "grade"), text("readjusted_grade", "A grade on today's standard.")],
    *shared("portfolio", "rater", "period_end"),
    text("model", "The recommended model, or the one named by restate_with."),
    measure("share", "The part of the observed grade that goes there."),
)
PER_GRADE_COEFFICIENTS = _table(
    "per_grade_coefficients",
    "The continuation-ratio model on pca's components: logit P(rank = j | rank >= j) = cut_j - x'b_j.",
    [*shared("grade"), text("term", "cut, or a component such as pc1.")],
    *ESTIMATE,
    NOTE,
)
PER_GRADE_DISTRIBUTION = _table(
    "per_grade_distribution", "The continuation-ratio model's history.", shared("year", "grade"), *SHARES, NOTE
)
PROPORTIONAL_ODDS_TESTS = _table(
    "proportional_odds_tests",
    "The score test that one set of slopes suits every cut of the pca model.",
    [],
    measure("chi2", "The statistic."),
    whole("degrees_of_freedom", "Slopes that the wider model adds."),
    measure("p_value", "Small if the slopes differ, as if obligors were independent."),
    measure("scaled_p_value", "The same as an F test, allowing for dispersion."),
    measure("per_grade_deviance", "The continuation-ratio model's deviance, to set beside pca's."),
    NOTE,
)
SUMMARIES = _table(
    "readjustments",
    "Each readjustment's conclusion.",
    [],
    *shared("portfolio", "rater"),
    whole("first_year", "Its first year."),
    whole("anchor_from", "The first year on today's standard."),
    whole("last_year", "Its last year."),
    whole("components", "The number of components, and of series in a model."),
    whole("models", "Candidates."),
    whole("plausible_models", "Those that pass the screens."),
    text("recommended_model", "NULL if none is."),
    whole("nested_years", "Years that the nested protocol forecasts."),
    measure("nested_mad", "The recommended model's nested error on readjusted history."),
    measure("observed_history_mad", "Its nested error on observed history."),
    measure("last_year_mad", "The error of last year's shares over the same years."),
    measure("anchor_mean_mad", "The error of the mean of the anchor years so far."),
    flag("beats_benchmarks", "Whether nested_mad is under both."),
    text("sentence", "The conclusion in words, with the reason for any figure that is missing."),
    measure("nested_gain", "observed_history_mad over nested_mad. Series of pure noise bring it above 1 too."),
    measure("published_gain", "The same under the published protocol, which flatters it further."),
    measure("published_mad", "nested_mad under the published protocol."),
    measure("published_observed_history_mad", "observed_history_mad under it."),
    measure("published_last_year_mad", "last_year_mad over its target years."),
    measure("published_anchor_mean_mad", "anchor_mean_mad over them."),
)

PREPARATION_TABLES = [SERIES, STATIONARITY, CORRELOGRAMS, INPUTS, COMPONENTS, LOADINGS, SCORES]
SEARCH_TABLES = [MODELS, COEFFICIENTS, RESIDUALS, DISTRIBUTION, FORECASTS, FORECAST_ERRORS, SCREENS, MAPPING]
SEARCH_TABLES += [PER_GRADE_COEFFICIENTS, PER_GRADE_DISTRIBUTION, PROPORTIONAL_ODDS_TESTS, SUMMARIES]
