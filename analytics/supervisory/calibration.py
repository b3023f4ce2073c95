"""PDs against defaults."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr

from analytics.frames import RATER, SEGMENT, Floats, first_note, joined_notes, ratio, why_unseen, with_zeros
from analytics.migration.yearly import ASSUMED, year_intervals
from analytics.supervisory.binomial import binomial_p_value, correlated_p_value, jeffreys_p_value
from analytics.weights import SIZES, SQUARES, sums_in, units

COHORT = [*RATER, "cohort_date"]
TESTED = [*SIZES, *(f"tested_{own}" for own in [*SIZES, *SQUARES]), "pd_sum"]
SUMS = [*TESTED, *SQUARES, "squared_errors", "stale_obligors", "left_out", "brier_excess", "brier_variance"]
SUMS += ["pearson", "tested_grades"]
FEW_EXPECTED = 0.05
LEFT_OUT = "Ratings over twelve months old, excluded obligors and those without exposure are left out."
PRIOR_ONLY = "No default was seen and next to none expected, so a small Jeffreys p-value would reflect its prior alone."
TOO_LIGHT = "These rows are worth under one default, so a small Jeffreys p-value would largely reflect its prior."


def with_pds(
    sample: pd.DataFrame, cohort_pds: pd.DataFrame, grades: pd.DataFrame, evidence: pd.DataFrame
) -> pd.DataFrame:
    """Each grade of each cohort of the sample with its sums. The master scale stands in where a row has no PD."""
    rows = with_zeros(sample, cohort_pds, [*COHORT, "grade"])
    master, others, other_defaults = _from_master_scale(rows, grades)
    squares = rows.pd_square_sum + others * master**2
    rows = with_master_scale(rows, grades)
    tested, tested_defaults, pd_sum = rows.tested_obligors, rows.tested_defaults, rows.pd_sum
    squared_errors = squares - 2 * (rows.defaulter_pd_sum + other_defaults * master) + tested_defaults
    pearson = ratio((tested_defaults - pd_sum) ** 2, pd_sum * (1 - ratio(pd_sum, tested)) * units(rows, "tested_"))
    return rows.assign(
        **sums_in(rows)[SQUARES],
        squared_errors=squared_errors,
        brier_excess=squared_errors - (pd_sum - squares),
        brier_variance=rows.brier_variance + others * (1 - 2 * master) ** 2 * master * (1 - master),
        pearson=pearson,
        tested_grades=~np.isnan(pearson),
        why_unseen=why_unseen(rows, evidence),
    )


def _from_master_scale(rows: pd.DataFrame, grades: pd.DataFrame) -> tuple[Floats, pd.Series, pd.Series]:
    """Each row's PD on the master scale or 0, and the obligors and defaults who take it for want of their own."""
    master = rows.merge(grades, on=["portfolio", "grade"], how="left").master_pd.to_numpy(float)
    has_master = ~np.isnan(master)
    others, defaults = rows.obligors - rows.with_pd, rows.defaults - rows.defaults_with_pd
    return np.nan_to_num(master), others * has_master, defaults * has_master


def with_master_scale(rows: pd.DataFrame, grades: pd.DataFrame) -> pd.DataFrame:
    """Rows of segment_cohort_pds with the obligors who have a PD, of their own or from the master scale."""
    master, others, other_defaults = _from_master_scale(rows, grades)
    is_filled_in = (others != 0) | (other_defaults != 0)
    squares = sums_in(rows).where(is_filled_in, sums_in(rows, "pd_"), axis="index")[SQUARES]
    return rows.assign(
        tested_obligors=rows.obligors.where(is_filled_in, rows.with_pd),
        tested_defaults=rows.defaults.where(is_filled_in, rows.defaults_with_pd),
        pd_sum=rows.pd_sum + others * master,
        **squares.add_prefix("tested_"),
    )


