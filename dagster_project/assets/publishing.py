"""The published warehouse, and the history that grows with each one."""

from collections.abc import Iterator

import dagster as dg

from analytics import headlines
from dagster_project.assets.tables import ROW_COUNT, table_spec
from dagster_project.resources import Workspace
from warehouse import database
from warehouse.publishing.publish import publish
from warehouse.schema.catalog import computed_tables, published_tables
from warehouse.schema.history import (
    ASSESSMENT_HISTORY,
    BUILD_INPUTS,
    BUILD_SOFTWARE,
    BUILDS,
    FINDING_HISTORY,
    HISTORY_TABLES,
    METRIC_HISTORY,
    SPARK_TABLES,
)

METRIC_SOURCES = ["grade_counts", "grades", "rating_stability", "rating_accuracy"]
WAREHOUSE = dg.AssetSpec(
    "ratings_duckdb",
    deps=list(published_tables()),
    description="ratings.duckdb, the Parquet files and the reports, swapped in together once every check has passed.",
    group_name="published",
    kinds={"duckdb", "parquet"},
)


@dg.multi_asset(
    specs=[
        table_spec(BUILDS, ["portfolios"]),
        table_spec(BUILD_INPUTS, ["input_files"]),
        table_spec(METRIC_HISTORY, METRIC_SOURCES),
        table_spec(FINDING_HISTORY, ["findings"]),
        table_spec(BUILD_SOFTWARE, ["portfolios"]),
        table_spec(ASSESSMENT_HISTORY, ["assessments"]),
        table_spec(SPARK_TABLES, ["rating_events", "rating_panel"]),
        WAREHOUSE,
    ]
)
def publishing(workspace: Workspace) -> Iterator[dg.MaterializeResult[None]]:
    bench = workspace.bench
    bench.require(METRIC_SOURCES)
    with bench.connect() as db:
        metrics = headlines.metrics(*(database.read(db, computed_tables()[name]) for name in METRIC_SOURCES))
    build_id = publish(bench, metrics, workspace.accept_row_fall)
    with bench.connect() as db:
        rows = {table.name: database.count_rows(db, table.relation) for table in [*HISTORY_TABLES, SPARK_TABLES]}
    for name, count in rows.items():
        yield dg.MaterializeResult(asset_key=name, metadata={ROW_COUNT: count})
    paths = {"path": dg.MetadataValue.path(bench.output.database), "report": dg.MetadataValue.path(bench.output.page)}
    yield dg.MaterializeResult(asset_key=WAREHOUSE.key, metadata={"build_id": build_id, **paths})
