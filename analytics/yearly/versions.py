"""Splits a rater's history by the version of its model."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analytics.diagnosis.bins import MISSING
from analytics.frames import as_array, ratio
from analytics.yearly.from_tables import in_years
from analytics.yearly.history import Counts, Defaults, History, Rankings

NEARLY_ALL = 0.9
"""A year stands for a version that rates this much of it, where a figure cannot be had by version."""


@dataclass(frozen=True)
class Versions:
    in_use: dict[str, History]
    """The part that each has rated. The largest comes first."""
    together: History
    retired: list[str] = field(default_factory=list)
    earlier: History | None = None
    """That of the retired ones together."""
    changed_in: int | None = None
    """The year in which those in use began to rate, unless one of them has from the start."""


def versions_of(
    history: History, cohorts: pd.DataFrame, moves: pd.DataFrame, book: pd.DataFrame, is_sample: bool
) -> Versions | None:
    """None while one version has rated all. A version is in use while any obligor has its rating.

    A sample or a tape has no latest book, so there it is in use if it rated anyone in the last twelve months.
    The frames have the rater's counts by cohort, its model_version_moves and its int_book_losses, by version.
    An empty version counts as the largest of its date, or of the last date that had any.
    """
    dated = [(cohorts, "cohort_date"), (moves, "period_end"), (book, "book_date")]
    sizes = [rows.groupby([rows[day].rename("day"), "model_version"]).obligors.sum() for rows, day in dated]
    held = pd.concat(sizes).groupby(level=[0, 1]).max().unstack(fill_value=0)
    if (named := held.drop(columns=MISSING, errors="ignore").loc[lambda rows: rows.any(axis="columns")]).empty:
        return None
    if len(named.columns) == 1 and named.index[0] == held.index[0]:
        return None
    recent = named[named.index > named.index[-1] - pd.DateOffset(months=12)] if is_sample else named.iloc[-1:]
    latest, largest = recent.sum().sort_values(ascending=False, kind="stable"), named.idxmax(axis="columns")
    in_use, retired = list(latest.index[latest > 0]), sorted(latest.index[latest == 0])

    def filled(versions: pd.Series, days: pd.Series) -> pd.Series:
        return versions.mask(versions == MISSING, largest.reindex(days, method="ffill").to_numpy())

    cohorts = cohorts.assign(model_version=filled(cohorts.model_version, cohorts.cohort_date))
    moves = moves.assign(
        model_version=filled(moves.model_version, moves.period_end),
        version_year_before=filled(moves.version_year_before, moves.period_end + pd.offsets.MonthEnd(-12)),
    )
    cohorts, moves = (
        in_years(cohorts, history.months * (not is_sample), history.months),
        in_years(moves, 0, 0, "period_end"),
    )
    parts, first = {name: _part(history, cohorts, moves, [name]) for name in in_use}, named[in_use].any(axis=1).idxmax()
    earlier = _part(history, cohorts, moves, retired) if retired else None
    changed_in = first.year if first > held.index[0] else None
    return Versions(parts, _part(history, cohorts, moves, in_use), retired, earlier, changed_in)


def _part(history: History, cohorts: pd.DataFrame, moves: pd.DataFrame, names: Collection[str]) -> History:
    own, ranks = cohorts[cohorts.model_version.isin(names)], range(1, len(history.grades) + 1)

    def counted(prefix: str) -> Defaults:
        years = np.unique(own.year[own[f"{prefix}obligors"] > 0])
        figures = f"{prefix}obligors", f"{prefix}defaults", "pd_sum"
        obligors, defaults, pds = (as_array(own, figure, year=years, grade=history.grades) for figure in figures)
        return Defaults(years.astype(float), obligors, defaults, ratio(pds, obligors))

    outcomes, rated = counted(""), moves[moves.model_version.isin(names)]
    if np.isnan(history.rankings.pooled_auc):
        rankings = history.rankings.among(np.isin(history.rankings.years, _own_years(own, cohorts)), np.nan)
    else:
        rankings = Rankings.of(outcomes)
    pairs = rated[rated.version_year_before == rated.model_version]
    years, whole_years = np.intersect1d(pairs.year, history.moves.years).astype(int), _own_years(rated, moves)
    return replace(
        history,
        outcomes=outcomes,
        tested=counted("tested_"),
        rankings=rankings,
        moves=Counts(years.astype(float), as_array(pairs, year=years, rank_year_before=ranks, grade_rank=ranks)),
        distribution=Counts(whole_years.astype(float), as_array(rated, year=whole_years, grade_rank=ranks)),
    )


def _own_years(own: pd.DataFrame, every: pd.DataFrame) -> np.ndarray:
    shares = own.groupby("year").obligors.sum() / every.groupby("year").obligors.sum()
    return np.asarray(shares.index[shares >= NEARLY_ALL])
