"""One rater's asset correlations and credit cycle, from its defaults and from its migrations."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, xlogy

from analytics.frames import Floats, Tables, as_array, ratio
from analytics.projection.likelihood import Cycle, Likelihood, correlation_interval
from analytics.projection.one_factor import conditional, shares
from analytics.validation.correlation import HIGHEST_SIGMA, asset_correlation
from analytics.yearly.from_tables import in_years
from analytics.yearly.history import Counts, Defaults

FEWEST_YEARS = 3
HIGHEST_CORRELATION = 0.899
TOO_FEW = f"It needs the one-year cohorts of at least {FEWEST_YEARS} years."
INDEPENDENT = "The years are taken as independent, so the interval is somewhat narrow."
NO_CYCLE = "The years differ no more than chance allows, so the correlation is 0 and there is no Z."


@dataclass(frozen=True)
class Migrations:
    """A rater's withdrawal-adjusted moves over one year."""

    pooled: Floats
    """The published matrix, which all cohorts make up."""
    yearly: Counts
    """Cohorts a year apart, by the year in which they end."""

    @classmethod
    def of(cls, transition_counts: pd.DataFrame, grades: list[str]) -> "Migrations":
        """December's cohorts are taken where there are any, since macro series run by calendar year."""
        rows = transition_counts
        rows = rows[(rows.convention == "withdrawal_adjusted") & (rows.horizon_months == 12)]
        axes: dict[str, Any] = {"from_grade": grades, "to_state": [*grades, "DEFAULT"]}
        is_december = rows.cohort_date.dt.month == 12
        apart = in_years(rows[is_december] if is_december.any() else rows, 12, 12)
        years = np.unique(apart.year)
        return cls(shares(as_array(rows, **axes)), Counts(years, as_array(apart, year=years, **axes)))

    def cycle(self, correlation: float | None = None) -> Cycle | str:
        """At the stated correlation or else at the likeliest, or why there is none."""
        if len(self.yearly.years) < FEWEST_YEARS:
            return TOO_FEW
        if not ((self.yearly.obligors.sum(0) > 0).sum(1) > 1).any():
            return "All who start in the same grade end in the same state."
        likelihood = Likelihood(self.yearly.obligors, self.pooled)
        if correlation:
            return likelihood.given(correlation)
        if (best := likelihood.best()).correlation > HIGHEST_CORRELATION:
            return "The moves crowd into single years more than any correlation under 0.9 explains."
        return best

    def misfits_defaults(self, cycle: Cycle) -> bool:
        """Whether the yearly default rates lie further from those that Z gives than from the pooled matrix's."""
        obligors, defaults = self.yearly.obligors.sum(2), self.yearly.obligors[..., -1]
        with_z, plain = (
            ((np.nansum(obligors * matrix[..., -1] - defaults, 1) / obligors.sum(1)) ** 2).sum()
            for matrix in (conditional(self.pooled, cycle.correlation, cycle.z), self.pooled)
        )
        return bool(with_z > plain)


def from_migrations(migrations: Migrations, grades: list[str], why_unseen: str, confidence: float) -> Tables:
    years, counts = migrations.yearly.years, migrations.yearly.obligors
    if isinstance(cycle := why_unseen or migrations.cycle(), str):
        return _without_cycle("migrations", years, cycle)
    low, high = correlation_interval(cycle, confidence)
    return _tables("migrations", cycle, (low, high), Counts(years, counts), migrations.pooled, grades)


