"""Every published table."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from warehouse.schema import results
from warehouse.schema.history import HISTORY_TABLES, SPARK_TABLES
from warehouse.schema.table import Table, dbt_tables


@cache
def computed_tables() -> dict[str, Table]:
    """What a build computes afresh: dbt's published marts and each table declared under `results`."""
    modules = (import_module(f"{results.__name__}.{module.name}") for module in iter_modules(results.__path__))
    declared = (value for module in modules for value in vars(module).values() if isinstance(value, Table))
    return {table.name: table for table in [*dbt_tables().values(), *declared] if table.is_published}


def published_tables() -> dict[str, Table]:
    return computed_tables() | {table.name: table for table in [*HISTORY_TABLES, SPARK_TABLES]}
