"""Input that could be read wrongly without a word."""

import gzip
import struct
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from tests.warehouse.reading import intake, portfolio, ratings, refusal
from warehouse.errors import InputError
from warehouse.settings import idle
from warehouse.settings.parsing import parse_settings
from warehouse.sources.code_pages import likelier_than_western
from warehouse.sources.databases import require_zones
from warehouse.sources.other_workbooks import errors_in_xlsb
from warehouse.sources.partitions import date_in

BOOK = "id,date,rating\na,2019-12-31,A\n"
ECONOMY = portfolio('economy = "e"') + "[economies.e]\ngdp = { file = 'g.csv'{} }\n"
PROJECTION = '[projections.s]\nportfolio = "p"\ndriver = "gdp"\n'


def macro(folder, files, keys="", more="", table="macro_rows"):
    db = intake(folder, {"r.csv": BOOK} | files, ECONOMY.replace("{}", keys) + more)
    return db.execute(f"select year(observed_on), round(value, 4) from raw.{table} order by observed_on").fetchall()


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("year,GDP\nHistorical data,\n2017,100\n2018,102\n2019,105\nProjections,\n2020,90\n", ""),
        ("Jahr,BIP\n2017,100\n2018,102\n2019,105\nPrognose,\n2020,90\n", ""),
        ("kind,year,GDP\nActual,2017,100\nActual,2018,102\nActual,2019,105\nAdverse,2020,90\n", ""),
        (",Actual,,,Forecast\nseries,2017,2018,2019,2020\nGDP,100,102,105,90\n", ""),
        ("year,GDP\n2017,100\n2018,102\n2019,105\n2020,90\n", ", history_until = 2019-12-31"),
    ],
)
def test_projections_are_no_history_and_a_scenario_starts_with_them(tmp_path, text, keys):
    assert macro(tmp_path, {"g.csv": text}, keys) == [(2017, 100), (2018, 102), (2019, 105)]
    scenario = PROJECTION + "scenarios.bad = { file = 'g.csv' }"
    assert macro(tmp_path, {"g.csv": text}, keys, scenario, "scenario_rows") == [(2020, 90)]


DEVIATION = "Scenario,Variable,Unit,2020,2021,2022\nLate,GDP,% difference from baseline,-2,-2,-2\n"
LEVELS, GROWTH = "year,GDP\n2018,98\n2019,100\n", "year,GDP\n2018,1\n2019,2\n"


@pytest.mark.parametrize(
    ("history", "keys", "baseline", "unit", "expected"),
    [
        (GROWTH, ", growth = true", "values = [2, 2, 2]", "percent", [102 * 0.98 - 100, 2, 2]),
        (LEVELS, "", "values = [10, 10, 0]", "percent", [107.8, 118.58, 118.58]),
        (LEVELS, "", "file = 'b.csv'", "points", [99, 100, 101]),
    ],
)
def test_a_path_that_is_a_difference_from_a_baseline(tmp_path, history, keys, baseline, unit, expected):
    files = {"g.csv": history, "d.csv": DEVIATION, "b.csv": "year,GDP\n2020,101\n2021,102\n2022,103\n"}
    scenarios = PROJECTION + f"scenarios.base = {{ {baseline} }}\nscenarios.late = {{ file = 'd.csv'"
    with pytest.raises(InputError, match='gives "% difference from baseline", and not the series itself'):
        macro(tmp_path, files, keys, scenarios + " }")
    scenarios += f", baseline = 'base', deviation = '{unit}' }}"
    found = macro(tmp_path, files, keys, scenarios, "scenario_rows where scenario = 'late'")
    assert [value for _, value in found] == pytest.approx(expected)


def test_a_macro_workbooks_numbers_have_a_point_whatever_decimal_says(tmp_path):
    book = openpyxl.Workbook()
    for row in [("year", "GDP"), (2018, 101.125), (2019, 102.375)]:
        book.active.append(row)
    book.save(tmp_path / "g.csv")
    assert macro(tmp_path, {}, ', decimal = ","') == [(2018, 101.125), (2019, 102.375)]
    assert macro(tmp_path, {"g.csv": "year;GDP\n2018;101.125\n2019;102.375\n"}, ', decimal = ","')[0] == (2018, 101125)


def test_a_series_cannot_take_the_name_of_a_result(tmp_path):
    settings = ECONOMY.replace("{}", "").replace("gdp =", "accuracy_ratio =")
    assert 'cannot be named "accuracy_ratio"' in refusal(tmp_path, BOOK, settings)


@pytest.mark.parametrize(
    ("words", "page"),
    [
        ("Dębica Lębork", "cp1250"),
        ("Książ", "cp1250"),
        ("Klaipėda Plungė", "cp1257"),
        ("Tirdzniecība Jūrmala Latvijā", "cp1257"),
        ("Gıda Tekirdağ Balıkesir Şişli", "cp1254"),
    ],
)
def test_polish_baltic_and_turkish_do_not_pass_as_western(words, page):
    assert likelier_than_western(words.encode(page).split())


def test_ids_keep_the_zeros_of_their_format(tmp_path):
    rows = pd.DataFrame({"id": [417.0], "date": ["2019-12-31"], "rating": ["A"]})
    pyreadstat.write_dta(rows, tmp_path / "r.dta", variable_format={"id": "%08.0f"})
    pyreadstat.write_xport(rows, tmp_path / "r.xpt", variable_format={"id": "Z8."})
    assert ratings(tmp_path, {}, columns="entity_id") == [("00000417",)] * 2


