import csv
from collections import Counter

import pytest

from tests.banks.five_ways import BOOKS
from tests.running import explain

TOLD = [pytest.param(book, f"{book.name}_{way}", id=f"{book.name}_{way}") for book in BOOKS for way in book.ways]


@pytest.mark.parametrize(("book", "portfolio"), TOLD)
@pytest.mark.parametrize("months", [12, 24])
def test_each_way_gives_the_true_cohorts_and_defaults(bank_build, book, portfolio, months):
    query = """select cohort_date, from_grade, to_state, obligors from transition_counts
        where portfolio = ? and convention = 'regulatory' and horizon_months = ?"""
    expected = book.transitions(months)
    assert {row[:-1]: row[-1] for row in bank_build.rows(query, portfolio, months)} == expected
    assert sum(count for key, count in expected.items() if key[-1] == "DEFAULT") > 15


@pytest.mark.parametrize("book", BOOKS[:2], ids=lambda book: book.name)
def test_flags_for_later_give_the_last_snapshots_defaults_too(bank_build, book):
    expected = Counter((day, state == "DEFAULT") for day, _, _, state in book.outcomes(12))
    query = "select cohort_date, obligors, defaults from rating_accuracy where portfolio = ? and horizon_months = 12"
    assert sorted(bank_build.rows(query, f"{book.name}_later")) == [
        (day, expected[day, True] + expected[day, False], expected[day, True]) for day in book.dates
    ]


@pytest.mark.parametrize(("book", "portfolio"), TOLD)
def test_explain_lists_the_true_defaulters_of_a_group(bank_build, book, portfolio):
    found = explain(bank_build, portfolio=portfolio, grouping="halves", to="DEFAULT", **{"from": "top"})
    cohorts = {day for day, *_ in book.transitions(12)}
    expected = [row for row in book.outcomes(12) if row[0] in cohorts and row[2] < "G3" and row[3] == "DEFAULT"]
    assert [(row["cohort_date"], row["entity_id"]) for row in found] == [(str(day), name) for day, name, *_ in expected]


@pytest.mark.parametrize("book", BOOKS, ids=lambda book: book.name)
def test_a_registered_default_points_to_its_row_in_the_register(bank_build, book):
    found = explain(bank_build, portfolio=f"{book.name}_register", to="DEFAULT", **{"from": "G2"})
    lines = list(csv.reader((bank_build.folder.parent / f"{book.name}_register_defaults.csv").read_text().splitlines()))
    assert {row["end_file"] for row in found} == {f"{book.name}_register_defaults.csv"}
    assert all(lines[row["end_row"] - 1][:2] == [row["entity_id"], row["end_date"]] for row in found)


@pytest.mark.parametrize("book", BOOKS, ids=lambda book: book.name)
def test_every_row_of_a_register_is_accounted_for(bank_build, book):
    is_late = Counter(start > book.dates[-1] for own in book.obligors for start, _ in own.defaults)
    query = "select rule, count(*) from registered_defaults where portfolio = ? group by 1"
    rules = dict(bank_build.rows(query, f"{book.name}_register"))
    assert rules == {"used": is_late[False], "after_as_of": is_late[True], "never_rated": 1}
    query = "select status, sentence from findings where test = 'unmatched_defaults' and portfolio = ?"
    status, sentence = bank_build.row(query, f"{book.name}_register")
    assert status == "amber" and '"stranger"' in sentence
    assert (
        bank_build.value("select as_of from portfolios where portfolio = ?", f"{book.name}_register") == book.dates[-1]
    )
