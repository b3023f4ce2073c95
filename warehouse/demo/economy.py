"""The economy that drives the simulated ratings: real US series, moved forward so that they end in a recent year."""

import numpy as np
import pandas as pd
from statsmodels.datasets import macrodata
from statsmodels.tsa.filters.hp_filter import hpfilter

YEARS_MOVED = 17
LAST_YEAR = 2008 + YEARS_MOVED
"""The last year that the series cover in full."""


def quarterly() -> pd.DataFrame:
    data = macrodata.load_pandas().data
    quarters = [
        f"{year + YEARS_MOVED:.0f}Q{quarter:.0f}" for year, quarter in zip(data.year, data.quarter, strict=True)
    ]
    return data.drop(columns=["year", "quarter"]).set_axis(pd.Index(quarters, name="quarter"))


def drivers() -> pd.DataFrame:
    """By year: GDP growth and the unemployment rate in percent, and the GDP gap as a fraction."""
    data = quarterly()
    annual = data.groupby(data.index.str[:4].astype(int)).mean().loc[:LAST_YEAR]
    gap, _ = hpfilter(np.log(annual.realgdp), lamb=100)
    return pd.DataFrame({"growth": 100 * annual.realgdp.pct_change(), "unemployment": annual.unemp, "gap": gap})


def recession() -> pd.DataFrame:
    """A made-up path of real GDP for the twelve quarters after the last whole year."""
    growth = np.array([-4, -5, -3, -2, -1, 0, 1, 2, 3, 3, 3, 3]) / 400
    quarters = [f"{LAST_YEAR + 1 + at // 4}Q{1 + at % 4}" for at in range(len(growth))]
    levels = quarterly().realgdp[f"{LAST_YEAR}Q4"] * np.cumprod(1 + growth)
    return pd.DataFrame({"quarter": quarters, "realgdp": levels.round(3)})
