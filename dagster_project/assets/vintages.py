"""Vintage curves and roll rates."""

from pandas import DataFrame, Timedelta

from analytics.frames import Tables, by_rater, performing_grades, why_unseen
from analytics.vintages import curves, roll_rates
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import vintages as tables
from warehouse.settings.capital import LGD
from warehouse.settings.root import Settings


@result_tables(tables.VINTAGE_CURVES, tables.SEGMENT_VINTAGE_CURVES, subject="vintages")
def vintage_curves(
    int_vintage_counts: DataFrame,
    portfolios: DataFrame,
    raters: DataFrame,
    missing_snapshots: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> Tables:
    followed_to = portfolios.set_index("portfolio").followed_to

    def one(portfolio: str, counts: DataFrame, rater: DataFrame, missing: DataFrame) -> Tables:
        own, unseen = settings.portfolios[portfolio], why_unseen(rater, default_evidence).iloc[0]
        is_tape = own.history == "loans"
        span = curves.Span(
            first_snapshot=0 if is_tape else int(curves.month_of(rater.first_date.iloc[0])),
            last_month=int(curves.month_of(followed_to[portfolio] + Timedelta(days=1))) - 1,
            missing=[int(curves.month_of(day)) for day in missing.period_end],
            step=own.snapshot_months,
            why_unseen="The tape has no default_date." if is_tape and not own.columns.default_date else unseen,
        )
        return curves.of_rater(counts, span)

    return by_rater(one, int_vintage_counts, raters, missing_snapshots)


@result_tables(tables.ROLL_RATE_FORECASTS, subject="roll_rates")
def roll_rate_forecasts(
    transition_counts: DataFrame,
    latest_book: DataFrame,
    int_book_losses: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> Tables:
    def one(portfolio: str, moves: DataFrame, book: DataFrame, losses: DataFrame) -> Tables:
        own = settings.portfolios[portfolio]
        lgd = own.capital.lgd if own.capital else LGD
        if own.columns.lgd and losses.exposure.sum() > 0:
            lgd = losses.loss_in_default.sum() / losses.exposure.sum()
        return {"roll_rate_forecasts": roll_rates.forecasts(moves, book, performing_grades(grades, portfolio), lgd)}

    rolling = [name for name, own in settings.portfolios.items() if own.has_roll_rates]
    moves = transition_counts[
        transition_counts.portfolio.isin(rolling) & (transition_counts.convention == "regulatory")
    ]
    return by_rater(one, moves[why_unseen(moves, default_evidence) == ""], latest_book, int_book_losses)
