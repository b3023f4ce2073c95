import os
import pty
import subprocess
from datetime import date

import openpyxl
import pytest
from click.testing import CliRunner

from notchwork.cli import main
from tests.drafting.drafts import accepted, asked, drafted, init, settings_in
from tests.running import NOTCHWORK
from warehouse.settings.parsing import OPEN


def test_a_disclosure_keeps_one_long_term_rating_of_obligors(tmp_path):
    head = "rating_agency_name,object_type_rated,rating,rating_action_date,rating_action_class,"
    head += "rating_sub_type,obligor_name"
    kinds = [
        ("Instrument", "AA", "LT", 9),
        ("", "A-1", "ST", 8),
        ("", "BBB", "Local LT", 2),
        ("", "BB", "Foreign LT", 3),
    ]
    rows = [f"X,{thing},{label},2020-01-01,NW,{kind},o{at}" for thing, label, kind, n in kinds for at in range(n)]
    (tmp_path / "r.csv").write_text("\n".join([head, *rows, "X,,BB,2021-01-01,WD,Foreign LT,o1\n"]))
    portfolio = drafted(tmp_path, tmp_path / "r.csv")
    assert portfolio["keep"] == {"object_type_rated": "", "rating_sub_type": "Foreign LT"}
    assert portfolio["actions"]["WD"] == "D" and accepted(tmp_path) == 4


def test_a_banks_quarterly_files_on_its_own_scale(tmp_path):
    pds = {"10": "0,2", "2": "0,001", "3-": "0,03", "3+": "0,01", "3": "0,02", "Default": "1"}
    for day in ["31.03.2020", "30.06.2020", "30.09.2020"]:
        labels = enumerate([*pds, "3" if day < "31" else "2"])
        rows = "".join(f"{at:05};{day};{label};{pds[label]};250,50\n" for at, label in labels)
        (tmp_path / f"book_{day[3:5]}.csv").write_text(f"Bestand\n\nKundennummer;Stichtag;Ratingklasse;PD;EAD\n{rows}")
    portfolio = drafted(tmp_path, *tmp_path.glob("*.csv"))
    assert list(portfolio["columns"].values()) == ["Kundennummer", "Stichtag", "Ratingklasse", "PD", "EAD"]
    assert (portfolio["grades"], portfolio["defaults"]) == (["2", "3+", "3", "3-", "10"], ["Default"])
    assert (portfolio["files"], portfolio["snapshot_every"]) == (["book_*.csv"], "quarter")


def test_letters_alone_give_neither_an_order_nor_a_default(tmp_path):
    (tmp_path / "r.csv").write_text(
        "id,date,grade\n" + "".join(f"o{x},{y}-01-15,{x}\n" for x in "ABCDE" for y in (2020, 2021))
    )
    assert asked(drafted(tmp_path, tmp_path / "r.csv")) == {"grades", "defaults"}


@pytest.mark.parametrize(
    ("labels", "defaults"),
    [
        (["Pass", "Special Mention", "Substandard", "Doubtful"], ["Loss"]),
        (["Current", "1-30", "31-60", "61-90"], ["90+", "Write-off"]),
    ],
)
def test_a_known_vocabulary_gives_the_order(tmp_path, labels, defaults):
    rows = (f"o{at},{year}-12-31,{own}\n" for at, own in enumerate(sorted(labels + defaults)) for year in (2019, 2020))
    (tmp_path / "r.csv").write_text("id,date,x\n" + "".join(rows))
    portfolio = drafted(tmp_path, tmp_path / "r.csv")
    assert (portfolio["grades"], portfolio["defaults"]) == (labels, defaults)


def test_an_open_key_stops_the_build_until_a_candidate_takes_its_place(tmp_path):
    (tmp_path / "r.csv").write_text("id,date,rating\na,01/02/2020,BBB\n")
    assert asked(drafted(tmp_path, tmp_path / "r.csv")) == {"date_format"}
    config = tmp_path / "notchwork.toml"
    result = CliRunner().invoke(main, ["build", str(config)])
    assert result.exit_code == 2 and "portfolios.r.date_format is still open" in result.stderr
    config.write_text(
        config.read_text().replace(f'date_format = "{OPEN}"', "").replace('#   date_format = "%d', 'date_format = "%d')
    )
    assert accepted(tmp_path) == 1


def test_at_a_terminal_it_asks_and_takes_the_answer(tmp_path):
    (tmp_path / "r.csv").write_text("id,date,rating\na,21623,BBB\na,21700,BB\n")
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"9\n1\n")
    subprocess.run([NOTCHWORK, "init", "r.csv"], cwd=tmp_path, stdin=terminal, stdout=terminal, timeout=100, check=True)
    assert b'"21623" is 2019-03-15, as in SAS' in os.read(keyboard, 4000)
    assert settings_in(tmp_path)["portfolios"]["r"]["date_origin"] == date(1960, 1, 1)


@pytest.mark.parametrize(("is_one_book", "portfolios"), [(True, 1), (False, 2)])
def test_sheets_are_one_book_if_they_follow_the_same_obligors(tmp_path, is_one_book, portfolios):
    workbook = openpyxl.Workbook()
    for sheet, years in zip([workbook.active, workbook.create_sheet()], [(2017, 2018), (2019, 2020)], strict=True):
        sheet.append(["id", "date", "rating"])
        for year, (at, label) in ((year, own) for year in years for own in enumerate(LETTERS)):
            sheet.append([f"o{at}{'' if is_one_book else years}", date(year, 12, 31), label])
    workbook.save(tmp_path / "r.xlsx")
    init(tmp_path, tmp_path / "r.xlsx")
    assert len(settings_in(tmp_path)["portfolios"]) == portfolios and accepted(tmp_path) == 24


