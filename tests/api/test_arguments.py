"""Awkward frames and keywords: each keeps its meaning, or is refused in words."""

from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import notchwork
from notchwork import InputError
from notchwork.arguments import Arguments
from tests.warehouse.reading import portfolio, ratings
from warehouse.sources.frames import Frame

LONDON, NEW_YORK = (pd.Timestamp("2019-12-31 22:00", tz=zone) for zone in ("Europe/London", "America/New_York"))
UNDECODED = b"M\xfcller".decode(errors="surrogateescape")


def written(table, folder):
    return pq.read_table(Frame.written(table, "<frame>", folder / "r.parquet", False).path).to_pydict()


@pytest.mark.parametrize("first", [LONDON, datetime(2019, 12, 31, 22), date(2019, 12, 31), "2019-12-31"], ids=repr)
@pytest.mark.parametrize("kind", [object, "category"])
@pytest.mark.parametrize(
    ("zone", "days"), [(None, ["2019-12-31", "2019-12-31"]), ("Europe/Lisbon", ["2019-12-31", "2020-01-01"])]
)
def test_each_time_keeps_its_own_zone(tmp_path, first, kind, zone, days):
    times = pd.Series([first, NEW_YORK], dtype=object).astype(kind)
    Frame.written(pd.DataFrame({"id": [1, 2], "date": times, "rating": "A"}), "r", tmp_path / "r.parquet", bool(zone))
    settings = f'timezone = "{zone}"\n' * bool(zone) + portfolio()
    assert [day for (day,) in ratings(tmp_path, {}, settings, "rating_date::varchar")] == days


def test_an_arrow_table_may_have_categories_of_any_type_in_several_chunks(tmp_path):
    months = pd.Categorical(pd.PeriodIndex(["2020-02", None], freq="M"))
    table = pa.Table.from_pandas(pd.DataFrame({"band": pd.cut([1, 9], [0, 5]), "month": months}))
    assert written(pa.concat_tables([table, table[:0], table]), tmp_path) == {
        "band": ["(0, 5]", None] * 2,
        "month": [datetime(2020, 2, 29), None] * 2,
    }


def test_undecoded_bytes_get_the_same_escape_in_cells_headings_and_settings(tmp_path):
    names, escaped = pd.Series([UNDECODED, None], dtype=object), "M\\udcfcller"
    frame = pd.concat([names, names.astype(pd.StringDtype("python"))], axis="columns")
    frame.columns = pd.Index([UNDECODED, "text"], dtype=object)
    assert written(frame, tmp_path) == {escaped: [escaped, None], "text": [escaped, None]}
    assert Arguments(tmp_path, False).plain({"keep": {UNDECODED: [UNDECODED]}}) == {"keep": {escaped: [escaped]}}


def test_a_column_that_cannot_be_read_is_named(tmp_path):
    with pytest.raises(InputError, match=r'the column "wait" cannot be read.*Drop it'):
        written(pa.table({"wait": pa.array([2**62], pa.duration("s"))}), tmp_path)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"grades": {"A", "B"}}, "grades: a set has no order.*best first"),
        ({"scale": frozenset("AB")}, "scale: a set has no order"),
        ({"scales": {"bank": {"defaults": {"D", "E"}}}}, "defaults: a set has no order"),
        ({"columns": {"date": {"year", "month"}}}, "date: a set has no order"),
        ({"scenarios": {"adverse": {"path": {-1.0, 2.0}}}}, "path: a set has no order"),
        ({"as_of": pd.NaT}, "as_of: NaT is not a date such as 2024-12-31"),
        ({"cohort_date": np.datetime64("NaT", "D")}, "cohort_date: .*NaT.* is not a date"),
        ({"initial_auc": np.nan}, "initial_auc: nan is a missing value"),
        ({"master_scale": {"A": Decimal("NaN")}}, "A: NaN is a missing value"),
        ({"grades": ["A", pd.NA]}, "grades: <NA> is a missing value"),
        ({"exits": ["NR", None]}, "exits: None is a missing value"),
        ({"grace_days": np.timedelta64(3, "D")}, "cannot be of the type timedelta64"),
    ],
)
def test_a_setting_without_an_order_or_a_value_is_refused(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        Arguments(tmp_path, False).plain(settings)


def test_a_set_serves_where_any_order_will_do_and_is_the_same_in_every_process(tmp_path):
    stated = {"segments": {*"dcba"}, "horizons_months": {120, 36}, "keep": {"kind": {*"zyx"}}, "defaults": {"D"}}
    plain = {"segments": [*"abcd"], "horizons_months": [36, 120], "keep": {"kind": [*"xyz"]}, "defaults": ["D"]}
    assert Arguments(tmp_path, False).plain(stated) == plain


@pytest.mark.parametrize("as_of", [pd.NaT, pd.NA, 2024], ids=repr)
def test_build_refuses_an_as_of_that_is_no_date(tmp_path, as_of):
    with pytest.raises(InputError, match="is not a date"):
        notchwork.build(tmp_path / "notchwork.toml", as_of=as_of)
