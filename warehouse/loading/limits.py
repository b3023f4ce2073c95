"""Refuses a portfolio whose result tables would not fit in memory, before any work is spent on them."""

from datetime import date

from warehouse.errors import InputError
from warehouse.loading.loader import Loader
from warehouse.schema import raw
from warehouse.settings.portfolio import MONTHS_IN, Portfolio
from warehouse.settings.scales import Scale

MOST_RATERS = 200
MOST_PERIODS = 1200
MOST_CELLS = 20_000_000


def require_within_limits(loader: Loader, name: str, portfolio: Portfolio, scale: Scale, as_of: date | None) -> None:
    rows = loader.rows_of(raw.COUNT_ROWS if portfolio.is_counted else raw.RATING_ROWS, name)
    [(raters, first, last)] = loader.fetch(
        f"select count(distinct rater), min(rating_date), max(rating_date) from {rows}"
    )
    if raters > MOST_RATERS:
        raise InputError(
            f'Column "{portfolio.columns.rater}" names more than the limit of {MOST_RATERS} raters. '
            "Is it the right column?"
        )
    last = as_of or last
    periods = _months_between(first, last) // portfolio.cohort_months + 1
    if periods > MOST_PERIODS:
        raise InputError(
            f"portfolios.{name}: from {first} to {last} there are {periods:,} period ends, and the limit is "
            f"{MOST_PERIODS:,}. Look for a wrong date, or widen cohort_every."
        )
    query = "select count(distinct (segment_type, segment)) from raw.segment_sets where portfolio = ?"
    [(segments,)] = loader.db.execute(query, [name]).fetchall()
    if portfolio.has_vintages:
        _require_few_ages(name, portfolio, _months_between(first, last), raters * (segments + 1))
    if portfolio.history == "counts" or portfolio.is_sample:
        return
    if portfolio.history == "transitions":
        [(days,)] = loader.fetch(f"select count(distinct rating_date) from {rows}")
        periods = min(periods, days)
    grades, horizons = len(scale.ranks), len(portfolio.horizons)
    # Each cohort has a full grid on the supervisors' forms and in their tests, and each segment in each convention.
    cells = raters * grades**2 * (5 * periods + 3 * horizons * (segments + 1))
    if cells > MOST_CELLS:
        raise InputError(
            f"portfolios.{name}: {raters} raters, {grades} grades, {periods:,} period ends, {horizons} horizons and "
            f"{segments:,} segments give {cells:,} matrix cells, and the limit is {MOST_CELLS:,}. "
            "Keep fewer of one of them, or split the portfolio with keep."
        )


def _require_few_ages(name: str, portfolio: Portfolio, months: int, curves: int) -> None:
    if (cells := curves * months * months // MONTHS_IN[portfolio.vintage_every]) > MOST_CELLS:
        raise InputError(
            f"portfolios.{name}: the vintage curves of {months:,} months and {curves - 1:,} segments have {cells:,} "
            f"points, and the limit is {MOST_CELLS:,}. Widen vintage_every, or keep fewer segments."
        )


def _months_between(first: date, last: date) -> int:
    return 12 * (last.year - first.year) + last.month - first.month
