"""The line from a macro series to Z, and whether it would have helped in the past."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analytics.frames import Floats, is_constant, ratio
from analytics.projection.cycle import Migrations
from analytics.projection.one_factor import Path, conditional, shares
from analytics.yearly.history import Counts
from analytics.years import Estimate

FEWEST_YEARS = 5
FEWEST_TESTED = 3


@dataclass(frozen=True)
class Link:
    intercept: float
    slope: float
    residual_variance: float
    r_squared: float
    p_value: float
    lowest: float
    highest: float

    def path(self, values: Floats) -> Path:
        return Path(self.intercept + self.slope * values, np.full(len(values), self.residual_variance))


def changed(levels: pd.Series, change: str) -> pd.Series:
    """A series by year as its level, its difference, or its growth in percent. Years without one are left out."""
    before = levels.reindex(levels.index - 1).to_numpy(float)
    forms = {"level": levels, "difference": levels - before, "growth": 100 * (ratio(levels, before) - 1)}
    return pd.Series(forms[change], levels.index, float).dropna().sort_index()


def fit(z: pd.Series, driver: pd.Series) -> Link | str:
    """Least squares over the years that have both, or why it cannot be done."""
    years = z.index.intersection(driver.index)
    if len(years) < FEWEST_YEARS:
        return f"The link needs {FEWEST_YEARS} years with both a Z and the driver, and there are {len(years)}."
    x, y = driver[years].to_numpy(), z[years].to_numpy()
    if is_constant(x) or is_constant(y):
        return "The driver or Z is the same in every year."
    line = scipy.stats.linregress(x, y)
    variance = ((y - line.intercept - line.slope * x) ** 2).sum() / (len(years) - 2)
    return Link(line.intercept, line.slope, variance, line.rvalue**2, line.pvalue, x.min(), x.max())


def backtest(yearly: Counts, driver: pd.Series, correlation: float | None) -> pd.DataFrame:
    """Each year's default rate, beside those of the plain and the conditioned matrix of the years before it.

    The matrix, the correlation, Z and the link are all fitted anew, and the year's driver is taken as known.
    """
    rows, has_driver = [], np.isin(yearly.years, driver.index)
    for at in np.flatnonzero(has_driver & (has_driver.cumsum() > FEWEST_YEARS)):
        earlier = Migrations(shares(yearly.obligors[:at].sum(0)), Counts(yearly.years[:at], yearly.obligors[:at]))
        cycle, matrix = earlier.cycle(correlation), earlier.pooled
        if not isinstance(cycle, str) and cycle.correlation:
            link = fit(pd.Series(cycle.z, earlier.yearly.years), driver)
            if isinstance(link, Link):
                path = link.path(driver[[yearly.years[at]]].to_numpy())
                matrix = conditional(matrix, cycle.correlation, path.means[0], path.variances[0])
        is_known = ~np.isnan(matrix[:, -1])
        if (obligors := yearly.obligors[at, is_known].sum(1)).any():
            mix, defaults = obligors / obligors.sum(), yearly.obligors[at, is_known, -1].sum()
            rates = defaults / obligors.sum(), mix @ earlier.pooled[is_known, -1], mix @ matrix[is_known, -1]
            rows.append((yearly.years[at], obligors.sum(), *rates))
    return pd.DataFrame(rows, columns=["year", "obligors", "default_rate", "plain_rate", "conditioned_rate"])


def gain(tested: pd.DataFrame) -> tuple[float, float]:
    """The conditioned matrix's RMSE over the plain one's, and Diebold and Mariano's p-value that it is lower."""
    if len(tested) < FEWEST_TESTED:
        return np.nan, np.nan
    plain, conditioned = ((tested[own] - tested.default_rate) ** 2 for own in ("plain_rate", "conditioned_rate"))
    if not plain.any():
        return np.nan, np.nan
    gains = (plain - conditioned) / plain.mean()
    return float(np.sqrt(1 - gains.mean())), Estimate(gains.mean(), gains.sem(), len(gains) - 1).p_above()
