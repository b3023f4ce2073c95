"""Aalen-Johansen matrices, mobility and momentum, from the input files."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.contingency_tables import StratifiedTable

from tests.tables.plainly import AGENCY, FROM_FILES, assert_holds


@pytest.mark.parametrize(
    ("rater", "year"), [("Reactive (simulated)", 2008), ("Steady (simulated)", 2017), ("North (simulated)", 2025)]
)
def test_aalen_johansen_matrices_multiply_each_days_moves(demo, plain, rater, year):
    spells = plain.frame(
        """
        select date, grade_rank, is_default, lead(date, 1, date '2100-01-01') over own as until,
            lead(grade_rank) over own as next_rank
        from states where rater = ? window own as (partition by entity_id order by date)
        qualify not is_default
        """,
        rater,
    )
    first, last = pd.Timestamp(year - 1, 12, 31), pd.Timestamp(year, 12, 31)
    moves = spells[(spells.until > first) & (spells.until <= last)].dropna()
    matrix = np.eye(22)
    for day, moved in moves.groupby("until"):
        at_risk = np.bincount(spells.grade_rank[(spells.date < day) & (spells.until >= day)] - 1, minlength=22)
        step = np.zeros((22, 22))
        np.add.at(step, (moved.grade_rank - 1, moved.next_rank.astype(int) - 1), 1 / at_risk[moved.grade_rank - 1])
        matrix = matrix @ (np.eye(22) + step - np.diag(step.sum(1)))
    days = (spells.until.clip(first, last) - spells.date.clip(first, last)).dt.days.groupby(spells.grade_rank).sum()
    expected = [
        {"from_grade": AGENCY[rank - 1], "to_state": state, "years_at_risk": spent / 365.25, "probability": chance}
        for rank, spent in days[days > 0].items()
        for state, chance in zip([*AGENCY, "DEFAULT"], matrix[rank - 1], strict=True)
    ]
    assert_holds(
        demo, "aalen_johansen_matrices", expected, f"rater = '{rater}' and year = {year} and years_at_risk > 0"
    )


def mobility(moves):
    counts = np.zeros((22, 22))
    np.add.at(counts, (moves.grade_rank - 1, moves.end_rank - 1), moves.obligors)
    is_filled = counts.sum(1) > 0
    away = counts[is_filled] / counts[is_filled].sum(1, keepdims=True) - np.eye(22)[is_filled]
    # The row for default adds a singular value of 0.
    mean = np.linalg.svd(away, compute_uv=False).sum() / (is_filled.sum() + 1)
    return pd.Series({"obligors": counts.sum(), "mobility": mean})


@pytest.fixture(scope="module")
def moves(plain):
    return plain.frame("""
        select portfolio, rater, horizon_months, cohort_date, year(until) as year, grade_rank,
            if(defaulted, 22, later_rank) as end_rank, count(*) as obligors
        from followed where to_state <> 'EXIT' group by all
    """)


def test_cohort_mobility_is_the_mean_singular_value_of_each_years_matrix(demo, moves):
    expected = moves[moves.horizon_months == 12].groupby(["rater", "cohort_date"]).apply(mobility).reset_index()
    assert_holds(demo, "cohort_mobility", expected, FROM_FILES)


def test_matrix_mobility_is_that_of_the_pooled_counts_in_each_phase(demo, moves):
    with_economy = moves[moves.portfolio.isin(["simulated_bank", "simulated_agencies"]) & (moves.horizon_months == 12)]
    phased = with_economy.merge(demo.frame("select year, cycle_phase from business_cycle"))
    pools = pd.concat([moves.assign(cycle_phase="all"), phased]).groupby(["rater", "horizon_months", "cycle_phase"])
    assert_holds(demo, "matrix_mobility", pools.apply(mobility).reset_index(), FROM_FILES)


def test_grade_momentum_compares_last_years_downgrades_with_the_rest_of_their_grade(demo, plain):
    obligors = plain.frame("""
        select now.grade, now.cohort_date, now.grade_rank > before.grade_rank as fell,
            now.defaulted or now.later_rank > now.grade_rank as falls
        from one_year as now join panel as before using (portfolio, entity_id)
        where portfolio = 'simulated_bank' and before.period_end = now.cohort_date - interval 1 year
            and not before.is_default and to_state <> 'EXIT'
    """)
    expected = []
    for grade, rows in obligors[obligors.grade != "R1"].groupby("grade"):
        years = [
            np.bincount(2 * ~year.fell + ~year.falls, minlength=4).reshape(2, 2)
            for _, year in rows.groupby("cohort_date")
        ]
        test = StratifiedTable(years)
        (low, high), z = test.oddsratio_pooled_confint(), np.sqrt(test.test_null_odds().statistic)
        expected.append(
            {
                "grade": grade,
                "downgraded": rows.fell.sum(),
                "others": (~rows.fell).sum(),
                "downgraded_rate": rows.falls[rows.fell].mean(),
                "others_rate": rows.falls[~rows.fell].mean(),
                "odds_ratio": test.oddsratio_pooled,
                "ci_low": low,
                "ci_high": high,
                "p_value": stats.norm.sf(z if test.oddsratio_pooled > 1 else -z),
            }
        )
    assert_holds(demo, "grade_momentum", expected, "portfolio = 'simulated_bank' and downgraded > 0")
