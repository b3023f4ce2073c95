import pytest

from tests.drafting.drafts import accepted, asked, drafted


@pytest.mark.parametrize(
    ("name", "columns", "rows"),
    [
        ("textbook_history.csv", ["CustomerId", "Date", "Rating"], 4000),
        ("sovereign_history.csv", ["Country", "Date", "Agency", "Rating"], 4156),
        ("corporate_ratings_with_ratios.csv", ["CIK", "Rating Date", "Rating Agency", "Rating"], 7804),
        ("moodys_history.parquet", ["obligor_name", "rating_action_date", "rating"], 13_052),
        (
            "moodys_17g7_download.csv",
            ["obligor_identifier", "rating_agency_name", "rating_action_date", "rating", "rating_action_class"],
            224,
        ),
    ],
)
def test_its_settings_read_each_real_history_without_an_edit(real_data, tmp_path, name, columns, rows):
    assert set(drafted(tmp_path, real_data / "ratings" / name)["columns"].values()) == set(columns)
    assert accepted(tmp_path) == rows


@pytest.mark.parametrize(
    ("name", "expected", "questions"),
    [
        ("ratings/sp_grade_counts.csv", {"history": "counts"}, {"date"}),
        ("ratings/sp_transitions_cerep.csv", {"history": "transitions", "rating": "from"}, {"date"}),
        ("loans/two_quarters_with_balances.csv", {"exposure": "principal_balance", "horizons_months": [3]}, set()),
        ("loans/two_scores.csv", {"score_best": "high"}, {"score", "cohort_date", "outcome_months"}),
        ("loans/lending_club_2007_2011.csv", {"grades": list("ABCDEFG")}, {"cohort_date", "outcome_months"}),
        (
            "loans/fannie_mae_2007q3.txt",
            {"header": False, "date": "2", "defaults": ["3+ months"]},
            {"entity", "rating", "aliases", "date_format"},
        ),
    ],
)
def test_of_the_other_real_files_it_asks_only_what_they_do_not_say(real_data, tmp_path, name, expected, questions):
    portfolio = drafted(tmp_path, real_data / name)
    assert {key: portfolio[key] for key in expected} == expected and asked(portfolio) == questions
