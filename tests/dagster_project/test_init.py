import tomllib

import pytest
from click.testing import CliRunner

from dagster_project.cli import main
from warehouse import database
from warehouse.building.inputs import find_inputs
from warehouse.building.loading import load_raw


def init(folder, *files):
    return CliRunner().invoke(main, ["init", *map(str, files), "--dir", str(folder)])


def drafted(folder, *files):
    assert (result := init(folder, *files)).exit_code == 0, result.output
    settings = tomllib.loads((folder / "notchwork.toml").read_text(encoding="utf-8"))
    [portfolio] = settings["portfolios"].values()
    return portfolio | settings.get("scales", {}).get(portfolio["scale"], {})


def accepted(folder):
    with database.connect() as db:
        load_raw(db, find_inputs(folder / "notchwork.toml"))
        query = "select (select count(*) from raw.rating_rows) + (select count(*) from raw.count_rows)"
        return db.execute(query).fetchall()[0][0]


@pytest.mark.parametrize(
    ("name", "columns", "rows"),
    [
        ("textbook_history.csv", ["CustomerId", "Date", "Rating"], 4000),
        ("sovereign_history.csv", ["Country", "Agency", "Date", "Rating"], 4156),
        ("corporate_ratings_with_ratios.csv", ["CIK", "Rating Agency", "Rating Date", "Rating"], 7804),
        ("sp_grade_counts.csv", ["year"], 100),
        ("moodys_history.parquet", ["obligor_name", "rating_action_date", "rating"], 13_052),
        (
            "moodys_17g7_download.csv",
            ["obligor_identifier", "rating_agency_name", "rating_action_date", "rating", "rating_action_class"],
            224,
        ),
    ],
)
def test_its_settings_read_each_real_history_without_an_edit(real_data, tmp_path, name, columns, rows):
    assert list(drafted(tmp_path, real_data / "ratings" / name)["columns"].values()) == columns
    assert accepted(tmp_path) == rows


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
    labels = ["10", "2", "3-", "3+", "3", "Default"]
    for day in ["31.03.2020", "30.06.2020", "30.09.2020"]:
        rows = "".join(f"{at:05};{day};{label};0,01\n" for at, label in enumerate(labels))
        (tmp_path / f"book_{day[3:5]}.csv").write_text(f"Bestand\n\nKundennummer;Stichtag;Ratingklasse;EAD\n{rows}")
    portfolio = drafted(tmp_path, *tmp_path.glob("*.csv"))
    assert portfolio["columns"] == {
        "entity": "Kundennummer",
        "date": "Stichtag",
        "rating": "Ratingklasse",
        "exposure": "EAD",
    }
    assert (portfolio["grades"], portfolio["defaults"]) == (["2", "3+", "3", "3-", "10"], ["Default"])
    assert [portfolio[key] for key in ("files", "history", "snapshot_every")] == [
        ["book_*.csv"],
        "snapshots",
        "quarter",
    ]


def test_letters_alone_are_not_taken_for_an_agencys(tmp_path):
    (tmp_path / "r.csv").write_text("id,date,grade\n" + "".join(f"{x},2020-01-15,{x}\n" for x in "ABCDE"))
    portfolio = drafted(tmp_path, tmp_path / "r.csv")
    assert (portfolio["grades"], portfolio["defaults"]) == (list("ABCDE"), [])


def test_it_leaves_the_order_of_day_and_month_to_the_user(tmp_path):
    (tmp_path / "r.csv").write_text("id,date,rating\na,01/02/2020,BBB\n")
    assert "date_format" not in drafted(tmp_path, tmp_path / "r.csv")
    config = tmp_path / "notchwork.toml"
    config.write_text(config.read_text().replace('# date_format = "%d', 'date_format = "%d'))
    assert accepted(tmp_path) == 1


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
    cases = [(id, year, (id + year) % 6) for id in range(40) for year in range(2016, 2020)]
    rows = (row.format(id=id, y=y, yy=y % 100, n=n + 1, label=LETTERS[n], few=id % 3) for id, y, n in cases)
    (folder / "r.csv").write_text("\n".join([header, *rows, ""]))
    return folder / "r.csv"


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("id,date,rating,sector", "{id},{y}-12-31,{n},B", {"rating": "rating"}),
        ("id,date,From Rating,To Rating", "{id},{y}-12-31,AA,{label}", {"rating": "To Rating"}),
        ("branch_id,customer,date,rating", "{few},K{id},{y}-12-31,{label}", {"entity": "customer"}),
        ("id,date,rating,PD (%)", "{id},{y}-12-31,{n},0.{n}", {"pd": None}),
        ("Year,Rating,Issuers", "{y},{label},{id}", {"count": "Issuers", "history": "counts"}),
        ("id,date,rating", "{id},{y}-06-30,{label}", {"history": "snapshots"}),
        ("id,date,rating", "{id},{y}-1{few}-15,{label}", {"history": "events"}),
        ("id,date,rating", "{id},{y}-06-30,A\n{id},{y}-12-31,{label}", {"history": "events", "max_age_months": None}),
        ("id,date,rating_status,Fitch", "{id},{y}-12-31,Status{few},{label}", {"rating": "Fitch"}),
        ("id,date,state,last_rating", "{id},{y}-12-31,S{few},{label}", {"rating": "last_rating"}),
        ("id,reporting_date,rating_date,rating", "{id},{y}-12-31,{y}-0{n}-15,{label}", {"date": "reporting_date"}),
        ("id,reporting_date,rating_date,rating", "{id},{y}-01-01,{y}-0{n}-15,{label}", {"date": "rating_date"}),
        ("ticker,date,rating,n_analysts", "T{id},{y}-12-31,{label},{n}", {"entity": "ticker"}),
        ("id,date,rating", "{id},30-May-{yy},{label}", {"date_format": "%d-%b-%y"}),
    ],
)
def test_a_likely_column_or_history_is_told_from_the_right_one(tmp_path, header, row, expected):
    portfolio = drafted(tmp_path, book(tmp_path, header, row))
    assert {key: (portfolio | portfolio["columns"]).get(key) for key in expected} == expected


@pytest.mark.parametrize("default", ["x,2019-12-31,Default,open", "x,2019-12-31,,Default"])
def test_a_rare_default_is_not_set_aside(tmp_path, default):
    file = book(tmp_path, "id,date,rating,status", "{id},{y}-12-31,{label},open")
    file.write_text(f"{file.read_text()}{default}\n")
    assert "bad_rows" not in drafted(tmp_path, file) and accepted(tmp_path) == 161


def test_a_default_flag_is_pointed_out_but_not_applied(tmp_path):
    file = book(tmp_path, "id,date,rating,default_flag", "{id},{y}-12-31,{label},0\nx{id},{y}-12-31,B,1")
    assert "actions" not in drafted(tmp_path, file)
    assert 'CHECK: "default_flag"' in (tmp_path / "notchwork.toml").read_text()
