"""How dbt's models and tests appear in Dagster."""

from collections.abc import Mapping
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, DagsterDbtTranslatorSettings, DbtProject

from dagster_project.keys import Keys

Node = Mapping[str, Any]
TESTS = {
    "unique_key": "No two rows have the same {columns}.",
    "every_row": "In every row: `{holds}`",
    "has_every_member": "Every obligor of a yearly cohort has its risk drivers read.",
}
"""What each of the project's generic tests holds."""


class Translator(DagsterDbtTranslator):
    def __init__(self, keys: Keys) -> None:
        # Intake's assets describe the sources.
        super().__init__(DagsterDbtTranslatorSettings(enable_source_metadata=False))
        self.keys = keys

    def get_asset_key(self, dbt_resource_props: Node) -> dg.AssetKey:
        """A model's key is its name, without its schema."""
        if dbt_resource_props["resource_type"] == "source" or "dagster" in dbt_resource_props["meta"]:
            return self.keys(super().get_asset_key(dbt_resource_props).path)
        return self.keys(dbt_resource_props["name"])

    def get_group_name(self, dbt_resource_props: Node) -> str:
        return f"dbt_{dbt_resource_props['schema']}"

    def get_asset_check_spec(
        self, asset_spec: dg.AssetSpec, manifest: Node, unique_id: str, project: DbtProject | None
    ) -> dg.AssetCheckSpec | None:
        if not (spec := super().get_asset_check_spec(asset_spec, manifest, unique_id, project)):
            return None
        test = manifest["nodes"][unique_id]
        kind, stated = test["test_metadata"]["name"], test["test_metadata"]["kwargs"]
        words = TESTS[kind].format(**stated | {"columns": ", ".join(stated.get("columns", []))})
        return dg.AssetCheckSpec(
            spec.name,
            asset=spec.asset_key,
            description=test["description"] or words,
            additional_deps=spec.additional_deps,
            blocking=spec.blocking,
            metadata=spec.metadata,
        )
