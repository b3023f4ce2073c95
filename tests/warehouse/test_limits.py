import io
import zipfile

import openpyxl
import pytest

from tests.warehouse.reading import COLUMNS, portfolio, refusal
from warehouse.sources import workbook

ROW = "id,date,rating,x\na,2020-01-01,A,1\n"
MANY = "id,date,rating,x\n" + "".join(f"a,{1950 + at % 70}-01-01,A,name {at}\n" for at in range(501))
RATERS = COLUMNS + ', rater = "x"'


@pytest.mark.parametrize(
    ("content", "settings", "words"),
    [
        (ROW + "b" * 1_000_001, portfolio(), "line 3: longer than the limit of 1,000,000 characters"),
        (ROW, portfolio() + f"[scales.s]\ngrades = {list(range(101))}", "at most 100 items"),
        (ROW + "a,1901-01-01,A,1\n", portfolio('cohort_every = "month"'), "1,429 period ends, and the limit is 1,200"),
        (ROW, "as_of = 9999-12-31\n" + portfolio(), "is after next year"),
        (MANY, portfolio('segments = "x"'), "more different values than the limit of 500"),
        (MANY, portfolio(columns=RATERS), "the limit of 200 raters"),
        (MANY, portfolio('cohort_every = "month"\nkeep.x = "name ??"', RATERS), "the limit is 20,000,000"),
    ],
    ids=["line", "grades", "periods", "as_of", "segments", "raters", "cells"],
)
def test_what_is_past_a_limit_is_refused(tmp_path, content, settings, words):
    assert words in refusal(tmp_path, content, settings)


def test_a_workbook_is_measured_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "LARGEST_UNPACKED", 1_000_000)
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("xl/worksheets/sheet1.xml", " " * 1_000_001)
    assert "unpacks to more than the limit" in refusal(tmp_path, saved.getvalue())


def test_a_stray_cell_in_the_far_corner_does_not_exhaust_memory(tmp_path):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "id"
    book.save(saved)
    assert "limit" in refusal(tmp_path, saved.getvalue())
