"""Each rater's yearly measures beside the GDP gap, their correlations and their stationarity."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd
from scipy.stats import pearsonr

from analytics import headlines
from analytics.frames import RATER, is_among, is_constant
from analytics.time_series import Test, longest_run, unit_root_test

OUTCOMES = [*headlines.STABILITY, "accuracy_ratio"]
FEWEST_RESIDUAL_DEGREES = 3


def by_year(
    stability: pd.DataFrame, accuracy: pd.DataFrame, portfolios: pd.DataFrame, cycle: pd.DataFrame
) -> pd.DataFrame:
    """The windows that are calendar years, for the portfolios that have an economy."""
    measures = headlines.yearly_outcomes(stability, accuracy)
    measures = measures[measures.period_end.dt.month == 12].assign(year=lambda frame: frame.period_end.dt.year)
    measures = measures.merge(portfolios[["portfolio", "economy"]].dropna(), on="portfolio")
    measures = measures.merge(cycle[["economy", "year", "gdp_gap"]], how="left", on=["economy", "year"])
    missing = measures[["gdp_gap", *OUTCOMES]].isna()
    notes = [
        f"Undefined this year: {', '.join(missing.columns[row])}." if row.any() else None for row in missing.values
    ]
    return measures.assign(note=pd.Series(notes, index=measures.index, dtype=object))


def without(outcomes: pd.DataFrame, missing_years: pd.DataFrame) -> pd.DataFrame:
    """A year without a row would pass for one of perfect stability."""
    is_missing = is_among(outcomes, missing_years, [*RATER, "year"])
    emptied = {name: outcomes[name].mask(is_missing) for name in [*OUTCOMES, "default_rate"]}
    return outcomes.assign(**emptied, note=outcomes.note.mask(is_missing, "The rater has no row in this year."))


def each_rater(outcomes: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    for key, years in outcomes.groupby(RATER):
        yield dict(zip(RATER, key, strict=True)), years.set_index("year")


def correlations(outcomes: pd.DataFrame) -> pd.DataFrame:
    measures = ["gdp_gap", *OUTCOMES]
    return pd.DataFrame(
        rater | {"measure": first, "other_measure": second} | correlation(years[first], years[second])
        for rater, years in each_rater(outcomes)
        for first, second in product(measures, measures)
        if first != second
    )


def correlation(first: pd.Series, second: pd.Series) -> dict[str, Any]:
    """Pearson's with its p-value, over the years that have both."""
    both = first.notna().to_numpy() & second.notna().to_numpy()
    x, y = first.to_numpy()[both], second.to_numpy()[both]
    row = {"observations": len(x), "correlation": None, "p_value": None, "note": None}
    if len(x) - 2 < FEWEST_RESIDUAL_DEGREES:
        return row | {"note": f"Both are defined in {len(x)} years, and {FEWEST_RESIDUAL_DEGREES + 2} are needed."}
    if is_constant(x) or is_constant(y):
        return row | {"note": "One of the two is the same in every year."}
    result = pearsonr(x, y)
    return row | {"correlation": result.statistic, "p_value": result.pvalue}


def stationarity(outcomes: pd.DataFrame, significance: float) -> pd.DataFrame:
    rows = []
    for (rater, years), outcome in product(each_rater(outcomes), OUTCOMES):
        run = longest_run(years[outcome])
        lags: dict[Test, int] = {"adf": 0, "kpss": int(4 * (len(run) / 100) ** 0.25)}
        for test, lag in lags.items():
            result = unit_root_test(test, run.to_numpy(float), lag, has_trend=False, significance=significance)
            rows.append(
                rater | {"outcome": outcome, "test": test, "lags": lag, "observations": len(run)} | vars(result)
            )
    return pd.DataFrame(rows)
