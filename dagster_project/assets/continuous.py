"""Continuous time, mobility and momentum."""

from pandas import DataFrame

from analytics.continuous import momentum, study
from analytics.frames import Tables, by_rater, performing_grades, why_unseen
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import continuous as tables
from warehouse.settings.root import Settings


@result_tables(
    tables.GENERATOR_FITS,
    tables.GENERATORS,
    tables.GENERATOR_MATRICES,
    tables.AALEN_JOHANSEN_MATRICES,
    tables.DEFAULT_CURVES,
)
def generators(
    horizons: DataFrame,
    transition_counts: DataFrame,
    daily_moves: DataFrame,
    time_at_risk: DataFrame,
    cohort_lifetimes: DataFrame,
    portfolios: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
) -> Tables:
    by_name, horizons = portfolios.set_index("portfolio"), horizons.assign(why=why_unseen(horizons, default_evidence))

    def one(portfolio: str, own_horizons: DataFrame, *counts: DataFrame) -> Tables:
        own, months = by_name.loc[portfolio], list(own_horizons.horizon_months)
        scale = performing_grades(grades, portfolio)
        chain = study.Chain(scale, months, own.history == "events", own.as_of, own_horizons.why.iloc[0])
        return study.estimates(chain, *counts)

    return by_rater(one, horizons, transition_counts, daily_moves, time_at_risk, cohort_lifetimes)


@result_tables(tables.MATRIX_MOBILITY, tables.COHORT_MOBILITY)
def mobility(transition_matrices: DataFrame, transition_counts: DataFrame, grades: DataFrame) -> Tables:
    def one(portfolio: str, pooled: DataFrame, counts: DataFrame) -> Tables:
        scale = performing_grades(grades, portfolio)
        return {
            "matrix_mobility": study.mobilities(pooled, ["horizon_months", "cycle_phase"], scale),
            "cohort_mobility": study.mobilities(counts[counts.horizon_months == 12], ["cohort_date"], scale),
        }

    return by_rater(one, transition_matrices, transition_counts)


@result_tables(tables.MOMENTUM_TESTS, tables.GRADE_MOMENTUM)
def momentum_tests(
    horizons: DataFrame, momentum_counts: DataFrame, grades: DataFrame, portfolios: DataFrame, settings: Settings
) -> Tables:
    def one(portfolio: str, _: DataFrame, counts: DataFrame) -> Tables:
        return momentum.tables(counts, performing_grades(grades, portfolio), settings.methods.confidence)

    counted = portfolios.portfolio[portfolios.history == "transitions"]
    return by_rater(one, horizons[~horizons.portfolio.isin(counted)], momentum_counts)
