"""The expected values follow by hand from the books in shapes.py."""

import pytest

from tests.running import command, explain


def cells(build, portfolio, table="transition_matrices", where="true"):
    query = f"""select from_grade || '>' || to_state, obligors from {table}
        where portfolio = ? and convention = 'regulatory' and horizon_months <= 12 and obligors > 0 and {where}"""
    return dict(build.rows(query, portfolio))


def rates(build, portfolio):
    query = "select grade, sum(obligors), sum(defaults) from default_rates where portfolio = ? group by 1 order by 1"
    return [row for row in build.rows(query, portfolio) if row[1]]


def test_days_past_due_in_relative_months_without_a_header(bank_build):
    assert cells(bank_build, "arrears") == {
        "Current>Current": 2,
        "Current>Early": 1,
        "Current>Late": 1,
        "Current>EXIT": 1,
        "Early>Current": 1,
        "Late>DEFAULT": 2,
    }
    query = """select exposure_probability from transition_matrices
        where portfolio = 'arrears' and convention = 'regulatory' and from_grade = 'Current' and to_state = 'Late'"""
    assert bank_build.value(query) == pytest.approx(700 / (100 + 700 + 200 + 100 + 50))


def test_a_pd_on_a_bands_limit_is_in_that_band_and_a_pd_of_one_is_not_the_grade_one(bank_build):
    assert rates(bank_build, "banded") == [("1", 3, 0), ("2", 2, 1), ("3", 2, 2)]


@pytest.mark.parametrize("portfolio", ["banded", "ungraded"])
def test_pds_and_scores_are_ranked_ungrouped(bank_build, portfolio):
    rows = bank_build.rows("select measure, obligors, auc from score_accuracy where portfolio = ?", portfolio)
    assert sorted(rows) == [("pd", 7, pytest.approx(11.5 / 12)), ("score", 6, pytest.approx(6.5 / 9))]


def test_a_book_without_grades_has_accuracy_and_calibration_but_no_matrix(bank_build):
    assert bank_build.value("select auc from rating_accuracy where portfolio = 'ungraded'") == pytest.approx(11.5 / 12)
    assert bank_build.value("select pd from overall_calibration where portfolio = 'ungraded'") == pytest.approx(
        1.355 / 7
    )
    assert bank_build.rows("from transition_matrices where portfolio = 'ungraded'") == []
    assert [row["start_row"] for row in explain(bank_build, portfolio="ungraded", to="DEFAULT")] == [4, 6, 7]


def test_a_sample_whose_fourth_grade_is_called_d(bank_build):
    assert rates(bank_build, "sample") == [("A", 4, 0), ("B", 4, 1), ("C", 4, 1), ("D", 4, 3)]
    query = "select cohort_date::varchar, horizon_months, auc from rating_accuracy where portfolio = 'sample'"
    assert bank_build.row(query) == ("2019-12-31", 24, pytest.approx((5.5 + 8.5 + 3 * 10.5) / 55))
    assert (
        "only what --to DEFAULT gives" in command(bank_build, "explain", "--rater=sample", "--from=A", "--to=B").stderr
    )


def test_a_column_for_each_period_on_the_agencies_groupings(bank_build):
    grouped = cells(bank_build, "wide", "grouped_transition_matrices", "grouping = 'investment_grade'")
    assert grouped == {"IG>IG": 2, "IG>SG": 2, "IG>EXIT": 1, "SG>SG": 1, "SG>DEFAULT": 1}
    assert bank_build.rows("select rule, rows from intake_summary where portfolio = 'wide'") == [("used", 5)]


def test_counts_with_defaults_feed_rates_accuracy_and_calibration(bank_build):
    assert rates(bank_build, "counts") == [("A", 300, 1), ("D", 50, 10)]
    query = """select auc, pd from rating_accuracy join overall_calibration using (portfolio, cohort_date)
        where portfolio = 'counts' and year(cohort_date) = 2021"""
    assert bank_build.row(query) == pytest.approx(((200 + 13) / 226, (2 + 6) / 230))
    found = explain(bank_build, portfolio="counts", to="DEFAULT", **{"from": "D"})
    assert [(row["source_row"], row["obligors"]) for row in found] == [(3, 6), (5, 4)]


def test_transitions_as_a_list_and_as_a_matrix(bank_build):
    first_year = {"G1>G1": 8, "G1>G3": 2, "G3>DEFAULT": 1, "G3>EXIT": 3}
    assert cells(bank_build, "matrix") == first_year
    assert cells(bank_build, "moves") == first_year | {"G1>G1": 13, "G1>DEFAULT": 5}
    assert rates(bank_build, "moves") == [("G1", 20, 5), ("G3", 4, 1)]
    query = "select ratvol from rating_stability where portfolio = 'matrix'"
    assert bank_build.value(query) == pytest.approx(((2 * 4 + 4) / 11) ** 0.5)
    assert [row["obligors"] for row in explain(bank_build, portfolio="matrix", to="EXIT", **{"from": "G3"})] == [3]


def test_a_spell_that_follows_at_once_is_a_move_and_one_after_a_gap_is_not(bank_build):
    query = "select portfolio, move_date::varchar, from_grade, to_state from daily_moves where portfolio like '%spells'"
    assert sorted(bank_build.rows(query)) == [
        ("monthly_spells", "2020-07-01", "G1", "G2"),
        ("spells", "2015-01-01", "G1", "G2"),
        ("spells", "2017-01-01", "G2", "G1"),
    ]
    query = (
        """select from_grade, rate from generators where portfolio = 'spells' and method = 'duration' and rate > 0"""
    )
    assert dict(bank_build.rows(query)) == pytest.approx({"G1": 1 / 8, "G2": 1 / 4}, rel=2e-3)
    assert bank_build.rows("from missing_years where portfolio like '%spells'") == []


def test_a_list_of_defaults_past_the_last_snapshot_makes_nobody_leave(bank_build):
    assert cells(bank_build, "late") == {"G1>DEFAULT": 1, "G1>G1": 1, "G2>G2": 1}
    assert bank_build.value("select year(period_end) from missing_snapshots where portfolio = 'late'") == 2022


def test_half_yearly_snapshots(bank_build):
    assert cells(bank_build, "halves") == {"G1>G2": 1, "G1>EXIT": 1, "G2>DEFAULT": 1}


@pytest.mark.parametrize(
    ("portfolio", "is_silent"), [("silent_pds", True), ("silent_grades", True), ("too_safe", False)]
)
def test_a_rater_without_defaults_gets_no_green_and_a_silent_one_no_default_rate(bank_build, portfolio, is_silent):
    query = "select distinct default_rate from default_rates where portfolio = ? and obligors > 0"
    assert bank_build.rows(query, portfolio) == [(None if is_silent else 0,)]
    findings = bank_build.frame("from findings where portfolio = ?", portfolio).set_index("test")
    assert findings.status.filter(like="jeffreys").isna().all()
    assert (
        (findings.status.silent_on_defaults == "red")
        == is_silent
        == ("default_files" in findings.sentence.silent_on_defaults)
    )


def test_the_build_stores_its_doubts_as_findings(bank_build):
    query = "select portfolio from findings where test = 'no_moves' and status = 'red'"
    doubted = {name for (name,) in bank_build.rows(query)}
    assert "too_safe" in doubted and "wide" not in doubted