def test_an_id_in_a_short_sas_number_may_have_been_rounded(tmp_path):
    rows = pd.DataFrame({"date": ["2019-12-31"], "rating": ["A"], "id": [3_000_000.0]})
    pyreadstat.write_xport(rows, file := tmp_path / "r.xpt", file_format_version=5)
    whole = file.read_bytes()
    # The length of a variable is in the fifth and sixth bytes of its description, before its number and its name.
    at = whole.index(b"id      ") - 4
    start = whole.index(b"OBS     HEADER") + 60
    short = whole[:at] + struct.pack(">H", 4) + whole[at + 2 : start + 15]
    file.write_bytes(short.ljust(len(whole)))
    assert "has rounded" in refusal(tmp_path, {})


def test_a_timestamp_whose_zone_the_driver_drops_is_refused():
    require_zones([("DAY", "<DbType DB_TYPE_TIMESTAMP>"), ("N", 23)])
    with pytest.raises(ValueError, match="gives DAY without its time zone"):
        require_zones([("DAY", "<DbType DB_TYPE_TIMESTAMP_TZ>")])


def test_an_error_in_an_ods_cell_is_no_empty_cell(tmp_path):
    def row(*texts, more=""):
        cells = (
            f'<table:table-cell office:value-type="string"><text:p>{own}</text:p></table:table-cell>' for own in texts
        )
        return f"<table:table-row>{''.join(cells)}{more}</table:table-row>"

    spaces = " ".join(
        f'xmlns:{own}="urn:oasis:names:tc:opendocument:xmlns:{own}:1.0"' for own in ("office", "table", "text")
    )
    spaces += ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    error = '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
    error += 'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    table = row("id", "date", "rating", "pd") + row("a", "2019-12-31", "A", more=error)
    table = f'<table:table table:name="S">{table}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(tmp_path / "r.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    roles = 'entity = "id", date = "date", rating = "rating", pd = "pd"'
    assert 'row 2: "#DIV/0!" in column "pd"' in refusal(tmp_path, {}, portfolio(columns=roles))


def test_the_errors_of_an_xlsb_sheet(tmp_path):
    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = bytes(8) + text("rId1") + text("Loans")
    cells = bytes([0, 4]) + struct.pack("<I", 6) + bytes([3, 9]) + struct.pack("<II", 2, 0) + b"\x07"
    with zipfile.ZipFile(tmp_path / "r.xlsb", "w") as archive:
        archive.writestr("xl/_rels/workbook.bin.rels", '<r><l Id="rId1" Target="worksheets/sheet1.bin"/></r>')
        archive.writestr("xl/workbook.bin", bytes([0x9C, 0x01, len(sheet)]) + sheet)
        archive.writestr("xl/worksheets/sheet1.bin", cells)
        assert list(errors_in_xlsb(archive)) == [("Loans", 6, 2, "#DIV/0!")]


def test_gzip_may_be_padded_with_zeros_but_not_expand_without_limit(tmp_path, monkeypatch):
    assert len(ratings(tmp_path, {"r.gz": gzip.compress(BOOK.encode()) + bytes(512)})) == 1
    monkeypatch.setattr("warehouse.sources.text.ANY_EXPANSION_UP_TO", 1000)
    bomb = gzip.compress((BOOK + "a,2019-12-31,A\n" * 100_000).encode())
    assert "unpacks to more than the limit of 100 times its size" in refusal(tmp_path, {"r.gz": bomb})


def test_a_list_that_is_too_long_is_not_echoed(tmp_path):
    found = refusal(tmp_path, BOOK, portfolio() + f"[scales.own]\ngrades = {list(range(500))}")
    assert found.endswith("scales.own.grades: It may have at most 100 items, and has 500.")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("2023/book_v2_2024-01-31.csv", "2024-01-31"),
        ("2024/03/b.csv", "2024-03"),
        ("b_2023_2024.csv", None),
        ("b7.csv", None),
    ],
)
def test_the_date_in_a_name(name, expected):
    assert date_in(name) == expected


def test_repeated_counts_are_added_up_only_if_asked(tmp_path):
    rows = "date,from,to,n\n2019-12-31,A,BBB,3\n2019-12-31,A,BBB,4\n"
    settings = portfolio('history = "transitions"', 'date = "date", rating = "from", to = "to", count = "n"')
    assert 'set repeated_counts = "sum"' in refusal(tmp_path, rows, settings)
    db = intake(tmp_path, rows, settings + 'repeated_counts = "sum"')
    assert db.execute("select sum(obligors) from raw.count_rows").fetchall() == [(7,)]


@pytest.mark.parametrize(
    ("lines", "key"),
    [
        ("", None),
        ('sheet = "2024"', "portfolios.p.sheet"),
        ("horizons_months = 36\ninitial_auc = 0.8", "portfolios.p.initial_auc"),
        ('[scales.own]\ngrades = ["x", "y"]', "scales.own"),
        ('[connections.core]\nurl_from = "CORE"', "connections.core"),
        ('[spark]\ndatabase = "risk"', "spark"),
        ('[notices]\non = "change"', "notices"),
        ("[methods]\nhp_lambda = 6.25", "methods.hp_lambda"),
        ("[thresholds]\nbenchmark_mad = { amber = 0.5 }", "thresholds.benchmark_mad"),
    ],
)
def test_a_setting_without_effect_is_remarked_on(lines, key):
    found = idle.remarks(parse_settings(portfolio(lines, files="r.csv"), "notchwork.toml"))
    assert [remark.split()[0] for remark in found] == [key] * bool(key)
