"""The tests of grades, PDs and rankings, made again on the obligors of the input files."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from sklearn.metrics import roc_auc_score
from statsmodels.stats.contingency_tables import StratifiedTable
from statsmodels.stats.multitest import multipletests

from tests.tables.plainly import BANK, FROM_FILES, assert_holds

OF_BANK = "portfolio = 'simulated_bank'"


def test_matrix_stability_tests_hold_each_cell_against_its_neighbour_nearer_the_diagonal(demo, plain):
    expected = []
    moves = plain.frame(f"select cohort_date, grade, to_state from one_year where {OF_BANK}")
    for (date, grade), row in moves.groupby(["cohort_date", "grade"]):
        shares, start = row.to_state.value_counts(normalize=True), BANK.index(grade)
        for end in set(range(len(BANK))) - {start}:
            p, q = shares.get(BANK[end], 0), shares.get(BANK[end + np.sign(start - end)], 0)
            error = np.sqrt((p * (1 - p) + q * (1 - q) + 2 * p * q) / len(row))
            expected.append((date, grade, BANK[end], len(row), p, q, (q - p) / error if error else np.nan))
    columns = ["cohort_date", "from_grade", "to_grade", "row_obligors", "probability", "neighbour_probability"]
    expected = pd.DataFrame(expected, columns=[*columns, "statistic"])
    assert_holds(demo, "matrix_stability_tests", expected.assign(p_value=stats.norm.cdf(expected.statistic)), OF_BANK)


def test_homogeneity_tests_are_mantel_and_haenszels_with_holms_correction(demo, plain):
    obligors = plain.frame(f"""
        select grade, segment_type, segment, cohort_date, defaulted from by_segment
        where {OF_BANK} and horizon_months = 12
    """)
    expected = []
    for (grade, _), rows in obligors.groupby(["grade", "segment_type"]):
        totals = rows.groupby("cohort_date").defaulted.agg(["size", "sum"])
        for segment, members in rows.groupby("segment"):
            own = members.groupby("cohort_date").defaulted.agg(["size", "sum"])
            whole = totals.loc[own.index]
            rest, due = whole - own, (own["size"] * whole["sum"] / whole["size"]).sum()
            strata = np.array([[side["sum"], side["size"] - side["sum"]] for side in (own, rest)], float)
            if min(due, whole["sum"].sum() - due) < 5:
                p_value = np.nan
            elif abs(own["sum"].sum() - due) < 0.5:
                # The correction for continuity closes such a gap. statsmodels lets it overshoot.
                p_value = 1
            else:
                p_value = StratifiedTable(strata).test_null_odds(correction=True).pvalue
            expected.append((grade, segment, *own.sum(), due, *rest.sum(), p_value))
    columns = ["grade", "segment", "obligors", "defaults", "expected_defaults", "other_obligors", "other_defaults"]
    expected = pd.DataFrame(expected, columns=[*columns, "p_value"])
    tested = expected.p_value.dropna()
    expected.loc[tested.index, "adjusted_p_value"] = multipletests(tested, method="holm")[1]
    assert_holds(demo, "homogeneity_tests", expected, OF_BANK)


@pytest.mark.parametrize(
    ("table", "key"),
    [("long_run_calibration", "portfolio, rater, grade"), ("overall_long_run_calibration", "portfolio, rater")],
)
def test_long_run_calibration_sums_the_years_and_is_never_surer_than_the_binomial_test(demo, plain, table, key):
    expected = plain.frame(f"""
        with years as (
            select {key}, cohort_date, count(*) as n, sum(defaulted::int) as seen, sum(pd) as due
            from one_year where pd is not null group by all
        )
        select {key}, count(*) as years, sum(n) as obligors, sum(seen) as defaults, sum(due) as expected_defaults,
            count(*) filter (seen > due) as years_above
        from years group by all
    """)
    assert_holds(demo, table, expected, "obligors > 0")
    rows = demo.frame(f"from {table} where obligors > 0")
    binomial = stats.binom(rows.obligors, rows.expected_defaults / rows.obligors)
    assert (rows.too_low_p_value >= binomial.sf(rows.defaults - 1) - 1e-9).all()
    assert (rows.too_high_p_value >= binomial.cdf(rows.defaults) - 1e-9).all()


def yearly_shift(year):
    probits = stats.norm.ppf(year.pd)
    return optimize.brentq(lambda shift: year.obligors @ stats.norm.cdf(probits + shift) - year.defaults.sum(), -3, 3)


def test_the_long_run_calibration_finds_the_pds_too_low_where_students_test_of_the_yearly_shifts_does(demo, plain):
    counts = plain.frame("""
        select rater, cohort_date, pd, count(*) as obligors, sum(defaulted::int) as defaults
        from one_year where portfolio in ('simulated_bank', 'simulated_agencies') group by all
    """)
    shifts = counts.groupby(["rater", "cohort_date"]).apply(yearly_shift)
    is_low = {
        rater: stats.ttest_1samp(own, 0, alternative="greater").pvalue < 0.05 for rater, own in shifts.groupby("rater")
    }
    assert set(is_low.values()) == {True, False}
    found = dict(demo.rows("select rater, too_low_p_value < 0.05 from overall_long_run_calibration"))
    assert {rater: found[rater] for rater in is_low} == is_low


def test_pooled_accuracy_ranks_the_obligors_of_all_years_together(demo, plain):
    obligors = plain.frame("select rater, cohort_date, grade_rank, defaulted from one_year")
    expected = [
        {
            "rater": rater,
            "years": rows.cohort_date.nunique(),
            "obligors": len(rows),
            "defaults": rows.defaulted.sum(),
            "accuracy_ratio": 2 * roc_auc_score(rows.defaulted, rows.grade_rank) - 1,
        }
        for rater, rows in obligors.groupby("rater")
    ]
    assert_holds(
        demo, "pooled_accuracy", expected, f"{FROM_FILES} and accuracy_ratio between year_ci_low and year_ci_high"
    )


def delong(rows):
    """From every pair of a defaulter and a survivor."""
    bad, good = rows[rows.defaulted], rows[~rows.defaulted]
    first, second = ((np.sign(np.subtract.outer(bad[by].values, good[by].values)) + 1) / 2 for by in ("rank", "other"))
    gap = first - second
    error = np.sqrt(gap.mean(1).var(ddof=1) / len(bad) + gap.mean(0).var(ddof=1) / len(good))
    figures = {"obligors": len(rows), "defaults": len(bad), "auc": first.mean(), "other_auc": second.mean()}
    return pd.Series(figures | {"difference_se": error})


def test_paired_aucs_rank_the_companies_that_both_agencies_rate(demo, plain):
    both = plain.frame("""
        select portfolio, one.rater, two.rater as other_rater, cohort_date, one.grade_rank as rank,
            two.grade_rank as other, one.defaulted or two.defaulted as defaulted
        from one_year as one join one_year as two using (portfolio, entity_id, cohort_date)
        where one.rater < two.rater
        qualify count(*) filter (one.defaulted or two.defaulted) over (partition by portfolio, cohort_date) > 1
    """)
    expected = both.groupby(["portfolio", "rater", "other_rater", "cohort_date"]).apply(delong).reset_index()
    assert_holds(demo, "paired_aucs", expected, "rater <> other_rater and defaults > 1")
