"""Compares what a night gave with what a clean build gives."""

from contextlib import closing

import duckdb

from warehouse.schema.catalog import computed_tables
from warehouse.schema.table import dbt_tables


def assert_same_tables(found, clean):
    """Of two output folders, in the database and in Parquet, whether a table is a file or a folder there."""
    with duckdb.connect() as db:
        for name, folder in [("found", found), ("clean", clean)]:
            db.execute(f"attach '{folder}/ratings.duckdb' as {name} (read_only)")
        for name, table in computed_tables().items():
            order = f"order by {table.order}" * table.per_obligor
            [path] = [*found.glob(f"parquet/{name}"), *found.glob(f"parquet/{name}.parquet")]
            expected = db.execute(f"from clean.marts.{name} {order}").fetchall()
            assert db.execute(f"from found.marts.{name} {order}").fetchall() == expected, name
            files = path / "*.parquet" if path.is_dir() else path
            assert db.execute(f"from '{files}' {order}").fetchall() == expected, name


def assert_same_counts(found, clean):
    """Of two working folders. A mart that was left out must be empty in the clean one."""

    def rows(work):
        with closing(work), work.connect() as db:
            places = {name: "published." * work.is_long(table) for name, table in dbt_tables().items()}
            return {
                name: db.execute(f"from {places[name]}{work.rows(table)} order by all").fetchall()
                for name, table in dbt_tables().items()
            }

    ours, expected = rows(found), rows(clean)
    assert sum(map(bool, expected.values())) > 25
    for name in expected:
        assert ours[name] == expected[name], name