def from_defaults(outcomes: Defaults, months: int, grades: list[str], why_unseen: str, confidence: float) -> Tables:
    is_used = outcomes.defaults.any(0) & (outcomes.obligors > outcomes.defaults).any(0)
    is_filled = outcomes.obligors[:, is_used].any(1)
    obligors, defaults = (own[is_filled][:, is_used] for own in (outcomes.obligors, outcomes.defaults))
    years = outcomes.years[is_filled]
    if why_unseen or not is_used.any():
        return _without_cycle("defaults", years, why_unseen or "No grade has both a defaulter and a survivor.")
    if months != 12 or len(years) < FEWEST_YEARS:
        return _without_cycle("defaults", years, TOO_FEW)
    try:
        fit = asset_correlation(obligors, defaults, confidence)
    except (ValueError, np.linalg.LinAlgError):
        return _without_cycle("defaults", years, "The likelihood has no peak that could be found.")
    if fit.sigma >= HIGHEST_SIGMA:
        note = "The defaults crowd into single years more than any correlation under 0.9 explains."
        return _without_cycle("defaults", years, note)
    probits = fit.intercepts / np.sqrt(1 + fit.sigma**2)
    pooled, counts = np.column_stack([ndtr(-probits), ndtr(probits)]), np.dstack([obligors - defaults, defaults])
    cycle, used = Likelihood(counts, pooled).given(fit.correlation), list(np.array(grades)[is_used])
    return _tables("defaults", cycle, (fit.low, fit.high), Counts(years, counts), pooled, used)


def _without_cycle(source: str, years: Floats, note: str) -> Tables:
    ends = dict.fromkeys(["correlation", "ci_low", "ci_high"], np.nan)
    figures = ["z", "z_sd", "obligors", "default_rate", "fitted_default_rate", "lack_of_fit"]
    unknown = dict.fromkeys([*figures, "worst_grade_default_rate", "worst_grade_fitted_rate"], np.nan)
    return {
        "asset_correlations": pd.DataFrame([ends | {"source": source, "years": len(years), "note": note}]),
        "credit_cycle": pd.DataFrame({"year": years}).assign(source=source, **unknown, worst_grade=None, note=note),
    }


def _tables(
    source: str, cycle: Cycle, interval: tuple[float, float], counts: Counts, pooled: Floats, grades: list[str]
) -> Tables:
    row = {"source": source, "correlation": cycle.correlation, "ci_low": interval[0], "ci_high": interval[1]}
    has_cycle = cycle.correlation > 0
    by_year = pd.DataFrame({"year": counts.years}).assign(
        source=source,
        z=cycle.z if has_cycle else np.nan,
        z_sd=cycle.z_sd if has_cycle else np.nan,
        **_fit(counts.obligors, np.nan_to_num(conditional(pooled, cycle.correlation, cycle.z)), grades),
        note=None if has_cycle else NO_CYCLE,
    )
    correlations = pd.DataFrame([row | {"years": len(counts.years), "note": INDEPENDENT}])
    return {"asset_correlations": correlations, "credit_cycle": by_year}


def _fit(counts: Floats, chances: Floats, grades: list[str]) -> dict[str, Any]:
    """How far each year lies from its matrix, and the grade whose defaults lie furthest."""
    obligors = counts.sum(2)
    expected = chances * obligors[..., None]
    deviance = 2 * xlogy(counts, counts / np.maximum(expected, 1e-300)).sum((1, 2))
    # A cell in which next to nobody is expected has next to no freedom.
    freedom = np.minimum(expected, 1).sum((1, 2)) - (obligors > 0).sum(1) - 1
    misses = np.abs(counts[..., -1] - expected[..., -1]) / np.sqrt(expected[..., -1] + 1)
    worst = np.arange(len(counts)), np.where(obligors > 0, misses, -1).argmax(1)
    return {
        "obligors": obligors.sum(1),
        "default_rate": ratio(counts[..., -1].sum(1), obligors.sum(1)),
        "fitted_default_rate": ratio(expected[..., -1].sum(1), obligors.sum(1)),
        "lack_of_fit": ratio(deviance, freedom * (freedom >= 1)),
        "worst_grade": np.array(grades)[worst[1]],
        "worst_grade_default_rate": ratio(counts[..., -1], obligors)[worst],
        "worst_grade_fitted_rate": chances[..., -1][worst],
    }
