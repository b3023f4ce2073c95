"""What `init` makes of tapes and of stages."""

import tomllib

import pytest

from tests.loans import books
from warehouse.drafting.workspace import draft_settings


def drafted(folder, rows):
    """The settings, the keys that were asked for, and the text. Each answer is a tape or else the first."""
    rows.to_csv(folder / "book.csv", index=False)
    asked = []

    def answer(question):
        asked.append(question.key)
        return max(question.candidates, key=lambda own: own.settings == {"history": "loans"})

    text, is_ready = draft_settings([str(folder / "book.csv")], folder, answer)
    assert is_ready, text
    return tomllib.loads(text)["portfolios"]["book"], asked, text


@pytest.fixture(scope="module")
def tape():
    rows = books.tape().query("made <= '2023-12-31'").head(1500).drop(columns="pd")
    rows = rows.assign(**{own: rows[own].where(rows[own] <= books.AS_OF) for own in ("defaulted", "repaid")})
    status = rows.defaulted.notna().map({True: "Charged Off", False: "Fully Paid"})
    return rows.assign(status=status, recovered=rows.defaulted.notna() * rows.lent // 3)


def test_a_tape_whose_borrowers_repeat(tmp_path, tape):
    names = {"id": "LoanId", "made": "IssueDate", "defaulted": "ChargeOffDate", "repaid": "PaidOffDate"}
    rows = tape.rename(columns=names | {"lent": "LoanAmount"}).assign(CustomerId=[at % 900 for at in range(1500)])
    settings, asked, text = drafted(tmp_path, rows)
    assert (settings["history"], asked) == ("loans", [])
    assert settings["columns"] == {
        "entity": "LoanId",
        "originated": "IssueDate",
        "default_date": "ChargeOffDate",
        "closed": "PaidOffDate",
        "amount": "LoanAmount",
        "rating": "grade",
    }
    assert "status" not in text and "recovered" not in text and '"term"' in text


def test_without_headings_that_help_it_asks_which_date_is_the_default(tmp_path, tape):
    settings, asked, _ = drafted(tmp_path, tape.set_axis([f"k{letter}" for letter in "abcdefghij"], axis=1))
    assert (
        asked == ["history", "columns.default_date", "columns.originated", "columns.rating"]
        and settings["history"] == "loans"
    )
    assert settings["columns"] == {"entity": "ka", "originated": "kb", "default_date": "kg", "rating": "kc"}


def test_a_final_status_without_a_date_makes_a_sample(tmp_path, tape):
    rows = tape.drop(columns=["defaulted", "repaid"]).rename(columns={"id": "LoanRef", "made": "Issued"})
    settings, asked, _ = drafted(tmp_path, rows)
    assert (settings["history"], asked) == ("sample", ["outcome_months"])
    assert settings["columns"] == {
        "entity": "LoanRef",
        "date": "Issued",
        "rating": "grade",
        "defaults_later": "is_default",
    }


def test_a_stage_is_no_rating(tmp_path):
    rows = books.snapshots().drop(columns=["made", "first_pd", "lent", "late"]).rename(columns={"id": "customer"})
    settings, _, _ = drafted(tmp_path, rows)
    assert settings["columns"].items() >= {"stage": "stage", "rating": "grade", "loan": "facility"}.items()


def test_a_book_with_nothing_but_stages(tmp_path):
    rows = books.snapshots().query("facility == 'F0'")[["id", "day", "stage"]].replace({"1": "Stage 1", "2": "Stage 2"})
    settings, asked, _ = drafted(tmp_path, rows.rename(columns={"stage": "x"}))
    assert (settings["columns"], asked) == ({"entity": "id", "date": "day", "stage": "x"}, [])
