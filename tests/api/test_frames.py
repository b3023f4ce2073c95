"""Frames of each library as they come, up to the rows that a night would read."""

from datetime import date
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from notchwork import AmbiguityError, InputError
from notchwork.arguments import Arguments
from tests.drafting.test_by_values import AGENCY, histories
from tests.guide import DOCS
from warehouse.drafting.frames import draft_for
from warehouse.sources.frames import Frame


def read(table, folder, keeps_zones=False):
    Frame.written(table, "<frame>", folder / "rows.parquet", keeps_zones)
    query = f"set TimeZone = 'UTC'; select columns(*)::string from '{folder}/rows.parquet'"
    rows = duckdb.connect().sql(query).to_arrow_table()
    return rows.to_pydict()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (pd.Categorical(["B", None]), ["B", None]),
        (pd.Categorical([7, None]), ["7", None]),
        (pd.array([2**62 + 1, None], "Int64"), [str(2**62 + 1), None]),
        (pd.array([True, None], "boolean"), ["true", None]),
        (pd.array([0.25, None], "Float32"), ["0.25", None]),
        (pd.array([0.25, None], "double[pyarrow]"), ["0.25", None]),
        (np.array([0.25, np.nan], "float16"), ["0.25", None]),
        ([Decimal("12345678901234567890.10"), None], ["12345678901234567890.10", None]),
        ([10**30, None], [str(10**30), None]),
        (np.array([1.0, "D"], object), ["1", "D"]),
        (pd.PeriodIndex(["2020-02", None], freq="M"), ["2020-02-29 00:00:00", None]),
        (pd.PeriodIndex(["2020Q1", None], freq="Q-MAR"), ["2019-06-30 00:00:00", None]),
        (pd.Categorical(pd.PeriodIndex(["2020", None], freq="Y")), ["2020-12-31 00:00:00", None]),
        (pd.DatetimeIndex(["2020-01-01", None], tz="Europe/Berlin"), ["2020-01-01 00:00:00", None]),
        ([date(2020, 1, 31), None], ["2020-01-31", None]),
        (pd.cut([1, 9], [0, 5]), ["(0, 5]", None]),
        (pd.arrays.SparseArray([1.5, np.nan]), ["1.5", None]),
        ([[1, 2], None], ["[1, 2]", None]),
        ([None, None], [None, None]),
    ],
)
def test_each_pandas_type_keeps_its_meaning_and_the_frame_is_untouched(tmp_path, values, expected):
    frame = pd.DataFrame({"values": values})
    before = frame.copy(deep=True)
    assert read(frame, tmp_path) == {"values": expected}
    pd.testing.assert_frame_equal(frame, before)


def test_polars_and_arrow(tmp_path):
    frame = pl.DataFrame(
        {
            "enum": pl.Series(["B", None], dtype=pl.Enum(["A", "B"])),
            "category": pl.Series(["x", None], dtype=pl.Categorical),
            "text": ["007", None],
            "pd": [0.5, float("nan")],
            "money": pl.Series([Decimal("1.10"), None]),
            "day": pl.Series([date(2020, 1, 1), None]).cast(pl.Datetime).dt.replace_time_zone("Asia/Tokyo"),
        }
    )
    first = ["B", "x", "007", "0.5", "1.10", "2020-01-01 00:00:00"]
    expected = {name: [value, None] for name, value in zip(frame.columns, first, strict=True)}
    for table in (frame, frame.lazy(), frame.to_arrow()):
        assert read(table, tmp_path) == expected
    assert read(frame, tmp_path, keeps_zones=True)["day"][0] == "2019-12-31 15:00:00+00"
    periods = pa.Table.from_pandas(pd.DataFrame({"month": pd.period_range("2020-02", periods=1, freq="M")}))
    assert read(periods, tmp_path) == {"month": ["2020-02-29 00:00:00"]}


