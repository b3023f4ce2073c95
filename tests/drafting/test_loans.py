"""Files with one row a loan, whose other columns could pass for an obligor, a date or a default."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from notchwork.cli import main
from tests.drafting.drafts import asked, drafted, init
from warehouse.drafting.draft import Candidate
from warehouse.drafting.workspace import draft_settings


@pytest.fixture
def loans():
    draw = np.random.default_rng(3)
    score = draw.integers(560, 680, 600)
    pds = (1 / (1 + np.exp((score - 570) / 25))).round(4)
    columns = {
        "app_id": [f"P{at:04}" for at in range(600)],
        "month": draw.choice(["2022-01", "2022-02", "2022-03"], 600),
        "score": score,
        "pd": pds,
        "bad": (draw.random(600) < pds).astype(int),
        "age": draw.integers(20, 70, 600),
        "income": draw.integers(25, 60, 600) * 1000.0,
        "x": draw.choice([2000.0, 12_000.0, 15_000.0, 36_000.5], 600),
    }
    return pd.DataFrame(columns)


def written(folder, rows):
    rows.to_csv(folder / "loans.csv", index=False)
    return folder / "loans.csv"


def answered(folder, rows, **answers):
    """The portfolio with these answers or else the first ones, the keys that were asked for, and the text in a line."""
    keys = []

    def answer(question):
        keys.append(question.key)
        own = answers.get(question.key.removeprefix("columns."), ...)
        return question.candidates[0] if own is ... else Candidate({question.key: own})

    text, is_ready = draft_settings([str(written(folder, rows))], folder, answer)
    assert is_ready, text
    return tomllib.loads(text)["portfolios"]["loans"], keys, " ".join(text.replace("\n#", "").split())


def test_it_takes_no_score_for_the_obligor_and_says_back_what_it_understood(tmp_path, loans):
    found, keys, text = answered(tmp_path, loans)
    roles = {"entity": "app_id", "date": "month", "pd": "pd", "score": "score", "defaults_later": "bad"}
    assert (found["history"], found["columns"], keys) == ("sample", roles, ["outcome_months"])
    assert text.endswith(
        f"600 loans, one row each; dated 2022-01-31 to 2022-03-31; {loans.bad.sum()} defaults ({loans.bad.mean():.1%}) "
        f"within 12 months; a mean PD of {loans.pd.mean():.2%}; a high score is good."
    )


def test_no_plain_number_is_a_date(tmp_path, loans):
    found, keys, _ = answered(tmp_path, loans.drop(columns=["app_id", "month"]))
    assert found["columns"].keys() == {"pd", "score", "defaults_later"} and keys == ["cohort_date", "outcome_months"]


def test_day_numbers_are_asked_about_even_under_a_heading_that_says_date(tmp_path, loans):
    assert "date_origin" in asked(drafted(tmp_path, written(tmp_path, loans.assign(month=44_592))))


@pytest.mark.parametrize("heading", ["good_bad", "default", "y"])
def test_a_flag_that_is_set_on_most_rows_is_a_question(tmp_path, loans, heading):
    found, keys, text = answered(tmp_path, loans.assign(**{heading: 1 - loans.bad}).drop(columns="bad"))
    assert "columns.defaults_later" in keys and found["score_best"] == "high" and f" {loans.bad.sum()} defaults" in text


def test_a_word_that_is_not_known_makes_a_heading_a_question(tmp_path, loans):
    rows = loans.drop(columns="pd").rename(columns={"score": "bureau_score", "bad": "bad_address"})
    assert {"score", "defaults_later"} <= asked(drafted(tmp_path, written(tmp_path, rows)))


def test_any_column_or_none_is_an_answer(tmp_path, loans):
    rows = loans.drop(columns="pd").rename(columns={"score": "ka", "month": "kb"})
    found, keys, _ = answered(tmp_path, rows, date=None, score="x")
    assert "cohort_date" in keys and (found["columns"]["score"], found["columns"].get("date")) == ("x", None)


def test_a_code_for_no_score_is_asked_about_and_check_points_to_it(tmp_path, loans):
    found, keys, _ = answered(tmp_path, loans.assign(score=loans.score.mask(loans.age > 65, 9999)))
    assert "missing_codes" in keys and (found["missing_codes"], found["score_best"]) == ([9999], "high")
    init(tmp_path, tmp_path / "loans.csv", "--answer", "missing_codes=none", "--answer", "outcome_months=12")
    assert "[9999]" in CliRunner().invoke(main, ["check", str(tmp_path / "notchwork.toml")]).output


def test_a_weight_is_taken_and_weighs_what_is_said_back(tmp_path, loans):
    found, _, text = answered(tmp_path, loans.assign(weight=5 - 4 * loans.bad))
    assert found["columns"]["weight"] == "weight" and f"which stand for {3000 - 4 * loans.bad.sum():,};" in text


def test_applications_without_an_outcome_are_a_population_on_each_date(tmp_path, loans):
    rows = loans[["app_id", "month"]].assign(grade=pd.cut(loans.pd, 3, labels=list("ABC")))
    found, _, text = answered(tmp_path, rows)
    assert found["history"] == "sample" and "600 loans, one row each" in text and "no defaults" in text


def test_notes_beside_the_table_do_not_hide_its_header(tmp_path, loans):
    notes = {"": "", " ": ["base", "odds", *[""] * 598], "  ": ["500", "30", *[""] * 598]}
    found, _, _ = answered(tmp_path, loans[["score", "bad", "pd"]].assign(**notes))
    assert "header" not in found and found["columns"]["defaults_later"] == "bad"


def test_a_letter_whose_loans_do_not_all_default_is_a_grade(tmp_path, loans):
    grades = ["AA", "A", "BB", "B", "C", "D"]
    _, _, text = answered(tmp_path, loans.assign(grade=pd.qcut(loans.pd, 6, labels=grades)))
    assert 'grades = ["AA", "A", "BB", "B", "C", "D"]' in text and f" {loans.bad.sum()} defaults" in text


def test_an_id_that_recurs_over_numbered_periods_is_a_question(tmp_path, loans):
    rows = loans[["pd", "bad"]].assign(id=np.arange(600) // 6, time=np.arange(600) % 6)
    assert "history" in asked(drafted(tmp_path, written(tmp_path, rows)))


def test_a_prepayment_is_an_exit_and_a_list_of_all_the_loans_no_register(tmp_path):
    ends = ["Default", "Prepayment", "Active"] * 10
    days = [f"{day:%Y-%m-%d}" for day in pd.date_range("2020-01-31", periods=14, freq="ME")]
    rows = [(at, day, end if day == days[-1] else "Active") for at, end in enumerate(ends) for day in days]
    pd.DataFrame(rows, columns=["loan", "month", "status"]).to_csv(tmp_path / "book.csv", index=False)
    pd.DataFrame({"loan": range(30), "date": "2020-01-15"}).to_csv(tmp_path / "made.csv", index=False)
    text, is_ready = draft_settings([str(tmp_path / "*.csv")], tmp_path, lambda question: question.candidates[0])
    assert is_ready and "10 defaults" in text and "LEFT OUT: made.csv" in text
    assert tomllib.loads(text)["scales"]["book"] == {
        "grades": ["Active"],
        "defaults": ["Default"],
        "exits": ["Prepayment"],
    }


def test_what_recurs_by_chance_on_dates_with_a_time_makes_no_history(tmp_path, loans):
    times = pd.Timestamp("2022-01-01") + pd.to_timedelta(np.arange(600) * 4, "h")
    rows = loans[["age", "score", "bad"]].set_axis(["ka", "kb", "kc"], axis=1).assign(kd=times)
    assert "history" in asked(drafted(tmp_path, written(tmp_path, rows)))


def test_without_an_id_or_an_outcome_it_asks_what_a_row_is(tmp_path):
    rows = [(part, at, age, 900 - at, 9 + age) for part in "xy" for at in range(20) for age in range(4)]
    book = written(tmp_path, pd.DataFrame(rows, columns=["part", "step", "aging", "all", "lost"]))
    assert "history" in asked(drafted(tmp_path, book))
    assert 'history = "counts"' in (tmp_path / "notchwork.toml").read_text()


def test_scores_off_the_scale_do_not_turn_its_direction_round_unasked(tmp_path, loans):
    is_tenfold = (loans.bad == 1) & (np.arange(600) % 5 > 1)
    rows = loans[["app_id", "month", "bad"]].assign(score=loans.score.mask(is_tenfold, 10 * loans.score))
    assert drafted(tmp_path, written(tmp_path, rows))["score_best"] != "low"
