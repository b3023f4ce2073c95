"""Parquet as Spark and Hive write it."""

from datetime import UTC, datetime

import pyarrow as pa
import pytest
from pyarrow import parquet

from tests.warehouse.reading import portfolio, ratings, refusal

STOCKHOLM = 'timezone = "Europe/Stockholm"\n'


def save(path, options=None, **columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    parquet.write_table(pa.table(columns), path, **options or {})


@pytest.mark.parametrize(
    ("unit", "options"), [("ns", {"use_deprecated_int96_timestamps": True}), ("ms", {}), ("us", {}), ("ns", {})]
)
def test_an_instant_falls_on_its_day_in_our_zone(tmp_path, unit, options):
    moments = pa.array([datetime(2019, 12, 31, 23, tzinfo=UTC)], pa.timestamp(unit, "UTC"))
    save(tmp_path / "r.parquet", options, id=["a"], date=moments, rating=["AAA"])
    assert ratings(tmp_path, {}, STOCKHOLM + portfolio()) == [("a", "2020-01-01", 1)]


def test_a_local_time_stays_on_its_day(tmp_path):
    save(tmp_path / "r.parquet", id=["a"], date=[datetime(2019, 12, 31, 23)], rating=["AAA"])
    assert ratings(tmp_path, {}, STOCKHOLM + portfolio()) == [("a", "2019-12-31", 1)]


@pytest.mark.parametrize(
    "ids", [pa.array([2.0**24 + 2], pa.float32()), pa.array([2.0**53 + 2])], ids=["float", "double"]
)
def test_an_id_that_a_float_cannot_hold_is_damaged(tmp_path, ids):
    save(tmp_path / "r.parquet", id=ids, date=["2020-01-01"], rating=["A"])
    assert "has rounded" in refusal(tmp_path, {})


@pytest.fixture
def table(tmp_path):
    folder = tmp_path / "t [1]"
    for day, grade in [("2019-12-31", "AA%2B"), ("2020-12-31", "AAA")]:
        save(folder / f"date={day}" / f"rating={grade}" / "part-00000.snappy.parquet", id=["a"])
    save(folder / "date=2020-12-31" / "rating=A" / "part-00001.snappy.parquet", id=pa.array([], pa.string()))
    save(folder / "_temporary" / "0" / "part-00002.snappy.parquet", id=["unfinished"])
    for name in ("_SUCCESS", "._SUCCESS.crc", "date=2019-12-31/.part-00000.snappy.parquet.crc"):
        (folder / name).write_bytes(b"")
    return folder


@pytest.mark.parametrize("pattern", ["t [1]", "t [1]/", "t*/**", "t*/**/*.parquet"])
def test_a_partitioned_folder(tmp_path, table, pattern):
    assert ratings(tmp_path, {}, portfolio(files=pattern)) == [("a", "2019-12-31", 2), ("a", "2020-12-31", 1)]


def test_a_delta_table_is_refused_since_its_files_may_be_stale(tmp_path, table):
    (table / "_delta_log").mkdir()
    assert "a Delta table" in refusal(tmp_path, {}, portfolio(files="t [1]"))
