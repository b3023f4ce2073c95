"""Figures on public loan files, against values from a separate implementation."""

from itertools import pairwise

import pytest

CELLS = """from transition_matrices
    where portfolio = ? and convention = 'regulatory' and horizon_months = ? and cycle_phase = 'all'"""
BUCKETS = ["Current", "30 days", "60 days", "DEFAULT", "EXIT"]


def test_the_mortgages_roll_rates(real_loans):
    cells = real_loans.frame(CELLS, "mortgages", 1).set_index(["from_grade", "to_state"])
    counts = [[cells.obligors[start, end] for end in BUCKETS] for start in BUCKETS[:3]]
    assert counts == [[8702, 118, 0, 0, 135], [73, 134, 58, 1, 4], [6, 16, 48, 43, 0]]
    rolls = [cells.exposure_probability[pair] for pair in pairwise(BUCKETS[:4])]
    assert rolls == pytest.approx([0.014209, 0.242826, 0.459234], abs=5e-7)


def test_the_mortgages_defaults_within_a_year(real_loans):
    cells = (
        real_loans.frame(f"{CELLS} and to_state = 'DEFAULT'", "mortgages", 12).set_index("from_grade").loc[BUCKETS[:3]]
    )
    assert cells[["obligors", "row_obligors"]].to_numpy().tolist() == [[279, 8682], [101, 258], [82, 112]]


def test_two_quarters_by_balance_and_by_investment_grade(real_loans):
    query = f"select obligors, row_obligors, exposure_probability {CELLS} and from_grade = 'BBB' and to_state = 'BBB'"
    assert real_loans.row(query, "two_quarters", 3) == pytest.approx((60, 88, 0.654282), abs=5e-7)
    query = """select from_grade, obligors, row_obligors from grouped_transition_matrices
        where portfolio = 'two_quarters' and convention = 'regulatory' and from_grade || to_state in ('IGSG', 'SGIG')"""
    assert sorted(real_loans.rows(query)) == [("IG", 22, 328), ("SG", 10, 172)]


def test_the_two_samples(real_loans):
    query = "select obligors, defaults, auc from {} where portfolio = ?"
    assert real_loans.row(query.format("rating_accuracy"), "consumer") == pytest.approx(
        (42_535, 6431, 0.656097), abs=5e-7
    )
    assert real_loans.row(query.format("score_accuracy"), "scorecard") == pytest.approx((3000, 150, 0.817309), abs=5e-7)


def test_the_two_scores_against_each_other_as_in_proc(real_more_loans):
    query = "select auc, other_auc, statistic, p_value from paired_auc_tests where portfolio = 'second_score'"
    assert real_more_loans.row(query) == pytest.approx((0.827936, 0.817309, 1.237027, 0.216077), abs=1e-6)
