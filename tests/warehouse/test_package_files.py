"""SAS and Stata files, zip archives, and the binary formats that are refused."""

import bz2
import gzip
import io
import lzma
import pickle
import sqlite3
import tarfile
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.warehouse.reading import COLUMNS, intake, portfolio, ratings, refusal
from warehouse.sources import archives, packages

CSV = "id,date,rating\n007,2019-12-31,A\n"
ROW = [("007", "2019-12-31", 6)]
SAS_FILES = {file.name: file.read_bytes() for file in zipfile.Path(Path(__file__).with_name("sas_files.zip")).iterdir()}
"""Written with ReadStat's C library, since no Python one can. The data set has compressed rows:

    id      date (DATE9.)   rating (GRADE8.)   pd    product ($PRODUCT.)
    007     21914           1                  0.1   M
    Åström  21915           2                  .A    C
    c       21916           3                  .     X

In the catalog, GRADE labels 1 to 3 as AAA, A and NR, and $PRODUCT labels M and C as Mortgage and Card.
"""


def stata(folder, settings=None, version=15, labels=None, formats=None, missing=None, **columns):
    rows = pd.DataFrame({"id": ["007"], "date": ["2019-12-31"], "rating": ["A"]} | columns)
    options = {"variable_value_labels": labels, "variable_format": formats, "missing_user_values": missing}
    pyreadstat.write_dta(rows, folder / "r.dta", version=version, **options)
    return folder, {}, settings


def zipped(members, **options):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, **options) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("shown", "number"),
    [
        ("%td", 21914),
        ("%tdCCYY-NN-DD", 21914),
        ("%tc", 21914.5 * 86_400_000),
        ("%tC", (21915 * 86_400 - 1 + 27) * 1000),
        ("%tC", (21914 * 86_400 + 27) * 1000),
        ("%tm", 719),
        ("%tq", 239),
        ("%th", 119),
        ("%ty", 2019),
    ],
)
def test_statas_dates(tmp_path, shown, number):
    assert ratings(*stata(tmp_path, date=[number], formats={"date": shown})) == ROW


@pytest.mark.parametrize(
    ("shown", "number"),
    [
        ("DATE9.", 21914),
        ("YYMMDD10.", 21914),
        ("DDMMYYP10.", 21914),
        ("MONYY7.", 21914),
        ("DATETIME20.", 21914 * 86_400 + 86_399),
    ],
)
def test_sas_dates(tmp_path, shown, number):
    rows = pd.DataFrame({"id": ["007"], "date": [number], "rating": ["A"]})
    pyreadstat.write_xport(rows, tmp_path / "r.xpt", variable_format={"date": shown})
    assert ratings(tmp_path, {}) == ROW


@pytest.mark.parametrize("shown", ["PRODFMT.", "DTYPE."])
def test_a_banks_own_format_is_not_taken_for_a_date(tmp_path, shown):
    rows = pd.DataFrame({"id": [7], "date": ["2019-12-31"], "rating": ["A"]})
    pyreadstat.write_xport(rows, tmp_path / "r.xpt", variable_format={"id": shown})
    assert ratings(tmp_path, {}) == [("7", *ROW[0][1:])]


@pytest.mark.parametrize("catalog", ["formats.sas7bcat", "ratings.sas7bcat"])
def test_a_sas_data_set_takes_its_labels_from_the_catalog_whatever_the_formats_width(tmp_path, catalog):
    files = {"ratings.sas7bdat": SAS_FILES["ratings.sas7bdat"], catalog: SAS_FILES["formats.sas7bcat"]}
    db = intake(tmp_path, files, portfolio('segments = "product"', f'{COLUMNS}, pd = "pd"'))
    rows = "raw.rating_rows join raw.segment_sets using (segment_set) order by row_id"
    assert db.execute(f"select entity_id, rating_date::varchar, label, pd, segment from {rows}").fetchall() == [
        ("007", "2019-12-31", "AAA", 0.1, "Mortgage"),
        ("Åström", "2020-01-01", "A", None, "Card"),
        ("c", "2020-01-02", "NR", None, "X"),
    ]


