"""Takes tables over from the published build, of which the workbench has a verified copy attached as `last`."""

import shutil
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse import database, keeping
from warehouse.building.ledger import Ledger, Plan
from warehouse.output import Output
from warehouse.schema.table import Table, dbt_tables
from warehouse.templates import literal, sql

REUSED = "portfolio in (select portfolio from raw.reused_portfolios)"


def ledger_path(output: Output) -> Path:
    return output.kept / "ledger.json"


def verified_copy(output: Output, ledger: Ledger, copy: Path) -> bool:
    """Whether the published database is still the one that the ledger describes.

    The copy is what gets checked, so no BI tool can lock it or change it afterwards.
    """
    try:
        shutil.copyfile(output.database, copy)
    except OSError:
        return False
    return keeping.is_intact(copy, ledger.files.get(output.database.name))


def attach(db: DuckDBPyConnection, copy: Path) -> None:
    db.execute(f"attach if not exists {literal(copy)} as last (type duckdb, read_only)")


def list_reused(db: DuckDBPyConnection, plan: Plan) -> None:
    db.execute(sql(__file__, "list_reused", portfolios=plan.reused))


def take_whole(db: DuckDBPyConnection, table: Table, plan: Plan) -> None:
    """A mart without the rows of what has gone. An obligor-level table stays empty until it is published."""
    database.create(db, table)
    if not table.per_obligor:
        rows = _still_valid(table, plan) if table.name in dbt_tables() else "true"
        db.execute(f"insert into {table.relation} by name from last.{table.relation} where {rows}")


def take_reused_rows(db: DuckDBPyConnection, table: Table, plan: Plan) -> None:
    """Completes a mart that dbt has just built for the other portfolios."""
    if table.per_obligor or table.key[0].name in ("economy", "projection"):
        return
    rows = _still_valid(table, plan)
    db.execute(f"delete from {table.relation} where {rows}")
    db.execute(f"insert into {table.relation} by name from last.{table.relation} where {rows}")


def _still_valid(mart: Table, plan: Plan) -> str:
    """SQL that holds for those of a mart's published rows whose portfolio or benchmark is as it was."""
    return {"portfolio": REUSED, "benchmark": str(plan.reuses_benchmarks)}.get(mart.key[0].name, "true")


def digest(db: DuckDBPyConnection, table: Table) -> str:
    """The same for the same rows in any order."""
    query = f"select count(*) || ':' || coalesce(sum(hash(hash(own))), 0) from {table.relation} as own"
    return str(db.execute(query).fetchall()[0][0])