def test_an_index_is_a_column_unless_it_only_numbers_the_rows(tmp_path):
    frame = pd.DataFrame({"id": ["a", "b"], "day": [1, 2], 3: ["A", "B"]})
    assert list(read(frame.set_index(["id", "day"]), tmp_path)) == ["id", "day", "3"]
    assert list(read(frame.set_index("id", drop=False), tmp_path)) == ["id", "day", "3"]
    assert list(read(frame.iloc[[1, 0]], tmp_path)) == ["id", "day", "3"]
    assert read(frame.set_axis(["x", "y"]), tmp_path)["index"] == ["x", "y"]


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), 'more than one column called "a"'),
        (pd.DataFrame({"a": []}), "no rows"),
    ],
)
def test_a_frame_that_cannot_be_read_says_why(tmp_path, frame, words):
    with pytest.raises(InputError, match=words):
        read(frame, tmp_path)


def drafted(folder, frame, **keywords):
    arguments = Arguments(folder, keeps_zones=False)
    return draft_for(arguments.frame(frame), "book", arguments.plain(keywords))


BOOK = pd.DataFrame(histories(1, AGENCY, every=12), columns=["id", "day", "grade"])


def test_what_is_said_wins_and_the_rest_is_drafted(tmp_path):
    said = {
        "entity": "id",
        "horizons_months": (np.int64(12),),
        "as_of": "2021",
        "thresholds": {"herfindahl": {"red": 1}},
    }
    settings, notes = drafted(tmp_path, BOOK, **said)
    book = settings["portfolios"]["book"]
    assert (book["history"], book["horizons_months"]) == ("snapshots", [12])
    assert book["columns"] == {"entity": "id", "date": "day", "rating": "grade"}
    assert (settings["as_of"], settings["thresholds"]) == (date(2021, 12, 31), {"herfindahl": {"red": 1}})
    assert any("GUESSED: rating='grade'" in note for note in notes) and not any("entity=" in note for note in notes)


def test_a_scale_is_a_name_a_list_or_a_dict(tmp_path):
    scale = {"grades": AGENCY, "defaults": ["D"], "exits": ["NR"]}
    for said in (scale, {"scale": scale}, {"scale": AGENCY, "defaults": ["D"], "exits": ["NR"]}):
        settings, _ = drafted(tmp_path, BOOK, **said)
        assert settings["scales"][settings["portfolios"]["book"]["scale"]] == scale
    settings, _ = drafted(tmp_path, BOOK, scale="agency", master_scale={"AAA": 0.001})
    assert settings["portfolios"]["book"]["scale"] == "agency" and list(settings["scales"]) == ["agency"]


def test_it_raises_where_init_would_ask_and_names_the_keyword(tmp_path):
    frame = BOOK.assign(day="01/02/" + BOOK.day.str[:4])
    with pytest.raises(AmbiguityError, match="date_format='%d/%m/%Y'"):
        drafted(tmp_path, frame)
    assert drafted(tmp_path, frame, date_format="%d/%m/%Y")[0]["portfolios"]["book"]["date_format"] == "%d/%m/%Y"


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"ratting": "grade"}, 'Did you mean "rating"'),
        ({"rating": "grde"}, 'no column "grde". Did you mean "grade"'),
        ({"as_of": "yesterday"}, "is not a date"),
        ({"segments": object()}, "cannot be of the type object"),
    ],
)
def test_a_faulty_keyword_is_named(tmp_path, keywords, words):
    with pytest.raises(InputError, match=words):
        drafted(tmp_path, BOOK, **keywords)


def test_a_large_frame_with_a_stated_scale_is_drafted_from_some_of_its_obligors(tmp_path, monkeypatch):
    said = {"entity": "id", "scale": "agency_letter"}
    whole = drafted(tmp_path, BOOK, **said)
    monkeypatch.setattr("warehouse.drafting.frames.ROWS_BESIDE_A_SCALE", 250)
    assert len(BOOK) > 750 and drafted(tmp_path, BOOK, **said)[0] == whole[0]


def test_facilities_are_not_taken_for_raters(tmp_path):
    loans = pd.read_csv(DOCS / "example" / "loans.csv").query("customer <= 'C040'")
    said = {"entity": "customer", "rating": "grade", "grades": list("ABCDE"), "defaults": [], "roll_up": "worst"}
    assert "rater" not in drafted(tmp_path, loans, **said)[0]["portfolios"]["book"]["columns"]
