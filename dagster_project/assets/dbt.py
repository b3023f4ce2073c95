"""Every dbt model as an asset, and every data test as a check, in one invocation."""

from collections.abc import Iterator
from contextlib import closing
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg
from duckdb import DuckDBPyConnection

from dagster_project.assets.tables import COLUMN_SCHEMA, REUSED, ROW_COUNT
from dagster_project.dbt.building import build_models, target_path
from dagster_project.dbt.call import Result
from dagster_project.dbt.process import Dbt
from dagster_project.dbt.project import Node, Project
from dagster_project.failures import failing_in_words
from dagster_project.keys import Keys
from dagster_project.resources import Workspace
from warehouse.errors import BuildError
from warehouse.incremental.plan import absent_subjects
from warehouse.loading.implied import require_implied_grades
from warehouse.publishing.export import long_tables


def dbt_models(keys: Keys, project: Project, started: Dbt | None) -> dg.AssetsDefinition:
    """The command gives the dbt that it has `started`."""
    needs = {keys(node.key): list(map(keys, node.needs)) for node in project.nodes if not node.is_test}
    # Dagster wants each asset after those that it depends on, and each check after its asset.
    order = {key: at for at, key in enumerate(TopologicalSorter(needs).static_order())}
    nodes = sorted(project.nodes, key=lambda node: (order[keys(node.key)], node.is_test))

    @dg.multi_asset(
        name="dbt",
        specs=[_asset_spec(keys, node) for node in nodes if not node.is_test],
        check_specs=[_check_spec(keys, node) for node in nodes if node.is_test],
        can_subset=True,
    )
    @failing_in_words
    def models(context: dg.AssetExecutionContext, workspace: Workspace) -> Iterator[Any]:
        work, plan, assets = workspace.work, workspace.plan, context.selected_asset_keys
        asked_for = {*assets, *context.selected_asset_check_keys}
        selected = [node for node in nodes if _key(keys, node) in asked_for]
        due = [node for node in selected if node.subject in plan.due]
        upstream = {key for own in assets for key in needs[own]} - assets
        with work.building([key.path[-1] for key in assets], [key.path[-1] for key in upstream]):
            with closing(started or Dbt()) as dbt:
                results = build_models(dbt, work, project, due) if due else []
            ran = {own.id: own for own in results if own.status in ("success", "pass", "fail")}
            faults = [f"{own.name}: {own.message}" for own in results if own.status in ("error", "fail")]
            is_whole = not faults and all(node.id in ran for node in due)
            told = [node for node in selected if node.id in ran or (is_whole and node not in due)]
            with work.connect() as db:
                shapes = _shapes(db, [node for node in told if not node.is_test])
                if is_whole and keys("implied_boundaries") in assets:
                    require_implied_grades(db)
            absent = absent_subjects(work.settings)
            events = [
                _event(keys, node, ran.get(node.id), node.subject in absent, shapes.get(node.name, {})) for node in told
            ]
            if not is_whole:
                yield from events
                raise BuildError(f"dbt failed. Its log is in {target_path(work)}.", *faults)
        if work.has(table.name for table in long_tables()):
            workspace.begin_export()
        yield from events

    return models


def _key(keys: Keys, node: Node) -> dg.AssetKey | dg.AssetCheckKey:
    return dg.AssetCheckKey(keys(node.key), node.name) if node.is_test else keys(node.key)


def _asset_spec(keys: Keys, model: Node) -> dg.AssetSpec:
    metadata: dict[str, Any] = {"dagster/table_name": model.relation}
    if model.columns:
        metadata[COLUMN_SCHEMA] = dg.TableSchema(
            [dg.TableColumn(name, kind, text) for name, kind, text in model.columns]
        )
    return dg.AssetSpec(
        keys(model.key),
        deps=list(map(keys, model.needs)),
        description=model.description,
        group_name=f"dbt_{model.layer}",
        kinds={"dbt", "duckdb"},
        code_version=model.checksum,
        skippable=True,
        metadata=metadata,
    )


def _check_spec(keys: Keys, test: Node) -> dg.AssetCheckSpec:
    return dg.AssetCheckSpec(
        test.name,
        asset=keys(test.key),
        description=test.description,
        additional_deps=map(keys, test.needs),
        blocking=True,
    )


def _event(keys: Keys, node: Node, result: Result | None, is_absent: bool, shape: dict[str, Any]) -> Any:
    """`result` is None for a model that did not have to run, and for its tests."""
    if node.is_test:
        skipped = "The table is empty." if is_absent else "It passed on these very rows in the published build."
        return dg.AssetCheckResult(
            asset_key=keys(node.key),
            check_name=node.name,
            passed=not result or result.status == "pass",
            description=result.message if result else skipped,
            metadata={"failing_rows": result.failures if result else 0},
        )
    metadata = {REUSED: not (result or is_absent), "seconds": result.seconds if result else 0.0}
    return dg.MaterializeResult(asset_key=keys(node.key), metadata=metadata | shape)


def _shapes(db: DuckDBPyConnection, models: list[Node]) -> dict[str, dict[str, Any]]:
    """The rows of each model that is a table, and the columns of each that declares none."""
    shapes: dict[str, dict[str, Any]] = {model.name: {} for model in models}
    tables = {name for (name,) in db.execute("select table_name from duckdb_tables()").fetchall()}
    counts = [f"select '{own.name}', count(*) from {own.relation}" for own in models if own.name in tables]
    in_spark = "select table_name, row_count from marts.spark_tables"
    for name, rows in db.execute(" union all ".join([*counts, in_spark])).fetchall():
        shapes.setdefault(name, {})[ROW_COUNT] = rows
    query = """select table_name, list([column_name, lower(data_type)] order by column_index)
        from duckdb_columns() where schema_name in ('staging', 'intermediate') group by table_name"""
    for name, columns in db.execute(query).fetchall():
        shapes.setdefault(name, {})[COLUMN_SCHEMA] = dg.TableSchema([dg.TableColumn(*column) for column in columns])
    return shapes
