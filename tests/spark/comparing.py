import re

import pandas as pd

from tests.running import build
from warehouse.output import Output
from warehouse.publishing.published import reach_spark_tables, require_published
from warehouse.schema.catalog import published_tables

FOR_SMALL_BOOKS = {
    "spark.sql.adaptive.enabled": ("false", "true"),
    "spark.sql.codegen.factoryMode": ("NO_CODEGEN", "FALLBACK"),
    "spark.sql.codegen.wholeStage": ("false", "true"),
    "spark.sql.constraintPropagation.enabled": ("false", "true"),
}
"""The tests' value and Spark's default. Planning and compiling take a quarter of a small book's night."""


def with_sparks_defaults(config, output):
    settings = "".join(f'spark.config.{key} = "{default}"\n' for key, (_, default) in FOR_SMALL_BOOKS.items())
    copy = config.with_name("spark.toml")
    copy.write_text(f'engine = "spark"\n{settings}{config.read_text()}')
    return build(copy, output)


def without(prefix, rows):
    return rows.replace(re.escape(prefix), "", regex=True) if prefix and len(rows) else rows


def assert_same_figures(expected, found, prefix=""):
    """Counts and words are equal, and estimates up to the order of a sum. Returns how many tables have rows."""
    filled = 0
    with require_published(Output(found.folder)) as db:
        assert reach_spark_tables(db, Output(found.folder)) == {}
        for name, table in published_tables().items():
            if name not in ("builds", "spark_tables"):
                query = f"from {name} order by {table.order}"
                theirs = expected.frame(query)
                ours = without(prefix, db.sql(query).to_arrow_table().to_pandas(date_as_object=False))
                pd.testing.assert_frame_equal(ours, theirs, check_like=True, rtol=1e-7, atol=1e-9, obj=name)
                filled += not ours.empty
    return filled
