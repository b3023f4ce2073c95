"""Company files, and the raters whom benchmarks name."""

import pytest

from tests.warehouse.reading import COLUMNS, intake, portfolio, refusal

RATINGS = "id,date,rating\n007,2019-06-30,A\n007,2020-06-30,A\n007,2021-06-30,A\n7,2020-06-30,B\n"
COMPANIES = portfolio(
    'segments = ["size", "country"]\n'
    'company_files = [{ file = "c1", entity = "Firm", date = "Reported" }, { file = "c2", entity = "firm" }]'
)
DATED = "Accounts\n\nFirm;Reported;Size\n007;30.06.2020;small\n007;01.07.2021;large\n"


def test_a_rating_gets_what_was_known_at_its_date(tmp_path):
    db = intake(
        tmp_path, {"r": RATINGS, "c1": DATED, "c2": "firm,country\n007,NA\n8,SE\nSource: register\n"}, COMPANIES
    )
    found = db.execute(
        """select list(segment order by segment_type) from raw.rating_rows join raw.segment_sets using (segment_set)
        group by row_id order by row_id"""
    ).fetchall()
    assert [row for (row,) in found] == [["NA", "(missing)"], ["NA", "small"], ["NA", "small"], ["(missing)"] * 2]


@pytest.mark.parametrize(
    ("register", "words"),
    [
        ("firm,country\n007,NA\n007,SE\n", 'c2, row 3: "007" differs from row 2. If they are for different dates'),
        ("firm,country\n0007,NA\n", 'c2 has no rated company: its ids are like "0007", not "007"'),
        ("firm,land\n007,NA\n", "c2 has none of the portfolio's segments or ratios"),
        ("firm,country\n,NA\n7,SE\n", 'c2, row 2: column "firm" is empty'),
    ],
)
def test_a_faulty_company_file(tmp_path, register, words):
    assert words in refusal(tmp_path, {"r": RATINGS, "c1": DATED, "c2": register}, COMPANIES)


def test_a_ratio_may_be_undefined_but_not_nonsense(tmp_path):
    settings = portfolio('ratios = ["x"]') + '[benchmarks.b]\nportfolio = "p"\nmodel = "ratios"\nagainst.a = "p"'
    text = "id,date,rating,x\na,2020-01-01,A,#DIV/0!\nb,2020-01-01,A,(1.5)\n"
    assert intake(tmp_path, text, settings).execute("select number_value from raw.attributes").fetchall() == [
        (None,),
        (-1.5,),
    ]
    assert '"high" in column "x" is not a number' in refusal(tmp_path, text + "c,2020-01-01,A,high\n", settings)


@pytest.mark.parametrize(
    ("model", "scale", "words"),
    [
        ("Modl", "", 'there is no rater "Modl". Did you mean "Model"?'),
        ("Agency", "", "lists the model itself"),
        ("Model", '[scales.own]\ngrades = ["A", "B"]\n', "needs a mapping to the agency scale"),
        ("Model", '[scales.own]\ngrades = ["A", "B"]\nto_agency = { A = "BB", B = "AA" }\n', "against the order"),
    ],
)
def test_a_benchmarks_raters_must_exist_and_be_comparable(tmp_path, model, scale, words):
    settings = scale + portfolio(columns=COLUMNS + ', rater = "by"').replace(
        '"agency"', '"own"' if scale else '"agency"'
    )
    settings += f'[benchmarks.b]\nportfolio = "p"\nmodel = "{model}"\nagainst.a = ["Agency"]'
    assert words in refusal(tmp_path, "id,date,rating,by\na,2020-01-01,A,Model\na,2020-01-01,B,Agency\n", settings)
