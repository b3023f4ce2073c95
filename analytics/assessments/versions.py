"""Splits a rater's history by the version of its model."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.assessments.from_tables import in_years
from analytics.assessments.history import Counts, Defaults, History, Rankings, Version, Versions
from analytics.frames import as_array, ratio

IN_USE_FROM = 0.1
"""The share of the latest book from which a version is in use."""
NEARLY_ALL = 0.9
"""A year stands for a version that rates this much of it, where a figure cannot be had by version."""


def versions_of(
    history: History, cohorts: pd.DataFrame, moves: pd.DataFrame, book: pd.Series, is_sample: bool
) -> Versions | None:
    """None while there has been only one version.

    `cohorts` has the rater's counts with the version as their segment, `moves` is from model_version_moves, and `book`
    has each version's obligors in the latest book.
    """
    book = book.sort_values(ascending=False, kind="stable")
    in_use = list(book.index[(book >= IN_USE_FROM * book.sum()) | (book == book.max())])
    retired = sorted({*cohorts.segment, *moves.model_version} - set(in_use))
    if not in_use or len(in_use + retired) < 2:
        return None
    cohorts = in_years(cohorts, history.months * (not is_sample), history.months)
    moves = in_years(moves, 0, 0, "period_end")

    def version(names: list[str]) -> Version:
        return Version(" and ".join(names), _part(history, cohorts, moves, names))

    return Versions([version([name]) for name in in_use], version(in_use), version(retired) if retired else None)


def _part(history: History, cohorts: pd.DataFrame, moves: pd.DataFrame, names: Collection[str]) -> History:
    own, ranks = cohorts[cohorts.segment.isin(names)], range(1, len(history.grades) + 1)

    def counted(rows: pd.DataFrame, prefix: str) -> Defaults:
        years = np.unique(rows.year[rows[f"{prefix}obligors"] > 0])
        figures = f"{prefix}obligors", f"{prefix}defaults", "pd_sum"
        obligors, defaults, pds = (as_array(rows, figure, year=years, grade=history.grades) for figure in figures)
        return Defaults(years.astype(float), obligors, defaults, ratio(pds, obligors))

    outcomes, rated = counted(own, ""), moves[moves.model_version.isin(names)]
    if np.isnan(history.rankings.pooled_auc):
        rankings = history.rankings.among(np.isin(history.rankings.years, _own_years(own, cohorts)), np.nan)
    else:
        rankings = Rankings.of(outcomes)
    pairs = rated[rated.version_year_before == rated.model_version]
    years, whole_years = np.intersect1d(pairs.year, history.moves.years).astype(int), _own_years(rated, moves)
    return replace(
        history,
        outcomes=outcomes,
        tested=counted(own, "tested_"),
        rankings=rankings,
        moves=Counts(years.astype(float), as_array(pairs, year=years, rank_year_before=ranks, grade_rank=ranks)),
        distribution=Counts(whole_years.astype(float), as_array(rated, year=whole_years, grade_rank=ranks)),
    )


def _own_years(own: pd.DataFrame, every: pd.DataFrame) -> np.ndarray:
    shares = own.groupby("year").obligors.sum() / every.groupby("year").obligors.sum()
    return np.asarray(shares.index[shares >= NEARLY_ALL])