def by_segment(rows: pd.DataFrame, grades: pd.DataFrame, evidence: pd.DataFrame, correlation: float) -> pd.DataFrame:
    """The tests over all grades, from segment_cohort_pds."""
    sums = with_master_scale(rows, grades).groupby([*RATER, *SEGMENT, "cohort_date"], as_index=False)[TESTED].sum()
    return tests(sums.assign(why_unseen=why_unseen(sums, evidence), squared_errors=np.nan, left_out=0), correlation)


def overall(by_grade: pd.DataFrame) -> pd.DataFrame:
    """With Hosmer and Lemeshow's test and Spiegelhalter's. The PDs were not fitted, so each grade is one freedom."""
    sums = by_grade.groupby([*COHORT, "why_unseen"], as_index=False)[SUMS].sum()
    is_tested = (sums.why_unseen == "") & (sums.tested_grades > 0)
    statistic, variance = sums.pearson.where(is_tested), sums.brier_variance * units(sums, "tested_")
    z = ratio(sums.brier_excess, np.sqrt(variance) * is_tested)
    return sums.assign(
        hosmer_lemeshow=statistic,
        hosmer_lemeshow_p_value=chdtrc(sums.tested_grades.clip(lower=1), statistic),
        spiegelhalter_z=z,
        spiegelhalter_p_value=2 * ndtr(-np.abs(z)),
    )


def tests(sums: pd.DataFrame, correlation: float) -> pd.DataFrame:
    n, d, is_seen = sums.tested_obligors, sums.tested_defaults, sums.why_unseen == ""
    mean_pd = np.minimum(ratio(sums.pd_sum, n), 1)
    unit = units(sums, "tested_")
    effective = n / unit, d / unit, np.where(is_seen, mean_pd, np.nan)
    return sums.assign(
        default_rate=ratio(sums.defaults, sums.obligors * is_seen),
        pd=mean_pd,
        effective_obligors=n / unit,
        jeffreys_p_value=jeffreys_p_value(*effective),
        binomial_p_value=binomial_p_value(*effective),
        correlated_p_value=correlated_p_value(*effective, correlation),
        brier_score=np.maximum(ratio(sums.squared_errors, n * is_seen), 0),
        note=first_note(
            (sums.obligors == 0, "There are no obligors to test."),
            (~is_seen, sums.why_unseen),
            (n == 0, "There is no PD to test. Name a pd column, or give the scale a master_scale."),
            (is_prior_only(d, sums.pd_sum, unit), np.where(d == 0, PRIOR_ONLY, TOO_LIGHT)),
            (n < sums.obligors, "Obligors without a PD are left out of the tests."),
            (sums.left_out > 0, LEFT_OUT),
        ),
    )


def is_prior_only(defaults: pd.Series, expected: pd.Series, unit: Floats) -> pd.Series:
    """Whether under one effective default was seen, and next to none expected."""
    return (defaults / unit < 1 - 1e-6) & (expected / unit < FEW_EXPECTED)


def long_run(
    tested: pd.DataFrame, key: list[str], samples: Collection[str], confidence: float, correlation: float
) -> pd.DataFrame:
    """`samples` names the portfolios whose cohorts share no obligor."""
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
    # The mean is plain, so every cohort is brought to the one size that gives it the same noise.
    known = tested[tested.default_rate.notna()].assign(horizon_months=12)
    size = 1 / (units(known) / known.obligors).groupby([known[own] for own in key]).transform("mean")
    known = known.assign(cohorts_overlap=~known.portfolio.isin(samples))
    sides = [
        known.assign(is_default=side, obligors=size * abs(known.default_rate - (not side))) for side in (True, False)
    ]
    grid, cell = rates.assign(is_default=True), [*key, "is_default"]
    low, high, is_short = year_intervals(grid, pd.concat(sides, ignore_index=True), key, cell, confidence, correlation)
    return rates.assign(
        mean_pd=rates.mean_pd.where(rates.with_pd == rates.cohorts),
        year_ci_low=low,
        year_ci_high=high,
        note=list(map(joined_notes, on_rate, on_pd, first_note((is_short == 1, ASSUMED)))),
    )
