import subprocess
import sys

import pandas as pd
import pytest

from tests.loans import plainly
from tests.running import build
from warehouse.drafting.workspace import draft_settings

SBA = {
    2003: (196, [2, 5, 15, 23], 0.014144),
    2005: (267, [0, 4, 24, 64], 0.081208),
    2006: (358, [2, 29, 78, 162], 0.213648),
    2007: (376, [3, 61, 157, 230], 0.351470),
}


def from_init(file, folder, *offers):
    text, _ = draft_settings([str(file)], folder, lambda question: question.candidates[0])
    for offer in offers:
        text = text.replace(f"# {offer}", offer)
    (folder / "notchwork.toml").write_text(text.replace("as_of = 2014-08-01", "as_of = 2014-08-31"))
    return build(folder / "notchwork.toml")


def test_the_sba_tape_from_init_to_its_curves(real_data, tmp_path):
    published = from_init(real_data / "loans" / "sba_loan_tape.csv", tmp_path)
    query = """select max(loans), list(defaults order by months_on_book), round(max(cumulative_amount_rate), 6)
        from vintage_curves where year(vintage) = ? and months_on_book in (12, 24, 36, 60)"""
    assert {year: published.row(query, year) for year in SBA} == SBA


def test_an_sme_book_against_pandas(real_data, tmp_path):
    subprocess.run([sys.executable, real_data.resolve().parent / "sme_book.py", "7"], cwd=tmp_path, check=True)
    published = from_init(tmp_path / "sme_book.csv", tmp_path, "columns.originated")
    book = pd.read_csv(tmp_path / "sme_book.csv", sep=";", decimal=",", dtype={"CUSTOMER_NO": str, "IFRS9_STAGE": str})
    day, made = (pd.to_datetime(book[own], format="%d.%m.%Y") for own in ("REPORTING_DATE", "ORIGINATION_DATE"))
    figures = {"stage": book.IFRS9_STAGE, "balance": book.EAD_EUR, "is_bad": book.DEFAULT_FLAG == "Y", "lent": 1}
    rows = pd.DataFrame({"id": book.CUSTOMER_NO, "loan": book.CUSTOMER_NO, "day": day, "made": made} | figures)
    curves = plainly.curves(plainly.loans_of(rows), day.max(), "Y", day.min())
    query = "select vintage, months_on_book, [loans, defaults] from vintage_curves where defaults is not null"
    assert {(vintage, age): own for vintage, age, own in published.rows(query)} == {
        key: own[:2] for key, own in curves.items()
    }
    query = "select from_stage, to_stage, [loans, closing_exposure] from stage_transfers where period_end = ?"
    for end in pd.date_range("2017-12-31", "2025-12-31", freq="YE"):
        expected = {key: pytest.approx(own, abs=0.005) for key, own in plainly.transfers(rows, end).items()}
        assert {(start, to): own for start, to, own in published.rows(query, end)} == expected
