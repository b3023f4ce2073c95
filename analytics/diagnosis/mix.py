"""Splits each change in the default rate into what the book's mix did, and what the rates within it did."""

import numpy as np
import pandas as pd

from analytics.frames import RATER, SEGMENT, is_among, months_before, ratio

COHORT = [*RATER, "cohort_date"]
CUT = [*COHORT, "segment_type"]


def default_rate_changes(by_grade: pd.DataFrame, by_segment: pd.DataFrame) -> pd.DataFrame:
    """From default_rates and segment_default_rates, at twelve months or else at the shortest horizon."""
    is_taken = by_grade.portfolio.isin(by_segment.portfolio[by_segment.segment_type == "grade"])
    graded = by_grade.assign(segment_type=np.where(is_taken, "rating grade", "grade"), segment=by_grade.grade)
    columns = [*COHORT, *SEGMENT, "horizon_months", "obligors", "defaults"]
    rows = pd.concat([own.dropna(subset="default_rate")[columns] for own in (graded, by_segment)], ignore_index=True)
    if rows.empty:
        return pd.DataFrame()
    preference = rows.horizon_months.where(rows.horizon_months != 12, 0)
    rows = rows[preference == preference.groupby(rows.portfolio).transform("min")]
    now = rows.groupby([*COHORT, "horizon_months", *SEGMENT], as_index=False)[["obligors", "defaults"]].sum()
    now = now.assign(
        share=now.obligors / now.groupby(CUT).obligors.transform("sum"), default_rate=ratio(now.defaults, now.obligors)
    )
    before = now.assign(cohort_date=months_before(now.cohort_date, -12))
    both = now[is_among(now, before, CUT)].merge(
        before[is_among(before, now, CUT)], "outer", [*COHORT, "horizon_months", *SEGMENT], suffixes=("", "_before")
    )
    both = both.fillna({"share": 0.0, "share_before": 0.0})
    # A value that is empty on one side takes the other side's rate.
    rate, rate_before = (
        both.default_rate.fillna(both.default_rate_before),
        both.default_rate_before.fillna(both.default_rate),
    )
    is_new_or_gone = both.default_rate.isna() | both.default_rate_before.isna()
    return both.assign(
        mix_effect=(both.share - both.share_before) * (rate + rate_before) / 2,
        rate_effect=(rate - rate_before) * (both.share + both.share_before) / 2,
        note=pd.Series("One of the two cohorts has no obligor here.", both.index).where(is_new_or_gone),
    )
