"""Transition matrices, pooled over cohorts."""

import numpy as np
import pandas as pd

from analytics.frames import RATER, SEGMENT, first_note, ratio, with_zeros
from analytics.intervals import jeffreys_interval
from analytics.migration.weights import has_exposures, with_weight_note
from analytics.migration.yearly import year_intervals

HORIZON = [*RATER, "horizon_months"]


def overall(counts: pd.DataFrame, horizons: pd.DataFrame, grades: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """A matrix for every rater, horizon and convention, even where the history is too short for one."""
    return pool(counts, horizons, grades, confidence).assign(cycle_phase="all")


def by_phase(counts: pd.DataFrame, horizons: pd.DataFrame, grades: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """Both matrices of each rater with counts in either phase."""
    matrices = counts[HORIZON].drop_duplicates().merge(horizons, on=HORIZON)
    return pool(counts, matrices.merge(pd.DataFrame({"cycle_phase": ["peak", "trough"]}), "cross"), grades, confidence)


def by_segment(counts: pd.DataFrame, horizons: pd.DataFrame, grades: pd.DataFrame, confidence: float) -> pd.DataFrame:
    matrices = counts[[*HORIZON, *SEGMENT]].drop_duplicates().merge(horizons, on=HORIZON)
    return pool(counts, matrices, grades, confidence)


def by_grouping(counts: pd.DataFrame, horizons: pd.DataFrame, scales: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """`counts` and `scales` are by grouping, with groups as their grades."""
    return pool(counts, horizons.merge(scales[["portfolio", "grouping"]].drop_duplicates()), scales, confidence)


def pool(counts: pd.DataFrame, matrices: pd.DataFrame, grades: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """The full grid under each convention, for each row of `matrices`.

    `matrices` has the columns of `horizons` with `why_unseen`, and those of `counts` that tell matrices apart.
    """
    row = [*matrices.columns.drop(["cohorts_overlap", "shows_defaults", "why_unseen"]), "convention", "from_grade"]
    cell = [*row, "to_state"]
    rows = counts.groupby(row, as_index=False).agg(
        row_obligors=("obligors", "sum"),
        cohorts=("cohort_date", "nunique"),
        row_exposure=("exposure", "sum"),
        weightless=("without_exposure", "sum"),
    )
    shares = counts.merge(rows, on=row)
    shares["share"] = shares.obligors / shares.groupby([*row, "cohort_date"]).obligors.transform("sum")
    shares["mean"] = shares.groupby(cell).share.transform("sum") / shares.cohorts
    shares["square"] = (shares.share - shares["mean"]) ** 2
    cells = shares.groupby(cell, as_index=False).agg(
        obligors=("obligors", "sum"),
        exposure=("exposure", "sum"),
        total=("share", "sum"),
        squares=("square", "sum"),
        seen=("share", "size"),
    )

    grid = matrices.merge(_cells(grades))
    grid = with_zeros(with_zeros(grid, rows, row), cells, cell)
    mean = ratio(grid.total, grid.cohorts)
    # A cohort in which nobody made this move has no count, and lies a whole mean below the mean.
    squares = grid.squares + (grid.cohorts - grid.seen) * mean**2
    low, high = jeffreys_interval(grid.obligors, grid.row_obligors, confidence)
    is_empty = grid.groupby(row[:-1]).row_obligors.transform("max") == 0
    counts_exits = grid.convention == "regulatory"
    is_weighted = has_exposures(grid, counts)
    grid = grid.assign(
        exposure=grid.exposure.where(is_weighted),
        row_exposure=grid.row_exposure.where(is_weighted),
        exposure_probability=ratio(grid.exposure, grid.row_exposure),
        probability=ratio(grid.obligors, grid.row_obligors),
        ci_low=low,
        ci_high=high,
        mean_probability=mean,
        sd_probability=np.sqrt(ratio(squares, grid.cohorts - 1)),
        note=first_note(
            (~grid.shows_defaults & (grid.convention != "snapshot"), "defaults_later does not cover this horizon."),
            (is_empty, "No obligor was followed over the whole horizon."),
            ((grid.row_obligors == 0) & counts_exits, "No obligor started in this grade."),
            (grid.row_obligors == 0, "No obligor started in this grade, or all who did have left."),
            ((grid.to_state == "DEFAULT") & (grid.why_unseen != ""), grid.why_unseen),
            (grid.cohorts == 1, "One cohort has obligors in this grade, so there is no standard deviation."),
            (grid.cohorts_overlap, "The cohorts overlap and are not independent, so the interval is too narrow."),
        ),
    )
    return grid.assign(note=with_weight_note(grid.note, grid.weightless, grid.row_obligors, grid.row_exposure))


def _cells(grades: pd.DataFrame) -> pd.DataFrame:
    cells, key = [], list(grades.columns.intersection(["portfolio", "grouping"]))
    for names, scale in grades.groupby(key):
        every, performing = list(scale.grade), list(scale.grade[~scale.is_default])
        axes = {
            "snapshot": (every, every),
            "regulatory": (performing, [*performing, "DEFAULT", "EXIT"]),
            "withdrawal_adjusted": (performing, [*performing, "DEFAULT"]),
        }
        for convention, (starts, ends) in axes.items():
            cells += [(*names, convention, start, end) for start in starts for end in ends]
    return pd.DataFrame(cells, columns=[*key, "convention", "from_grade", "to_state"]).astype("str")


def with_year_intervals(
    matrices: pd.DataFrame, counts: pd.DataFrame, horizons: pd.DataFrame, confidence: float, correlation: float
) -> pd.DataFrame:
    row = [*HORIZON, *counts.columns.intersection(["cycle_phase", "grouping"]), "convention", "from_grade"]
    counts = counts.merge(horizons[[*HORIZON, "cohorts_overlap"]])
    low, high, _ = year_intervals(matrices, counts, row, [*row, "to_state"], confidence, correlation)
    return matrices.assign(year_ci_low=low, year_ci_high=high)
