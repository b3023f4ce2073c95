"""Code pages, rows of units, dots, and times in a zone."""

import pytest

from tests.warehouse.reading import COLUMNS, intake, portfolio, ratings, refusal

FOREIGN = {
    "cp1251": ["Северная верфь", "Хлебозавод"],
    "cp1250": ["Dvořák a synové", "Łódzka Spółka", "Třinecké železárny"],
    "cp1254": ["Yıldız Gıda", "Doğan Şirketler"],
    "gbk": ["上海钢铁", "北京银行"],
    "shift_jis": ["東京商事", "さくら工業"],
    "euc_kr": ["서울상사", "한국전자"],
    "cp850": ["Müller Söhne", "Bäckerei Köln"],
}
WESTERN = [
    ["Müller & Söhne", "Großbäckerei"],
    ["SOCIÉTÉ GÉNÉRALE", "Crédit Français", "L’Œuvre"],
    ["Società Niccolò", "Caffè Cantù"],
    ["Peña Muñoz", "São João"],
    ["Åke Öst", "Søren Ærø"],
    ["£100 note", "€ 5"],
]


def book(names, encoding, more=""):
    return ("id,date,rating,note\n" + "".join(f"{name},2020-12-31,A,{more}\n" for name in names)).encode(encoding)


@pytest.mark.parametrize("encoding", FOREIGN)
def test_another_code_page_is_refused_until_it_is_named_and_may_stand_beside_utf8(tmp_path, encoding):
    names = FOREIGN[encoding]
    files = {"r1.csv": book(names, encoding), "r2.csv": book(names, "utf-8")}
    assert "r1.csv" in (message := refusal(tmp_path, files)) and "encoding" in message
    assert ratings(tmp_path, files, portfolio(f'encoding = "{encoding}"'), "entity_id") == [(own,) for own in names * 2]


@pytest.mark.parametrize("names", WESTERN, ids=range(len(WESTERN)))
def test_western_european_text_needs_no_setting(tmp_path, names):
    assert ratings(tmp_path, book(names, "cp1252"), columns="entity_id") == [(name,) for name in names]


def test_each_file_can_have_its_own_encoding(tmp_path):
    files = {"r1.csv": book(["Łódź"], "cp1250"), "r2.csv": book(["Омск"], "cp1251")}
    settings = portfolio('encoding = { "r1.*" = "cp1250", "*" = "cp1251" }')
    assert ratings(tmp_path, files, settings, "entity_id") == [("Łódź",), ("Омск",)]


def test_the_encoding_of_an_unused_column_does_not_matter(tmp_path):
    assert len(ratings(tmp_path, book("ab", "cp1251", "Северная верфь"))) == 2


@pytest.mark.parametrize("units", [",,,%", "text,yyyy-mm-dd,grade,in %", "(no.),[date],,EUR '000"])
def test_a_row_of_units_is_passed_over_and_counted(tmp_path, units):
    db = intake(
        tmp_path, f"id,date,rating,pd\n{units}\na,2020-12-31,A,1%\n", portfolio(columns=f'{COLUMNS}, pd = "pd"')
    )
    assert db.execute("select data_rows, footer_rows from raw.rating_files").fetchall() == [(1, 1)]


def test_a_bad_first_row_is_no_row_of_units(tmp_path):
    assert "row 2" in refusal(tmp_path, "id,date,rating\nC1,,\na,2020-12-31,A\n")


def test_a_dot_is_a_missing_value(tmp_path):
    rows = "id,date,rating,s\n.,2020-12-31,A,x\na,2020-12-31,.,x\nb,2020-12-31,A,.\n"
    db = intake(tmp_path, rows, portfolio('bad_rows = "set_aside"\nsegments = "s"'))
    assert db.execute("select rule from raw.bad_rows order by 1").fetchall() == [
        ("missing_entity",),
        ("missing_rating",),
    ]
    assert db.execute("select segment from raw.segment_sets").fetchall() == [("(missing)",)]


@pytest.mark.parametrize(
    ("moment", "day"),
    [
        ("2019-12-31T23:00:00Z", "2020-01-01"),
        ("2019-12-31 17:30:00.5-06:00", "2020-01-01"),
        ("31/12/2019 11:00 PM UTC", "2020-01-01"),
        ("2020-01-01T06:00+0900", "2019-12-31"),
        ("2020-06-30T22:00:00Z", "2020-07-01"),
        ("2019-12-31 23:59:00", "2019-12-31"),
    ],
)
def test_a_time_in_a_zone_falls_on_its_day_in_ours(tmp_path, moment, day):
    settings = 'timezone = "Europe/Stockholm"\n' + portfolio()
    assert ratings(tmp_path, f"id,date,rating\na,{moment},AAA\n", settings) == [("a", day, 1)]


def test_day_numbers_need_their_origin(tmp_path):
    rows = "id,date,rating\na,21623,AAA\n"
    assert "date_origin = 1960-01-01" in refusal(tmp_path, rows)
    assert ratings(tmp_path, rows, portfolio("date_origin = 1960-01-01")) == [("a", "2019-03-15", 1)]


@pytest.mark.parametrize(("labels", "is_offered"), [(["Q"], True), (["Q", "R", "S"] * 9, False), (["P-1"], False)])
def test_setting_aside_is_offered_for_a_few_strays_alone(tmp_path, labels, is_offered):
    rows = "".join(f"{at},2020-12-31,{label}\n" for at, label in enumerate(["A"] * 50 + labels))
    message = refusal(tmp_path, f"id,date,rating\n{rows}")
    assert ("set_aside" in message, "keep" in message) == (is_offered, not is_offered)
