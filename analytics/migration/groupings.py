"""Counts and scales with groups in place of grades."""

import pandas as pd

from analytics.weights import SQUARES

FIGURES = ["obligors", "exposure", "without_exposure", "defaults", "exits", "defaulted_exposure", *SQUARES]


def scales(grades: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
    """A scale for each grouping, whose grades are its groups."""
    joined = groups.merge(grades[["portfolio", "grade", "is_default"]], on=["portfolio", "grade"])
    joined = joined.assign(grade=joined.grade_group, grade_rank=joined.group_rank).drop(columns="grade_group")
    return joined.drop_duplicates(["portfolio", "grouping", "grade"]).drop(columns="group_rank")


def summed(counts: pd.DataFrame, groups: pd.DataFrame, *states: str) -> pd.DataFrame:
    """The counts under each grouping. In the columns `states`, DEFAULT and EXIT stay as they are."""
    rows = counts.merge(groups[["portfolio", "grouping"]].drop_duplicates(), on="portfolio")
    for state in states:
        found = rows[["portfolio", "grouping", state]].merge(
            groups.rename(columns={"grade": state}), how="left", on=["portfolio", "grouping", state]
        )
        is_outcome = (rows.convention != "snapshot") & (rows[state] == "DEFAULT") if state == "to_state" else False
        rows[state] = found.grade_group.where(
            found.grade_group.notna() & ~pd.Series(is_outcome, rows.index), rows[state]
        )
    figures = rows.columns.intersection(FIGURES)
    return rows.groupby(list(rows.columns.drop(figures)), as_index=False)[list(figures)].sum(min_count=1)
