"""Every dbt model as an asset, and every data test as a check, in one invocation."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, dbt_assets
from duckdb import DuckDBPyConnection

from dagster_project.assets.tables import COLUMN_SCHEMA, ROW_COUNT
from dagster_project.dbt_runner import build_models, target_path
from dagster_project.resources import Workspace
from warehouse.building.implied import require_implied_grades
from warehouse.database import count_rows, is_large_book
from warehouse.errors import BuildError


class Translator(DagsterDbtTranslator):
    """A model's key is its name, as a Python table's is, and its group is its layer."""

    def get_asset_key(self, dbt_resource_props: Mapping[str, Any]) -> dg.AssetKey:
        if dbt_resource_props["resource_type"] == "model":
            return dg.AssetKey(dbt_resource_props["meta"].get("asset_key", dbt_resource_props["name"]))
        return super().get_asset_key(dbt_resource_props)

    def get_group_name(self, dbt_resource_props: Mapping[str, Any]) -> str:
        return f"dbt_{dbt_resource_props['schema']}"


def dbt_models(manifest: Path) -> dg.AssetsDefinition:
    @dbt_assets(manifest=manifest, dagster_dbt_translator=Translator(), name="dbt")
    def models(context: dg.AssetExecutionContext, workspace: Workspace) -> Iterator[Any]:
        bench, assets, selected = workspace.bench, context.assets_def, context.selected_asset_keys
        upstream = {key for own in selected for key in assets.asset_deps[own]} - selected
        specs: list[dg.AssetSpec | dg.AssetCheckSpec] = [spec for spec in assets.specs if spec.key in selected]
        specs += [spec for spec in assets.check_specs if spec.key in context.selected_asset_check_keys]
        by_id = {spec.metadata["dagster_dbt/unique_id"]: spec for spec in specs}
        names = [spec.name if isinstance(spec, dg.AssetCheckSpec) else spec.key.path[-1] for spec in specs]
        with bench.building([key.path[-1] for key in selected], [key.path[-1] for key in upstream]):
            results = build_models(bench, names)
            with bench.connect() as db:
                ran = [result for result in results if result.status in ("success", "pass", "fail")]
                events = [_event(db, spec, result) for result in ran if (spec := by_id.get(result.node.unique_id))]
            faults = [f"{r.node.name}: {r.message}" for r in results if r.status in ("error", "fail")]
            if faults or len(events) < len(specs):
                yield from events
                raise BuildError(f"dbt failed. Its log is in {target_path(bench)}.", *faults)
            if dg.AssetKey("implied_boundaries") in selected:
                with bench.connect() as db:
                    require_implied_grades(db)
        yield from events

    return models


def _event(db: DuckDBPyConnection, spec: dg.AssetSpec | dg.AssetCheckSpec, result: Any) -> Any:
    if isinstance(spec, dg.AssetCheckSpec):
        return dg.AssetCheckResult(
            asset_key=spec.asset_key,
            check_name=spec.name,
            passed=result.status == "pass",
            description=result.message,
            metadata={"failing_rows": result.failures},
        )
    metadata = {"seconds": result.execution_time} | _shape(db, result.node.name)
    return dg.MaterializeResult(asset_key=spec.key, metadata=metadata)


def _shape(db: DuckDBPyConnection, model: str) -> dict[str, Any]:
    """A model's rows and columns, as far as they can be had at little cost."""
    if in_spark := db.execute("select row_count from marts.spark_tables where table_name = ?", [model]).fetchone():
        return {ROW_COUNT: in_spark[0]}
    shape: dict[str, Any] = {}
    query = "select table_schema, table_type from information_schema.tables where table_name = ?"
    for schema, kind in db.execute(query, [model]).fetchall():
        if kind != "VIEW" or not is_large_book(db):
            shape[ROW_COUNT] = count_rows(db, f"{schema}.{model}")
        if schema != "marts":
            columns = db.execute(f"describe {schema}.{model}").fetchall()
            shape[COLUMN_SCHEMA] = dg.TableSchema([dg.TableColumn(name, kind.lower()) for name, kind, *_ in columns])
    return shape
