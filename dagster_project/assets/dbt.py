"""Every dbt model as an asset, and every data test as a check, in one invocation."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg
from dagster_dbt import dbt_assets
from duckdb import DuckDBPyConnection

from dagster_project.assets.tables import COLUMN_SCHEMA, REUSED, ROW_COUNT
from dagster_project.dbt.project import Project
from dagster_project.dbt.running import build_models
from dagster_project.dbt.translator import Node, Translator
from dagster_project.failures import failing_in_words
from dagster_project.keys import Keys
from dagster_project.resources import Workspace
from warehouse.building.subjects import absent_subjects, subject_of
from warehouse.engines import engine_for
from warehouse.errors import BuildError
from warehouse.loading.implied import require_implied_grades
from warehouse.publishing.export import long_tables

Key = dg.AssetKey | dg.AssetCheckKey


def nodes_by_key(keys: Keys, project: Project) -> dict[Key, Node]:
    """The models and tests, each with its `subject`. A node comes after those that it depends on."""
    nodes, translator, found = project.manifest["nodes"], Translator(keys), dict[Key, Node]()
    for id in TopologicalSorter(project.manifest["parent_map"]).static_order():
        if (node := nodes.get(id)) and node["config"]["materialized"] != "ephemeral":
            key = translator.get_asset_key(model := nodes[node.get("attached_node") or id])
            found[key if node is model else dg.AssetCheckKey(key, node["name"])] = node | {
                "subject": subject_of(model["fqn"][-2])
            }
    return found


def dbt_models(keys: Keys, project: Project, nodes: dict[Key, Node]) -> dg.AssetsDefinition:
    @dbt_assets(manifest=project.manifest, name="dbt", dagster_dbt_translator=Translator(keys))
    @failing_in_words
    def models(context: dg.AssetExecutionContext, workspace: Workspace) -> Iterator[Any]:
        work, assets = workspace.work, context.selected_asset_keys
        absent, asked_for = absent_subjects(work.settings), {*assets, *context.selected_asset_check_keys}
        selected = {key: node for key, node in nodes.items() if key in asked_for}
        to_run = {key for key, node in selected.items() if node["subject"] in workspace.plan.changed_subjects}
        upstream = {key for asset in assets for key in context.assets_def.asset_deps[asset]} - assets
        present = [key.path[-1] for key in assets if nodes[key]["subject"] not in absent]
        with work.building(present, [key.path[-1] for key in upstream]):
            left_out = [node["name"] for key, node in nodes.items() if key not in to_run]
            results = _build(workspace, project, left_out, absent) if to_run else {}
            failed = [result for result in results.values() if result.status in ("error", "fail")]
            faults = [f"{result.node.name}: {result.message}" for result in failed]
            ran = {id: result for id, result in results.items() if result.status in ("success", "pass", "fail")}
            is_whole = not faults and all(nodes[key]["unique_id"] in ran for key in to_run)
            with work.connect() as db:
                shapes = _shapes(db)
                if is_whole and keys("implied_boundaries") in assets and "spreads" not in absent:
                    require_implied_grades(db)
            events = [
                _event(key, ran.get(node["unique_id"]), node["subject"] in absent, shapes.get(node["name"], {}))
                for key, node in selected.items()
                if node["unique_id"] in ran or (is_whole and key not in to_run)
            ]
            if not is_whole:
                yield from events
                raise BuildError(f"dbt failed. Its log is in {work.dbt_folder}.", *faults)
        if work.has(table.name for table in long_tables()):
            workspace.begin_export()
        yield from events

    return models


def _build(workspace: Workspace, project: Project, left_out: list[str], absent: set[str]) -> dict[str, Any]:
    with engine_for((work := workspace.work).settings).counting(work) as counting:
        results = build_models(work, counting, left_out, absent, project.for_the_runner)
        if all(result.status in ("success", "pass", "no-op") for result in results):
            counting.finish({result.node.name for result in results})
    return {result.node.unique_id: result for result in results}


def _event(key: Key, result: Any, is_absent: bool, shape: dict[str, Any]) -> Any:
    """`result` is None for a model that did not have to run, and for its tests."""
    if isinstance(key, dg.AssetKey):
        metadata = {REUSED: not (result or is_absent), "seconds": result.execution_time if result else 0.0}
        return dg.MaterializeResult(asset_key=key, metadata=metadata | shape)
    skipped = "The table is empty." if is_absent else "It passed on these very rows in the published build."
    return dg.AssetCheckResult(
        asset_key=key.asset_key,
        check_name=key.name,
        passed=not result or result.status == "pass",
        description=result.message if result else skipped,
        metadata={"failing_rows": result.failures if result else 0},
    )


def _shapes(db: DuckDBPyConnection) -> dict[str, dict[str, Any]]:
    """The rows of each model that is a table, and the columns of each that declares none."""
    shapes: dict[str, dict[str, Any]] = {}
    tables = """select database_name, schema_name, table_name from duckdb_tables()
        where schema_name <> 'raw' and (database_name <> 'published' or schema_name = 'stored' or table_name in ?)"""
    found = db.execute(tables, [[table.name for table in long_tables()]]).fetchall()
    queries = [f"select '{relation[-1]}', count(*) from {'.'.join(relation)}" for relation in found]
    in_spark = "select table_name, row_count from marts.spark_tables"
    for name, rows in db.execute(" union all ".join([*queries, in_spark])).fetchall():
        shapes.setdefault(name, {})[ROW_COUNT] = rows
    query = """select table_name, list([column_name, lower(data_type)] order by column_index)
        from duckdb_columns() where schema_name in ('staging', 'intermediate') group by table_name"""
    for name, columns in db.execute(query).fetchall():
        shapes.setdefault(name, {})[COLUMN_SCHEMA] = dg.TableSchema([dg.TableColumn(*column) for column in columns])
    return shapes
