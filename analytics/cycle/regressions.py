"""The whole set of regressions for each rater and outcome."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from analytics.cycle import estimators
from analytics.cycle.estimators import Fit
from analytics.cycle.outcomes import OUTCOMES, each_rater
from analytics.cycle.regressors import controls_for, usable
from analytics.cycle.shrinkage import LASSO_SHARE, shrunk
from analytics.frames import joined_notes

QUANTILES = {"lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75}
TRADE_OFFS = ["ratvol", "large_change_rate", "reversal_rate"]
FIGURES = ["estimate", "std_error", "p_value", "newey_west_std_error", "newey_west_p_value", "vif"]
FIGURES += ["r_squared", "adjusted_r_squared", "penalty"]

Row = dict[str, Any]


def regressions(
    outcomes: pd.DataFrame, macro_annual: pd.DataFrame, max_vif: float, second_period_from: int | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The coefficients of every regression, and the Chow tests."""
    coefficients, breaks = [], []
    for rater, years in each_rater(outcomes):
        for outcome in OUTCOMES:
            y, key = years[outcome].dropna(), rater | {"outcome": outcome}
            controls = controls_for(outcome, years, macro_annual)
            periods, chow = _sub_periods(y, years[["gdp_gap"]], second_period_from)
            rows = [*_on_the_gap(y, years[["gdp_gap"]]), *periods, *_with_controls(y, controls, max_vif)]
            for measure in TRADE_OFFS if outcome == "accuracy_ratio" else []:
                rows += simple(f"on_{measure}", y, years[[measure]])
            coefficients += [key | row for row in rows]
            breaks.append(key | chow)
    return pd.DataFrame(coefficients), pd.DataFrame(breaks)


def simple(specification: str, y: pd.Series, x: pd.DataFrame) -> list[Row]:
    sample = _complete(y, x)
    return _rows(specification, "ols", estimators.least_squares(*sample), sample[1], len(y))


def _on_the_gap(y: pd.Series, gap: pd.DataFrame) -> Iterator[Row]:
    yield from simple("gap", y, gap)
    sample = _complete(y, gap)
    for method, level in QUANTILES.items():
        yield from _rows("gap", method, estimators.quantile(*sample, level), sample[1], len(y))


def _sub_periods(y: pd.Series, gap: pd.DataFrame, second_from: int | None) -> tuple[list[Row], Row]:
    y, gap = _complete(y, gap)
    second_from = second_from or (y.index[len(y) // 2] if len(y) else None)
    is_later = y.index.to_numpy() >= (second_from or 0)
    rows = simple("first_period", y[~is_later], gap) + simple("second_period", y[is_later], gap)
    chow = estimators.chow_test(y, gap, is_later.astype(float))
    tested = dict.fromkeys(["f_statistic", "p_value"]) | chow.overall
    return rows, tested | {"second_period_from": second_from, "observations": len(y), "note": chow.note}


def _with_controls(y: pd.Series, controls: pd.DataFrame, max_vif: float) -> Iterator[Row]:
    x, left_out = usable(controls.loc[y.index])
    sample = y[x.index]
    yield from _rows("full", "ols", estimators.least_squares(sample, x), x, len(y), left_out)
    for method, share in LASSO_SHARE.items():
        yield from _rows("full", method, shrunk(sample, x, share), x, len(y), left_out)
    kept = list(x) if estimators.obstacle(sample, x, 2) else estimators.pruned(x, max_vif)
    left_out |= {name: f"it had the highest VIF while one exceeded {max_vif:g}" for name in x if name not in kept}
    yield from _rows("pruned", "ols", estimators.least_squares(sample, x[kept]), x[kept], len(y), left_out)


def _complete(y: pd.Series, x: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    known = x.loc[y.index].dropna()
    return y[known.index], known


def _rows(
    specification: str, method: str, fit: Fit, x: pd.DataFrame, years: int, left_out: dict[str, str] | None = None
) -> list[Row]:
    span = (x.index.min(), x.index.max()) if len(x) else (None, None)
    shared = dict.fromkeys(FIGURES) | {"specification": specification, "method": method, "observations": len(x)}
    shared |= {"first_year": span[0], "last_year": span[1]}
    lost = f"{years - len(x)} of the years had to be left out for want of a regressor." if years > len(x) else None
    rows = [
        shared
        | fit.overall
        | {"term": term, "note": joined_notes(fit.note, lost)}
        | {f: v[at] for f, v in fit.terms.items()}
        for at, term in enumerate(["intercept", *x.columns])
    ]
    return rows + [shared | {"term": term, "note": f"Left out: {why}."} for term, why in (left_out or {}).items()]
