"""Bad rows and contradictory settings among flags, registers, bands and the other shapes."""

import pytest

from tests.warehouse.reading import COLUMNS, intake, portfolio, ratings, refusal

FLAGGED = portfolio(columns=f'{COLUMNS}, in_default = "bad"')
REGISTER = 'default_files = [{ file = "d.csv", entity = "id", date = "on", cured = "off" }]'
BANDS = '[scales.s]\ngrades = ["A", "B"]\nbands = { A = 0, B = 30 }\n'
SAMPLE = 'history = "sample"\ncohort_date = 2020-12-31\n'


def test_the_spellings_of_a_flag(tmp_path):
    rows = "".join(
        f"{flag},2020-01-01,A,{flag}\n" for flag in ["1", "Y", "yes", "TRUE", "1.0", "0", "n", "No", "false", "0.0"]
    )
    assert ratings(tmp_path, f"id,date,rating,bad\n{rows}", FLAGGED, "in_default") == [(True,)] * 5 + [(False,)] * 5


@pytest.mark.parametrize("flag", ["2", "maybe", ""])
def test_any_other_flag_is_a_bad_row(tmp_path, flag):
    message = refusal(tmp_path, f"id,date,rating,bad\na,2020-01-01,A,0\nb,2020-01-01,A,{flag}\n", FLAGGED)
    assert f'r.csv, row 3: "{flag}" in column "bad" is neither true nor false' in message


def test_a_number_outside_all_bands_is_a_bad_row(tmp_path):
    settings = BANDS + portfolio().replace("agency", "s")
    message = refusal(tmp_path, "id,date,rating\na,2020-01-01,30\nb,2020-01-01,31\n", settings)
    assert 'r.csv, row 3: "31" in column "rating" is in none of the bands' in message


def test_labels_and_numbers_may_share_a_column(tmp_path):
    rows = "id,date,rating\na,2020-01-01,b\nb,2020-01-01,-3\nc,2020-01-01,0.5\n"
    assert ratings(tmp_path, rows, BANDS + portfolio().replace("agency", "s"), "grade_rank") == [(2,), (1,), (2,)]


def test_a_cure_before_its_default_is_a_bad_row(tmp_path):
    files = {
        "r.csv": "id,date,rating\na,2020-01-01,A\n",
        "d.csv": "id,on,off\na,2020-05-01,\na,2021-05-01,2021-04-30\n",
    }
    assert 'd.csv, row 3: the cure "2021-04-30"' in refusal(tmp_path, files, portfolio(REGISTER))
    db = intake(tmp_path, files, portfolio(f'{REGISTER}\nbad_rows = "set_aside"'))
    assert db.execute("select source_row, rule from raw.bad_rows").fetchall() == [(3, "cure_before_default")]


@pytest.mark.parametrize(
    ("header", "cells", "day"),
    [("y,month", "2020,2", "2020-02-29"), ("y,quarter", "2020,2", "2020-06-30"), ("y,m,d", "2020.0,2,3", "2020-02-03")],
)
def test_a_date_in_parts(tmp_path, header, cells, day):
    settings = portfolio(columns=f'entity = "id", rating = "rating", date = {header.split(",")}')
    assert ratings(tmp_path, f"id,{header},rating\na,{cells},AAA\n", settings) == [("a", day, 1)]


def test_a_number_that_could_be_a_month_or_a_quarter_is_not_guessed(tmp_path):
    settings = portfolio(columns='entity = "id", rating = "rating", date = ["y", "period"]')
    assert "months or quarters" in refusal(tmp_path, "id,y,period,rating\na,2020,2,A\n", settings)


