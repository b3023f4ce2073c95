"""Copies the needed columns of a table in Spark's catalog to one Parquet file."""

import shutil
from pathlib import Path

from warehouse import database
from warehouse.building.spark.session import Session, on_spark
from warehouse.building.spark.text import identifier
from warehouse.errors import InputError, did_you_mean, quoted
from warehouse.intake.layout import Layout
from warehouse.output import Output
from warehouse.settings.portfolio import Portfolio
from warehouse.settings.root import Settings
from warehouse.sources.parquet import read_all
from warehouse.sources.tables import needed_columns
from warehouse.spelling import fold
from warehouse.templates import literal


def extract_table(settings: Settings, portfolio: str, output: Output, path: Path) -> None:
    folder = path.with_suffix(".parts")
    with on_spark(settings, output) as session:
        parts = _extract(session, settings.portfolios[portfolio], Layout.of_ratings(settings, portfolio), folder)
    with database.connect(memory_limit=settings.memory_limit, temp_directory=str(path.with_suffix(".spill"))) as db:
        db.execute(f"copy (from {read_all(parts)}) to {literal(path)} (format parquet)")
    shutil.rmtree(folder)


def _extract(session: Session, portfolio: Portfolio, layout: Layout, local: Path) -> list[Path]:
    name = str(portfolio.table)
    if not session.spark.catalog.tableExists(name):
        raise InputError(f'Spark\'s catalog has no table "{name}".')
    table = session.spark.table(name)
    by_fold = {fold(column): column for column in table.columns}
    for column in [*portfolio.order_by, *needed_columns(layout.described_by([]).columns, portfolio)]:
        if fold(column) not in by_fold:
            advice = did_you_mean(column, table.columns) or f" It has {quoted(table.columns)}."
            raise InputError(f'{name}: there is no column "{column}".{advice}')
    # A segment or ratio may come from a company file instead.
    names = needed_columns(layout.columns, portfolio)
    wanted = [by_fold[key] for key in dict.fromkeys(map(fold, names)) if key in by_fold]
    # The other columns break ties, so that the same table always gives the same extract.
    order = dict.fromkeys([*(by_fold[fold(column)] for column in portfolio.order_by), *wanted])
    moments = {column for column, kind in table.dtypes if kind.startswith("timestamp")}
    cells = [f"cast({identifier(c)} as date) as {identifier(c)}" if c in moments else identifier(c) for c in wanted]
    remote = f"{session.folder}/extract"
    table.orderBy(*map(identifier, order)).selectExpr(*cells).write.parquet(remote, mode="overwrite")
    return session.download(remote, local)
