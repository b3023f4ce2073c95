"""The few figures that are kept from build to build."""

import pandas as pd

from analytics.frames import RATER, months_before, ratio
from analytics.weights import unrounded

STABILITY = ["ratvol", "ratvol_up", "ratvol_down", "large_change_rate", "reversal_rate"]
PERIOD = [*RATER, "period_end"]


def yearly_outcomes(stability: pd.DataFrame, accuracy: pd.DataFrame) -> pd.DataFrame:
    """Stability and accuracy side by side, each dated by the end of its twelve months."""
    one_year = accuracy[accuracy.horizon_months == 12]
    one_year = one_year.assign(period_end=months_before(one_year.cohort_date, -12))
    figures = one_year[[*PERIOD, "defaults", "default_rate", "accuracy_ratio"]]
    return _side_by_side(stability[[*PERIOD, "pairs", *STABILITY]], figures)


def metrics(
    counts: pd.DataFrame, grades: pd.DataFrame, stability: pd.DataFrame, accuracy: pd.DataFrame
) -> pd.DataFrame:
    """One row for each rater, period end and figure that is defined."""
    counts = unrounded(counts).merge(grades, on=["portfolio", "grade"])
    rated = (
        counts.assign(mean_rank=counts.obligors * counts.grade_rank).groupby(PERIOD)[["obligors", "mean_rank"]].sum()
    )
    rated = rated.assign(mean_rank=ratio(rated.mean_rank, rated.obligors)).reset_index()
    wide = _side_by_side(rated, yearly_outcomes(stability, accuracy))
    return wide.melt(PERIOD, var_name="metric").dropna()


def _side_by_side(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    # An outer merge of two empty frames with Arrow strings raises in pandas 3.
    return first.merge(second, how="left" if second.empty else "outer", on=PERIOD)