def test_the_parts_of_a_key_cannot_run_together(tmp_path):
    settings = portfolio(columns='entity = ["a", "b"], date = "date", rating = "rating"')
    found = ratings(tmp_path, "a,b,date,rating\n1|2,3,2020-01-01,A\n1,2|3,2020-01-01,A\n", settings, "entity_id")
    assert len(set(found)) == 2


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (portfolio('roll_up = "largest_exposure"'), "needs an exposure"),
        (portfolio(columns=f'{COLUMNS}, defaults_later = "x"'), 'defaults_later needs history = "snapshots"'),
        (portfolio(SAMPLE, f'{COLUMNS}, defaults_later = "x"'), "or one cohort_date for all the rows, but not both"),
        (portfolio(SAMPLE, 'rating = "r"'), 'columns must name "defaults_later"'),
        (portfolio(SAMPLE + REGISTER, 'rating = "r", defaults_later = "x"'), "default_files needs history"),
        (portfolio(REGISTER.replace('"id"', '["a", "b"]')), "Give both the same parts"),
        (portfolio("outcome_months = 6"), "outcome_months needs"),
        (portfolio('score_best = "high"'), "score_best needs a score"),
        (portfolio("period_columns = { a = 2020-12-31 }"), "which a file with period_columns cannot use"),
        (portfolio("period_columns = { a = 2020-03-31, b = 2020-06-30 }", 'entity = "id"'), "in the same period"),
        (BANDS.replace("B = 30", "B = 0") + portfolio(), "both end at 0"),
        (BANDS + 'groupings.g = { x = ["A"] }\n' + portfolio(), '"B" is in no group'),
        (BANDS + 'groupings.g = { x = ["A", "B"], y = ["B"] }\n' + portfolio(), '"B" is in two groups'),
    ],
)
def test_a_contradiction_is_refused_before_any_file_is_looked_for(tmp_path, settings, words):
    assert words in refusal(tmp_path, {}, settings)


CODED = """[portfolios.p]
files = "r.csv"
history = "sample"
cohort_date = 2022-12-31
columns = { entity = "id", score = "score", defaults_later = "bad" }
missing_codes = [9999, -1]
"""


def test_a_missing_code_is_no_score_and_no_value_of_a_driver_however_it_is_written(tmp_path):
    files = {
        "r.csv": "id,score,bad,age,cover,branch\na,600,0,30,1.5,7\nb,9999.0,1,-1.0,9999,-1\nc,-1,0,old,-1.5,9999\n",
        "c.csv": "id,staff\na,9999\nb,12\nc,-1\n",
    }
    drivers = 'risk_drivers = ["age", "branch", "staff"]\ncoded_segments = "branch"\nratios = "cover"\n'
    db = intake(tmp_path, files, CODED + drivers + 'company_files = [{ file = "c.csv", entity = "id" }]')
    assert db.execute("select score from raw.rating_rows order by row_id").fetchall() == [(600,), (None,), (None,)]
    assert db.execute(
        "select numbers, replace(texts, chr(31), '|') from raw.driver_rows order by row_id"
    ).fetchall() == [
        ([30, None, None, 1.5], "|7||"),
        ([None, None, 12, None], None),
        ([None, None, None, -1.5], "old|||"),
    ]


def test_a_missing_code_falls_in_no_band_but_can_have_an_alias(tmp_path):
    rows = "id,score,bad\na,600,0\nb,9999,1\n"
    settings = CODED + 'scale = "s"\n[scales.s]\ngrades = ["A", "B"]\nbands = { B = 500, A = inf }\n'
    assert 'row 3: "9999" in column "score" is one of missing_codes' in refusal(tmp_path, rows, settings)
    assert ratings(tmp_path, rows, settings + 'aliases = { 9999 = "B" }', "grade_rank, score") == [(1, 600), (2, None)]


WEIGHTED = portfolio(SAMPLE, 'entity = "id", rating = "rating", defaults_later = "bad", weight = "w"')


def test_a_weight_that_is_missing_zero_or_negative_is_a_bad_row(tmp_path):
    rows = "id,rating,bad,w\na,A,0,2.5\nb,A,0,\nc,A,0,0\nd,A,1,-1\ne,A,1,NA\n"
    assert 'row 3: "" in column "w" is not a weight' in refusal(tmp_path, rows, WEIGHTED)
    db = intake(tmp_path, rows, WEIGHTED + 'bad_rows = "set_aside"')
    assert db.execute("select entity_id, weight from raw.rating_rows").fetchall() == [("a", 2.5)]
    assert db.execute("select count(*) from raw.bad_rows where rule = 'bad_number'").fetchall() == [(4,)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (portfolio(columns=f'{COLUMNS}, weight = "w"'), 'A weight in columns needs history = "sample", not "events"'),
        (WEIGHTED + 'risk_drivers = "age"', 'The figures from "risk_drivers" cannot allow for a weight'),
        (
            WEIGHTED + portfolio('compare_with = "p"').replace(".p]", ".q]"),
            "portfolios.q.compare_with: its figures cannot",
        ),
        (portfolio(columns=f'{COLUMNS}, excluded = "why"'), "Set ecb_sample = true"),
        (portfolio("missing_codes = 9999"), "missing_codes needs a score in columns, or risk_drivers"),
    ],
)
def test_a_weight_an_exclusion_or_a_code_is_never_passed_over(tmp_path, settings, message):
    assert message in refusal(tmp_path, "id,date,rating\n", settings)
