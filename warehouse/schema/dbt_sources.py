"""Tables as the sources of a dbt project."""

from collections.abc import Iterable
from typing import Any

import yaml

from warehouse.schema.catalog import published_tables
from warehouse.schema.table import Table

PREFACE = """\
# Notchwork's published tables, for a dbt project of your own. With dbt-duckdb, attach the warehouse in profiles.yml:
#   attach:
#     - { path: /path/to/output/ratings.duckdb, alias: ratings, read_only: true }
# A model then reads {{ source('notchwork', 'assessments') }}.
"""


def source(name: str, schema: str, description: str, tables: Iterable[Table]) -> dict[str, Any]:
    described = [
        {
            "name": table.name,
            "description": table.description,
            "columns": [
                {"name": own.name, "data_type": own.type, "description": own.description} for own in table.columns
            ],
        }
        for table in tables
    ]
    return {"name": name, "schema": schema, "description": description, "tables": described}


def as_yaml(*sources: dict[str, Any]) -> str:
    return yaml.safe_dump({"version": 2, "sources": list(sources)}, sort_keys=False, allow_unicode=True, width=120)


def for_a_banks_project() -> str:
    tables = source(
        "notchwork", "marts", "The tables that Notchwork publishes each night.", published_tables().values()
    )
    return PREFACE + as_yaml({"database": "ratings"} | tables)