def test_it_overwrites_nothing_and_refuses_what_is_no_history(tmp_path):
    (tmp_path / "m.csv").write_text("0,1\n0.9,0.1\n0.2,0.8\n")
    result = init(tmp_path, tmp_path / "m.csv")
    assert result.exit_code == 2 and "does not look like a rating history" in result.stderr
    (tmp_path / "notchwork.toml").write_text("mine")
    assert "exists already" in init(tmp_path, tmp_path / "m.csv").stderr
    assert (tmp_path / "notchwork.toml").read_text() == "mine"


LETTERS = ["AAA", "AA", "A", "BBB", "BB", "B"]


def book(folder, header, row):
    """Forty obligors over four years."""
    rows = []
    for id, y in ((id, year) for id in range(40) for year in range(2016, 2020)):
        n, before = (abs(id % 6 - (year > 2016 + id % 5) * (-1) ** (id % 4)) % 6 for year in (y, y - 1))
        rows.append(row.format(id=id, y=y, yy=y % 100, n=n + 1, label=LETTERS[n], prior=LETTERS[before], few=id % 3))
    (folder / "r.csv").write_text("\n".join([header, *rows, ""]))
    return folder / "r.csv"


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("id,date,rating,sector", "{id},{y}-12-31,{n},B", {"rating": "rating"}),
        ("id,date,From Rating,To Rating", "{id},{y}-12-31,AA,{label}", {"rating": "To Rating"}),
        ("id,date,rating,other", "{id},{y}-12-31,{prior},{label}", {"rating": "other"}),
        ("id,date,rating,term", "{id},{y}-12-31,{label},long\n{id},{y}-12-31,B,short", {"keep": {"term": "long"}}),
        ("id,year,month,rating", "{id},{y},{n},{label}", {"date": ["year", "month"]}),
        ("bank,account,date,rating", "1,{id},{y}-12-31,{label}\n2,{id},{y}-12-31,A", {"roll_up": OPEN}),
        ("id,date,dpd", "{id},{y}-12-31,{n}0", {"defaults": ["90+"]}),
        ("branch_id,customer,date,rating", "{few},K{id},{y}-12-31,{label}", {"entity": "customer"}),
        ("id,date,rating,PD (%)", "{id},{y}-12-31,{n},0.{n}", {"pd": "pd_fraction"}),
        ("Year,Rating,Issuers", "{y},{label},{id}", {"history": OPEN}),
        ("id,date,rating", "{id},{y}-06-30,{label}", {"history": "snapshots"}),
        ("id,date,rating", "{id},{y}-1{few}-15,{label}", {"history": "events"}),
        ("id,date,rating", "{id},{y}-06-30,A\n{id},{y}-12-31,{label}", {"snapshot_every": "half_year"}),
        ("id,date,rating_status,Fitch", "{id},{y}-12-31,Status{few},{label}", {"rating": OPEN}),
        ("id,date,state,last_rating", "{id},{y}-12-31,S{few},{label}", {"rating": OPEN}),
        ("id,date,Final CRR,External Rating", "{id},{y}-12-31,{n}.1,BB", {"rating": OPEN}),
        ("id,reporting_date,rating_date,rating", "{id},{y}-12-31,{y}-0{n}-15,{label}", {"date": "reporting_date"}),
        ("id,reporting_date,rating_date,rating", "{id},{y}-01-01,{y}-0{n}-15,{label}", {"date": OPEN}),
        ("ticker,date,rating,n_analysts", "T{id},{y}-12-31,{label},{n}", {"entity": "ticker"}),
        ("id,date,rating", "{id},30-May-{yy},{label}", {"date_format": "%d-%b-%y"}),
    ],
)
def test_a_likely_column_or_history_is_told_from_the_right_one(tmp_path, header, row, expected):
    portfolio = drafted(tmp_path, book(tmp_path, header, row))
    assert {key: portfolio.get(key) for key in expected} == expected


@pytest.mark.parametrize("default", ["x,2019-12-31,Default,open", "x,2019-12-31,,Default"])
def test_a_rare_default_is_not_set_aside(tmp_path, default):
    file = book(tmp_path, "id,date,rating,status", "{id},{y}-12-31,{label},open")
    file.write_text(f"{file.read_text()}{default}\n")
    assert "bad_rows" not in drafted(tmp_path, file) and accepted(tmp_path) == 161


def test_a_flag_that_could_look_back_or_ahead_is_asked_about(tmp_path):
    file = book(tmp_path, "id,date,rating,default_flag", "{id},{y}-12-31,{label},0\nx{id}{y},{y}-12-31,B,1")
    assert "in_default" in asked(drafted(tmp_path, file))


def test_setting_rows_aside_is_not_offered_for_a_mixed_file(tmp_path):
    file = book(tmp_path, "id,date,rating", "{id},{y}-12-31,{label}")
    file.write_text(f"{file.read_text()}x,2019-12-31,P-1\n")
    result = init(tmp_path, file)
    assert "TO MEND" in result.stdout and "set_aside" not in result.stdout


def test_a_row_for_each_year_and_grade_with_a_count(tmp_path):
    rows = (f"{year},{label},{40 + 7 * at}\n" for year in (2019, 2020) for at, label in enumerate(LETTERS))
    (tmp_path / "r.csv").write_text("Year,Rating,Issuers\n" + "".join(rows))
    portfolio = drafted(tmp_path, tmp_path / "r.csv")
    assert (portfolio["history"], portfolio["count"], asked(portfolio)) == ("counts", "Issuers", set())