@pytest.mark.parametrize("name", SAS_FILES)
def test_a_cut_sas_data_set_or_catalog_is_refused_by_its_name(tmp_path, name):
    message = refusal(tmp_path, SAS_FILES | {name: SAS_FILES[name][: len(SAS_FILES[name]) // 2]})
    assert name in message and "cut off" in message


def test_value_labels_their_codes_and_special_missing_values(tmp_path):
    columns = {"id": [1.0, 2.0, 3.0], "date": ["2019-12-31"] * 3, "rating": [1.0, 2.0, "w"], "pd": [0.1, "a", None]}
    options = {"labels": {"rating": {1: "AAA", 2: "A", "w": "NR"}}, "missing": {"rating": ["w"], "pd": ["a"]}}
    written = stata(tmp_path, portfolio('segments = "rating (code)"', f'{COLUMNS}, pd = "pd"'), **columns, **options)
    query = (
        "select entity_id, label, pd, segment from raw.rating_rows join raw.segment_sets using (segment_set) order by 1"
    )
    assert intake(*written).execute(query).fetchall() == [
        ("1", "AAA", 0.1, "1"),
        ("2", "A", None, "2"),
        ("3", "NR", None, "(missing)"),
    ]


def test_labels_do_not_join_obligors(tmp_path):
    columns = {"date": ["2019-12-31"] * 2, "rating": ["A", "B"]}
    written = stata(tmp_path, id=[1, 2], labels={"id": {1: "Smith", 2: "Jones"}}, **columns)
    assert ratings(*written, "entity_id") == [("Smith",), ("Jones",)]
    assert '"id (code)"' in refusal(*stata(tmp_path, id=[1, 2], labels={"id": {1: "Smith", 2: "Smith"}}, **columns))
    unknown = {"labels": {"id": {"a": "Unknown"}}, "missing": {"id": ["a"]}}
    assert "row 2" in refusal(*stata(tmp_path, id=[1.0, "a"], **unknown, **columns))


@pytest.mark.parametrize("role", ["pd", "default_date"])
def test_a_labelled_missing_number_or_date_is_empty(tmp_path, role):
    options = {"labels": {"x": {"a": "Not known"}}, "missing": {"x": ["a"]}, "formats": {"x": "%td"}}
    columns = {"id": [1, 2], "date": ["2019-12-31"] * 2, "rating": ["A"] * 2, "x": [np.nan, "a"]}
    assert ratings(*stata(tmp_path, portfolio(columns=f'{COLUMNS}, {role} = "x"'), **columns, **options), role) == [
        (None,),
        (None,),
    ]


@pytest.mark.parametrize(("role", "label"), [("exposure", "None"), ("pd", "Safe"), ("in_default", "Performing")])
def test_a_label_on_a_number_or_a_flag_is_refused_with_the_way_to_its_value(tmp_path, role, label):
    written = {"x": [0], "labels": {"x": {0: label}}}
    message = refusal(*stata(tmp_path, portfolio(columns=f'{COLUMNS}, {role} = "x"'), **written))
    assert label in message and '"x (code)"' in message and "set_aside" not in message
    assert ratings(*stata(tmp_path, portfolio(columns=f'{COLUMNS}, {role} = "x (code)"'), **written), role) == [(0,)]


def test_a_last_row_without_date_and_rating_is_no_footer(tmp_path):
    assert "row 2" in refusal(*stata(tmp_path, id=["1", "2"], date=["2019-12-31", ""], rating=["A", ""]))


@pytest.mark.parametrize(
    ("name", "write"), [("r.dta", "to_stata"), ("r.parquet", "to_parquet"), ("r.xlsx", "to_excel")]
)
def test_a_stated_decimal_comma_applies_to_text_and_not_to_stored_numbers(tmp_path, name, write):
    rows = pd.DataFrame({"id": ["7"], "date": "2019-12-31", "rating": "A", "stored": 12.345, "text": "12.345"})
    getattr(rows, write)(tmp_path / name)
    settings = portfolio('decimal = ","', f'{COLUMNS}, exposure = "stored", score = "text"')
    assert ratings(tmp_path, {}, settings, "exposure, score") == [(12.345, 12345)]


def test_a_damaged_lzma_archive(tmp_path):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_LZMA) as archive:
        archive.writestr("a.csv", CSV * 50)
    assert "damaged" in refusal(tmp_path, buffer.getvalue()[:44] + bytes([255] * 9) + buffer.getvalue()[53:])


def test_a_small_float_keeps_its_digits_and_an_id_that_it_rounds_is_refused(tmp_path):
    rows = pd.DataFrame({"id": np.float32([7]), "date": "2019-12-31", "rating": "A", "pd": np.float32([0.1])})
    rows.to_stata(tmp_path / "r.dta", write_index=False)
    assert ratings(tmp_path, {}, portfolio(columns=f'{COLUMNS}, pd = "pd"'), "entity_id, pd") == [("7", 0.1)]
    rows.assign(id=np.float32([123456789])).to_stata(tmp_path / "r.dta", write_index=False)
    assert "row 1" in refusal(tmp_path, {})


@pytest.mark.parametrize(
    ("name", "encoding", "stated"), [("Åström", "utf-8", ""), ("Müller", "cp1252", ""), ("Москва", "cp1251", "cp1251")]
)
def test_an_old_files_encoding(tmp_path, name, encoding, stated):
    rows = pd.DataFrame({"id": [name.encode(encoding).decode("latin-1")], "date": "2019-12-31", "rating": "A"})
    rows.to_stata(tmp_path / "r.dta", write_index=False, version=114)
    assert ratings(tmp_path, {}, portfolio(f'encoding = "{stated}"' * bool(stated)), "entity_id") == [(name,)]
    if stated:
        assert "Name its encoding" in refusal(tmp_path, {})
    assert ratings(*stata(tmp_path, id=[name]), "entity_id") == [(name,)]


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_xport])
def test_batches_lose_no_row_and_a_cut_file_is_refused(tmp_path, monkeypatch, write):
    monkeypatch.setattr(packages, "BATCH_CELLS", 1)
    write(pd.DataFrame({"id": range(2000), "date": "2019-12-31", "rating": "A"}), file := tmp_path / "r")
    assert ratings(tmp_path, {}, columns="entity_id::int, source_row") == [(id, id + 1) for id in range(2000)]
    file.write_bytes(file.read_bytes()[:20_001])
    assert "cut off" in refusal(tmp_path, {})


