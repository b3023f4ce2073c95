"""Every table that treats one rater's ratings as a chain."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.continuous import curves, estimators, generators
from analytics.frames import Tables, as_array, first_note, ratio

CURVE_YEARS = 10


@dataclass(frozen=True)
class Chain:
    grades: list[str]
    horizons: list[int]
    is_dated: bool
    as_of: pd.Timestamp
    why_unseen: str
    """Why the rater's defaults cannot be seen, or empty."""


def estimates(
    chain: Chain, counts: pd.DataFrame, moves: pd.DataFrame, time: pd.DataFrame, lifetimes: pd.DataFrame
) -> Tables:
    grades = chain.grades
    yearly = counts[(counts.convention == "withdrawal_adjusted") & (counts.horizon_months == 12)]
    pooled = as_array(yearly, from_grade=grades, to_state=[*grades, "DEFAULT"])
    one_year = ratio(pooled, pooled.sum(1, keepdims=True))
    found = generators.estimate(one_year, moves, time, grades, chain.is_dated)
    tables = generators.tables(found, one_year, grades, chain.horizons)
    last_year = max(CURVE_YEARS, max(chain.horizons) // 12)
    tables["default_curves"] = curves.default_curves(lifetimes, one_year, found[0], grades, last_year)
    if not time.empty:
        # The year of the first rating is covered only in part.
        years = range(time.year.min() + 1, (chain.as_of + pd.Timedelta(days=1)).year)
        tables["aalen_johansen_matrices"] = generators.yearly_matrices(moves, time, grades, years)
    return (
        {name: _without_defaults(rows, chain.why_unseen) for name, rows in tables.items()}
        if chain.why_unseen
        else tables
    )


def _without_defaults(rows: pd.DataFrame, note: str) -> pd.DataFrame:
    """A matrix keeps its zeros, so that its rows add up."""
    if "to_state" in rows:
        return rows.assign(note=rows.note.astype(object).mask(rows.to_state == "DEFAULT", note))
    rates = [column for column in rows if column.endswith("_default_rate")]
    return rows.assign(**dict.fromkeys(rates, np.nan), note=note) if rates else rows


def mobilities(counts: pd.DataFrame, key: list[str], grades: list[str]) -> pd.DataFrame:
    """Of each withdrawal-adjusted matrix that `key` tells apart."""
    adjusted = counts[counts.convention == "withdrawal_adjusted"]
    groups = adjusted.groupby(key)
    cells = as_array(
        adjusted.assign(matrix=groups.ngroup()),
        matrix=range(groups.ngroups),
        from_grade=grades,
        to_state=[*grades, "DEFAULT"],
    )
    filled = (cells.sum(-1) > 0).sum(-1)
    return (
        groups.obligors.sum()
        .reset_index()
        .assign(
            mobility=np.array([estimators.mobility(matrix) for matrix in cells]),
            note=first_note(
                (filled == 0, "The matrix has no obligors."),
                (filled < len(grades), "Grades without obligors are left out."),
            ),
        )
    )
