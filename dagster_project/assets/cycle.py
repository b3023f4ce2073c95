"""The business cycle. statsmodels and scikit-learn are slow to import, and wait until they are needed."""

from pandas import DataFrame

from analytics.cycle import gap, phases
from analytics.frames import Tables
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import cycle
from warehouse.settings.root import Settings


@result_tables(cycle.BUSINESS_CYCLE, subject="macro")
def business_cycle(macro_annual: DataFrame, economies: DataFrame, settings: Settings) -> DataFrame:
    return gap.business_cycle(macro_annual, economies, settings.methods.hp_lambda)


@result_tables(cycle.CYCLE_PHASE_TESTS, subject="cycle")
def cycle_phase_tests(transition_counts: DataFrame, portfolios: DataFrame, business_cycle: DataFrame) -> DataFrame:
    return phases.row_tests(gap.by_phase(transition_counts, portfolios, business_cycle))


@result_tables(cycle.CYCLE_OUTCOMES, cycle.CYCLE_CORRELATIONS, cycle.CYCLE_STATIONARITY, subject="cycle")
def cycle_outcomes(
    rating_stability: DataFrame,
    rating_accuracy: DataFrame,
    missing_years: DataFrame,
    portfolios: DataFrame,
    business_cycle: DataFrame,
    settings: Settings,
) -> tuple[DataFrame, ...]:
    from analytics.cycle import outcomes

    years = outcomes.without(
        outcomes.by_year(rating_stability, rating_accuracy, portfolios, business_cycle), missing_years
    )
    return years, outcomes.correlations(years), outcomes.stationarity(years, settings.methods.significance)


@result_tables(cycle.CYCLE_REGRESSIONS, cycle.CYCLE_BREAKS, subject="cycle")
def cycle_regressions(cycle_outcomes: DataFrame, macro_annual: DataFrame, settings: Settings) -> tuple[DataFrame, ...]:
    from analytics.cycle.regressions import regressions

    return regressions(cycle_outcomes, macro_annual, settings.methods.max_vif, settings.methods.second_period_from)


@result_tables(cycle.CYCLE_VIFS, cycle.CYCLE_REGRESSOR_CORRELATIONS, subject="cycle")
def cycle_collinearity(cycle_outcomes: DataFrame, macro_annual: DataFrame, settings: Settings) -> Tables:
    from analytics.cycle.collinearity import collinearity

    return collinearity(cycle_outcomes, macro_annual, settings.methods.max_vif)


@result_tables(cycle.CYCLE_VERDICTS, subject="cycle")
def cycle_verdicts(
    cycle_regressions: DataFrame, periods: DataFrame, portfolios: DataFrame, settings: Settings
) -> DataFrame:
    from analytics.cycle.verdicts import verdicts

    return verdicts(cycle_regressions, periods, portfolios, settings.methods.significance)
