"""PD curves, the credit cycle, and projections."""

from pandas import DataFrame, Series

from analytics.frames import Tables, by_rater, combined, graded, labelled, performing_grades, why_unseen
from analytics.projection import curve_study, cycle
from analytics.projection.from_tables import Given, projection_of
from analytics.projection.margins import Cohorts
from analytics.yearly.from_tables import yearly_outcomes
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import projection as tables
from warehouse.settings.root import Settings

WEIGHTED = "This estimate cannot allow for weights, so it is not made for a weighted sample."


def _why_unfitted(rates: DataFrame, default_evidence: DataFrame, settings: Settings) -> Series:
    return why_unseen(rates, default_evidence).mask(rates.portfolio.isin(settings.weighted_portfolios), WEIGHTED)


@result_tables(tables.ASSET_CORRELATIONS, tables.CREDIT_CYCLE)
def credit_cycle(
    default_rates: DataFrame,
    transition_counts: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> Tables:
    def one(portfolio: str, rates: DataFrame, counts: DataFrame) -> Tables:
        scale, known = performing_grades(grades, portfolio), (rates.why.iloc[0], settings.methods.confidence)
        outcomes = yearly_outcomes(rates, scale, settings.portfolios[portfolio].is_sample)
        parts = [cycle.from_defaults(*outcomes, scale, *known)]
        if len(counts) and settings.scale_of(portfolio).is_graded:
            parts.append(cycle.from_migrations(cycle.Migrations.of(counts, scale), scale, *known))
        return combined(parts)

    rates = default_rates[default_rates.obligors > 0]
    return by_rater(one, rates.assign(why=_why_unfitted(rates, default_evidence, settings)), transition_counts)


@result_tables(tables.PD_CURVES, tables.PD_CURVE_CHOICES)
def pd_curves(
    calibration_tests: DataFrame,
    latest_book: DataFrame,
    raters: DataFrame,
    portfolios: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> Tables:
    methods = settings.methods
    levels = curve_study.Levels(methods.confidence, methods.asset_correlation, methods.margin_multiple)

    def one(portfolio: str, rates: DataFrame, book: DataFrame) -> Tables:
        scale = performing_grades(grades, portfolio)
        master = grades[grades.portfolio == portfolio].set_index("grade").master_pd
        in_use = book.set_index("grade").mean_pd.reindex(scale).fillna(master).to_numpy(float)
        cohorts = Cohorts.of(rates, scale, settings.portfolios[portfolio].is_sample)
        return curve_study.pd_curves(cohorts, scale, in_use, rates.why.iloc[0], levels)

    rates = graded(calibration_tests[calibration_tests.obligors > 0], portfolios)
    found = by_rater(one, rates.assign(why=_why_unfitted(rates, default_evidence, settings)), latest_book)
    return combined([found, curve_study.without_cohorts(graded(raters, portfolios), rates)])


@result_tables(
    tables.PROJECTIONS,
    tables.PROJECTION_LINKS,
    tables.PROJECTION_DRIVERS,
    tables.PROJECTION_BACKTESTS,
    tables.SCENARIO_PATHS,
    tables.LIFETIME_PDS,
    tables.PROJECTED_GRADES,
    tables.PROJECTED_DEFAULT_RATES,
    subject="projections",
    also=Given.__annotations__,
)
def projections(raters: DataFrame, portfolios: DataFrame, settings: Settings, **given: DataFrame) -> Tables:
    parts = []
    for name, own in settings.projections.items():
        rater = own.rater or next(iter(raters.rater[raters.portfolio == own.portfolio]), own.portfolio)
        portfolio = portfolios[portfolios.portfolio == own.portfolio].iloc[0]
        stated = own.model_dump() | {"rater": rater, "significance": settings.methods.significance}
        if own.driver:
            stated |= {"change": own.change_of(settings.driver_of(own)), "good_when": own.good_side}
        found = projection_of(name, stated, portfolio, Given(**given)).tables()
        parts.append(labelled(found, projection=name, portfolio=own.portfolio, rater=rater))
    return combined(parts)
