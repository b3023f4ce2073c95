"""Intervals for pooled shares that allow for the swing between years."""

import numpy as np
import pandas as pd

from analytics.frames import Floats
from analytics.intervals import YearSums, interval_over_years

ASSUMED = "With under five years or horizons, the interval that allows for years rests on asset_correlation."


def year_intervals(
    grid: pd.DataFrame, counts: pd.DataFrame, row: list[str], cell: list[str], confidence: float, correlation: float
) -> tuple[Floats, Floats, Floats]:
    """For each cell of the grid, both ends, and whether the years are few.

    `counts` has each cohort's `obligors` by cell, and says whether the `cohorts_overlap`.
    """
    span = np.maximum(counts.horizon_months.to_numpy(), 12)
    dated = counts.assign(year=counts.cohort_date.to_numpy().astype("datetime64[M]").astype(int) // span)
    dated = dated.assign(row_number=dated.groupby(row).ngroup(), cell_number=dated.groupby(cell).ngroup())
    years = dated.groupby(["row_number", "year"]).agg(n=("obligors", "sum"), cohorts=("cohort_date", "nunique"))
    cells = (
        dated.groupby(["cell_number", "row_number", "year"]).obligors.sum().astype(float).to_frame("x").join(years.n)
    )
    by_cell = cells.assign(xx=cells.x**2, xn=cells.x * cells.n).groupby("cell_number")[["x", "xx", "xn"]].sum()
    by_row = (
        years.assign(nn=years.n.astype(float) ** 2)
        .groupby("row_number")
        .agg({"n": "sum", "nn": "sum", "cohorts": "max"})
    )
    firsts = dated.drop_duplicates("row_number")
    rows = firsts[row].join(by_row.loc[firsts.row_number].set_axis(firsts.index))
    rows["overlap"] = np.where(
        firsts.cohorts_overlap, np.maximum(rows.cohorts * np.minimum(firsts.horizon_months / 12, 1), 1), 1
    )
    firsts = dated.drop_duplicates("cell_number")
    found = (
        grid[cell]
        .merge(rows, "left", on=row)
        .merge(firsts[[*cell, "cell_number"]].join(by_cell, "cell_number"), "left", on=cell)
    )
    is_filled, ends = (found.n > 0).to_numpy(), np.full((3, len(grid)), np.nan)
    sums = YearSums(
        *(found[own][is_filled].fillna(0).to_numpy(float) for own in ("x", "n", "xx", "xn", "nn", "overlap"))
    )
    ends[:, is_filled] = *interval_over_years(sums, confidence, correlation), sums.is_short
    return ends[0], ends[1], ends[2]
