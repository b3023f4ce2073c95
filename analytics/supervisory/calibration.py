"""PDs against defaults."""

import numpy as np
import pandas as pd

from analytics.frames import RATER, first_note, joined_notes, ratio, why_unseen, with_zeros
from analytics.supervisory.binomial import binomial_p_value, correlated_p_value, jeffreys_p_value

COHORT = [*RATER, "cohort_date"]
SUMS = ["obligors", "defaults", "tested_obligors", "tested_defaults", "pd_sum", "squared_errors"]
FEW_EXPECTED = 0.05
PRIOR_ONLY = "No default was seen and next to none expected, so a small Jeffreys p-value would reflect its prior alone."


def with_pds(
    default_rates: pd.DataFrame, cohort_pds: pd.DataFrame, grades: pd.DataFrame, evidence: pd.DataFrame
) -> pd.DataFrame:
    """Each grade of each one-year cohort with its sums. The master scale stands in where a row has no PD."""
    rows = with_zeros(default_rates[default_rates.horizon_months == 12], cohort_pds, [*COHORT, "grade"])
    master = rows.merge(grades, on=["portfolio", "grade"], how="left").master_pd.to_numpy(float)
    has_master, master = ~np.isnan(master), np.nan_to_num(master)
    others = (rows.obligors - rows.with_pd) * has_master
    other_defaults = (rows.defaults - rows.defaults_with_pd) * has_master
    tested_defaults = rows.defaults_with_pd + other_defaults
    squares = rows.pd_square_sum + others * master**2
    return rows.assign(
        tested_obligors=rows.with_pd + others,
        tested_defaults=tested_defaults,
        pd_sum=rows.pd_sum + others * master,
        squared_errors=squares - 2 * (rows.defaulter_pd_sum + other_defaults * master) + tested_defaults,
        why_unseen=why_unseen(rows, evidence),
    )


def overall(by_grade: pd.DataFrame) -> pd.DataFrame:
    return by_grade.groupby([*COHORT, "why_unseen"], as_index=False)[SUMS].sum()


def tests(sums: pd.DataFrame, correlation: float) -> pd.DataFrame:
    n, d, is_seen = sums.tested_obligors, sums.tested_defaults, sums.why_unseen == ""
    mean_pd = np.minimum(ratio(sums.pd_sum, n), 1)
    tested_pd = np.where(is_seen, mean_pd, np.nan)
    return sums.assign(
        default_rate=ratio(sums.defaults, sums.obligors * is_seen),
        pd=mean_pd,
        jeffreys_p_value=jeffreys_p_value(n, d, tested_pd),
        binomial_p_value=binomial_p_value(n, d, tested_pd),
        correlated_p_value=correlated_p_value(n, d, tested_pd, correlation),
        brier_score=np.maximum(ratio(sums.squared_errors, n * is_seen), 0),
        note=first_note(
            (sums.obligors == 0, "There are no obligors to test."),
            (~is_seen, sums.why_unseen),
            (n == 0, "There is no PD to test. Name a pd column, or give the scale a master_scale."),
            ((d == 0) & (sums.pd_sum < FEW_EXPECTED), PRIOR_ONLY),
            (n < sums.obligors, "Obligors without a PD are left out of the tests."),
        ),
    )


def long_run(tested: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    cohort = tested.cohort_date.where(tested.obligors > 0)
    filled = tested.assign(cohort=cohort, year=cohort.dt.year, lacks_pd=tested.tested_obligors < tested.obligors)
    rates = filled.groupby(key, as_index=False).agg(
        cohorts=("cohort", "count"),
        years=("year", "nunique"),
        first_cohort=("cohort", "min"),
        last_cohort=("cohort", "max"),
        long_run_default_rate=("default_rate", "mean"),
        lowest_default_rate=("default_rate", "min"),
        highest_default_rate=("default_rate", "max"),
        mean_pd=("pd", "mean"),
        with_pd=("pd", "count"),
        lacks_pd=("lacks_pd", "any"),
        why_unseen=("why_unseen", "first"),
    )
    on_rate = first_note(
        (rates.cohorts == 0, "No cohort has obligors here."),
        (rates.long_run_default_rate.isna(), rates.why_unseen),
        (rates.years < 5, "Under five years are hardly a long run."),
    )
    on_pd = first_note(
        (rates.with_pd < rates.cohorts, "Not every cohort has a PD."),
        (rates.lacks_pd, "Obligors without a PD count in the default rates, but not in mean_pd."),
    )
    return rates.assign(
        mean_pd=rates.mean_pd.where(rates.with_pd == rates.cohorts), note=list(map(joined_notes, on_rate, on_pd))
    )
