"""Turns a table's declaration into an asset."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import dagster as dg
import pandas as pd

from dagster_project.resources import Workspace
from warehouse import database
from warehouse.schema.catalog import computed_tables
from warehouse.schema.raw import RAW_TABLES
from warehouse.schema.table import Table
from warehouse.settings.root import Settings

ROW_COUNT = "dagster/row_count"
COLUMN_SCHEMA = "dagster/column_schema"


def asset_key(table: Table) -> dg.AssetKey:
    return dg.AssetKey(table.name if table.schema == "marts" else [table.schema, table.name])


def table_spec(table: Table, deps: Iterable[dg.AssetKey | str]) -> dg.AssetSpec:
    columns = [dg.TableColumn(column.name, column.type, column.description) for column in table.columns]
    return dg.AssetSpec(
        asset_key(table),
        deps=list(deps),
        description=table.description,
        group_name=table.group,
        kinds={"python", "duckdb"},
        metadata={COLUMN_SCHEMA: dg.TableSchema(columns), "dagster/table_name": table.relation},
    )


def result_tables(
    *tables: Table, when: Callable[[Settings], object] = lambda _: True, also: Iterable[str] = ()
) -> Callable[[Callable[..., Any]], dg.AssetsDefinition]:
    """Makes an asset of a function that returns a frame, a tuple of one for each table, or a dict by name.

    Its parameters are its lineage: each is given the table of that name, and `settings` the settings.
    The tables in `also` arrive as further keyword arguments.
    Unless `when` holds for the settings, the function is not called and its tables are empty.
    """

    def decorate(compute: Callable[..., Any]) -> dg.AssetsDefinition:
        parameters = inspect.getfullargspec(compute).args
        readable = {table.name: table for table in RAW_TABLES} | computed_tables()
        needs = {name: readable[name] for name in [*parameters, *also] if name != "settings"}
        specs = [table_spec(table, map(asset_key, needs.values())) for table in tables]

        @dg.multi_asset(name=compute.__name__, specs=specs)
        def asset(workspace: Workspace) -> Iterator[dg.MaterializeResult[None]]:
            bench = workspace.bench
            with bench.building([table.name for table in tables], needs), bench.connect() as db:
                frames = {}
                if when(bench.settings):
                    given = {name: database.read(db, table) for name, table in needs.items()}
                    result = compute(**given, **({"settings": bench.settings} if "settings" in parameters else {}))
                    frames = _by_name(tables, result)
                db.begin()
                for table in tables:
                    database.write(db, table, frames.get(table.name, pd.DataFrame()))
                db.commit()
            for table in tables:
                rows = len(frames.get(table.name, ()))
                yield dg.MaterializeResult(asset_key=asset_key(table), metadata={ROW_COUNT: rows})

        return asset

    return decorate


def _by_name(tables: tuple[Table, ...], result: Any) -> dict[str, pd.DataFrame]:
    names = [table.name for table in tables]
    if not isinstance(result, dict):
        return dict(zip(names, [result] if isinstance(result, pd.DataFrame) else result, strict=True))
    if undeclared := result.keys() - names:
        raise KeyError(f"The asset does not declare {sorted(undeclared)}")
    return result
