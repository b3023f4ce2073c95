import shutil

import duckdb
import pandas as pd
import pytest

from tests.nights.week import fingerprint
from tests.running import Published, command
from tests.warehouse.reading import write
from warehouse.errors import BuildError
from warehouse.night import Night
from warehouse.publishing.publish import publish
from warehouse.schema.catalog import published_tables

METRICS = pd.DataFrame(
    {"portfolio": ["p"], "rater": "r", "metric": "ratvol", "period_end": pd.Timestamp("2020-12-31"), "value": 0.5}
)


def change(work, statement):
    with work.connect() as db:
        db.execute(statement)


def test_only_the_two_long_tables_are_views_and_every_column_is_commented(demo):
    views = demo.rows("select view_name, comment <> '' from duckdb_views() where not internal order by 1")
    assert views == [("rating_events", True), ("rating_panel", True)]
    uncommented = "where schema_name = 'marts' and coalesce(comment, '') = ''"
    assert demo.rows(f"from duckdb_tables() {uncommented}") == demo.rows(f"from duckdb_columns() {uncommented}") == []


def test_the_views_need_nothing_outside_the_file(demo, tmp_path):
    with duckdb.connect() as db:
        db.execute(f"attach '{shutil.copy(demo.folder / 'ratings.duckdb', tmp_path / 'moved.db')}' as theirs")
        for view in ("rating_events", "rating_panel"):
            assert db.sql(f"from theirs.marts.{view}").shape == db.read_parquet(f"{demo.folder}/parquet/{view}.*").shape


def test_the_file_is_in_the_storage_format_that_1x_clients_read(demo):
    header = (demo.folder / "ratings.duckdb").read_bytes()[8:20]
    assert (header[:4], int.from_bytes(header[4:], "little")) == (b"DUCK", 64)


def test_parquet_files_hold_the_same_rows(demo):
    with demo.connect() as db:
        for table in published_tables():
            stored, written = db.sql(f"from {table}"), db.read_parquet(str(demo.folder / f"parquet/{table}.parquet"))
            assert (written.columns, written.types) == (stored.columns, stored.types), table
            assert written.order("all").to_arrow_table() == stored.order("all").to_arrow_table(), table


def test_no_figure_is_nan_or_infinite(demo):
    query = "select table_name, column_name from duckdb_columns() where data_type = 'DOUBLE' and schema_name = 'marts'"
    with demo.connect() as db:
        for table, column in db.execute(query).fetchall():
            assert db.execute(f'from {table} where not isfinite("{column}")').fetchall() == [], (table, column)


@pytest.mark.slow
def test_builds_and_metrics_accumulate(work, demo):
    # The Parquet files stand in for a database that is lost.
    work.output.database.unlink()
    assert publish(work, METRICS, accept_row_fall=False) == 2
    counts = Published(work.output.folder).rows("select build_id, count(*) from metric_history group by 1 order by 1")
    assert counts == [(1, demo.value("select count(*) from metric_history")), (2, 1)]
    assert sorted(path.name for path in work.output.folder.iterdir() if path.is_dir()) == [".work", "parquet"]


@pytest.mark.slow
def test_a_large_book_publishes_the_same_rows_in_the_same_format(work, demo, monkeypatch):
    monkeypatch.setattr("warehouse.database.LARGE_BOOK", 0)
    publish(work, METRICS, accept_row_fall=False)
    large = Published(work.output.folder)
    assert work.output.database.read_bytes()[8:20] == (demo.folder / "ratings.duckdb").read_bytes()[8:20]
    for table in ("rating_events", "rating_panel"):
        expected = demo.frame(f"from {table} order by all")
        for source in (table, f"'{large.folder}/parquet/{table}.parquet'"):
            pd.testing.assert_frame_equal(large.frame(f"from {source} order by all"), expected)


def test_a_failed_check_publishes_nothing(work):
    before = fingerprint(work.output.folder)
    change(work, "update marts.rating_stability set ratvol = 9")
    with pytest.raises(BuildError, match="ratvol_parts_add_up"):
        publish(work, METRICS, accept_row_fall=True)
    assert fingerprint(work.output.folder) == before


@pytest.mark.slow
def test_a_fall_in_rows_blocks_until_it_is_accepted(work):
    change(work, "update marts.intake_summary set rule = 'filtered_by_keep' where rule = 'used'")
    change(work, "insert into marts.intake_summary values ('simulated_bank', 'used', 0)")
    with pytest.raises(BuildError, match=r'(?s)"simulated_bank" fell from.*--accept-row-fall'):
        publish(work, METRICS, accept_row_fall=False)
    publish(work, METRICS, accept_row_fall=True)
    assert "fell from" in Published(work.output.folder).value("select accepted_row_fall from builds where build_id = 2")


def test_new_inputs_are_never_published_beside_tables_of_the_old(work, tmp_path):
    before = fingerprint(work.output.folder)
    Night(write(tmp_path, "id,date,rating\na,2020-01-01,A\n", None), work.output, None, True).read_files(work)
    with pytest.raises(BuildError, match="Not built since the files were last read"):
        publish(work, METRICS, accept_row_fall=True)
    assert fingerprint(work.output.folder) == before


def test_a_newer_format_is_refused_untouched(work, demo):
    with duckdb.connect(work.output.database) as db:
        db.execute("update marts.builds set format_version = format_version + 1")
    before = fingerprint(work.output.folder)
    for arguments in [("build", demo.folder.parent / "notchwork.toml", "--force"), ("sql", "from builds"), ("diff",)]:
        result = command(Published(work.output.folder), *arguments)
        assert result.exit_code == 1 and "Upgrade Notchwork" in result.stderr
    with pytest.raises(BuildError, match="format version 2"):
        publish(work, METRICS, accept_row_fall=True)
    assert fingerprint(work.output.folder) == before
