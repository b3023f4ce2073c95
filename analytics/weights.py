"""Counts of a weighted sample: their unrounded values, and the effective number on which tests rest.

A table's whole counts are rounded, and a column such as weighted_obligors has each as it is. Those columns, the sums of
squared weights and the effective numbers are NULL for a portfolio without weights.
"""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analytics.frames import Floats, ratio

SIZES = ["obligors", "defaults"]
SQUARES = ["weight_squares", "default_weight_squares"]
"""The sums of the squared weights of all rows, and of the defaulters' rows."""
_COUNTS = [*(f"{part}{size}" for part in ("", "tested_", "ranked_") for size in SIZES), "with_pd", "defaults_with_pd"]
UNROUNDED = {f"weighted_{count}": count for count in _COUNTS}
_OF_WEIGHTS = [*SQUARES, *(f"tested_{own}" for own in SQUARES), *(f"effective_{own}" for own in [*SIZES, "survivors"])]


def unrounded(rows: pd.DataFrame) -> pd.DataFrame:
    """A table's rows with each count of a weighted sample as it was before rounding."""
    filled = [column for column in UNROUNDED if column in rows and rows[column].notna().any()]
    return rows.assign(**{UNROUNDED[own]: rows[own].fillna(rows[UNROUNDED[own]]) for own in filled}) if filled else rows


def rounded(counts: ArrayLike) -> Floats:
    """The nearest whole numbers, but never 0 for more than nothing. dbt_models/macros/weights.sql rounds alike."""
    values = np.asarray(counts, float)
    return np.asarray(np.maximum(np.floor(values + 0.500000001), values > 1e-7))


def as_published(rows: pd.DataFrame, types: Mapping[str, str], weighted: Collection[str]) -> pd.DataFrame:
    """Rows for a table with columns of these `types`. `weighted` names the portfolios whose counts are rounded."""
    if rows.empty or "portfolio" not in types:
        return rows
    is_weighted = rows.portfolio.isin(weighted)
    sources = UNROUNDED | dict(zip(_OF_WEIGHTS, _OF_WEIGHTS, strict=True))
    columns = {own: rows[source].where(is_weighted) for own, source in sources.items() if own in types}
    for own in (own for own, kind in types.items() if kind == "bigint" and is_weighted.any()):
        columns[own] = rows[own].astype(float).mask(is_weighted, rounded(rows[own].astype(float)))
    return rows.assign(**columns)


def unit(obligors: ArrayLike, defaults: ArrayLike, squares: ArrayLike, default_squares: ArrayLike) -> Floats:
    """The obligors of a group who count as one in a test, which is 1 without weights.

    That leaves Kish's effective number, or fewer if the defaulters are the heavier rows, since they make the noise.
    """
    found = np.fmax(ratio(squares, obligors), ratio(default_squares, defaults))
    return np.where(found > 0, found, 1.0)


def sums_in(rows: pd.DataFrame, part: str = "") -> pd.DataFrame:
    """The four sums that `unit` takes, of all obligors or of a part such as tested_. Those that are lacking are 0."""
    names = [*SIZES, *SQUARES]
    return rows.reindex(columns=[part + own for own in names]).astype(float).fillna(0).set_axis(names, axis="columns")


def units(rows: pd.DataFrame, part: str = "") -> Floats:
    """The `unit` of each row."""
    return unit(*sums_in(rows, part).to_numpy().T)


def effective_number(weights: ArrayLike, squares: ArrayLike) -> Floats:
    """Kish's: the equally weighted rows that are worth as much as those with this sum of weights and of squares."""
    return np.asarray(np.asarray(weights, float) / unit(weights, 0, squares, 0))