def test_an_empty_row_and_a_second_data_set_are_not_passed_over(tmp_path):
    rows = pd.DataFrame(
        {"id": ["1", "", "2"], "date": ["2019-12-31", "", "2019-12-31"], "rating": ["A", "", "A"], "x": 1}
    )
    pyreadstat.write_xport(rows, file := tmp_path / "r.xpt")
    assert "row 2" in refusal(tmp_path, {})
    file.write_bytes(file.read_bytes() + file.read_bytes()[240:])
    assert "several data sets" in refusal(tmp_path, {})


def test_an_archive_with_one_table_leaves_nothing_behind(tmp_path, monkeypatch):
    stata(tmp_path)
    table = (tmp_path / "r.dta").rename(tmp_path / "other").read_bytes()
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    for members in [{"../export/a.csv": CSV, "__MACOSX/._a.csv": "x", "export/": ""}, {"a.dta": table}]:
        assert ratings(tmp_path, {"r.zip": zipped(members)}) == ROW
    assert list(scratch.iterdir()) == []
    monkeypatch.setattr(archives, "LARGEST_UNPACKED", 10)
    assert "more than the limit" in refusal(tmp_path, {"r.zip": zipped({"a.csv": CSV})})


def in_tar():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return buffer.getvalue()


def in_sqlite():
    (db := sqlite3.connect(":memory:")).execute("create table t (a)")
    return db.serialize()


def written(method):
    getattr(pd.DataFrame({"a": [1]}), method)(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (zipped({"a.csv": CSV, "b.csv": CSV}), 'must hold one table, and holds "a.csv", "b.csv"'),
        (zipped({}), "holds nothing"),
        (zipped({"a.zip": zipped({"a.csv": CSV})}), "holds another zip archive"),
        (zipped({"a.csv": CSV})[:-30], "cut off or damaged"),
        (gzip.compress(written("to_parquet")), "a gzipped Parquet file"),
        (gzip.compress(in_tar()), "a tar archive"),
        (bz2.compress(CSV.encode()), "a bzip2 archive"),
        (lzma.compress(CSV.encode()), "an xz archive"),
        (pickle.dumps(CSV), "a Python pickle"),
        (written("to_feather"), "an Arrow or Feather file"),
        (written("to_orc"), "an ORC file"),
        (
            in_sqlite(),
            "an SQLite database, which Notchwork does not read. Save the table as CSV or Parquet, or read it",
        ),
        (b"%PDF-1.7\n", "a PDF document"),
    ],
    ids=lambda own: own[:20] if isinstance(own, str) else "",
)
def test_another_format_is_refused_by_its_name(tmp_path, content, words):
    assert words in refusal(tmp_path, content)


def test_text_that_starts_like_a_format_is_text(tmp_path):
    assert ratings(tmp_path, "ORC,id,date,rating\nx,007,2019-12-31,A\n") == ROW
