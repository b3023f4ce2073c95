"""Runs a query on a published build's obligor-level rows, wherever those are."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.errors import BuildError
from warehouse.output import Output
from warehouse.publishing.published import stated_settings
from warehouse.settings.root import Settings
from warehouse.spark.session import lasting_folder, on_spark
from warehouse.spark.text import literal as spark_literal
from warehouse.templates import literal


class NoSparkError(BuildError):
    """Spark cannot be started from this machine, so the user has to run the query there."""

    def __init__(self, reason: str, query: str) -> None:
        super().__init__(reason, f"-- The rows are in Spark. Run this there.\n{query}")


@dataclass(frozen=True)
class Rows:
    """Some of the obligor-level tables, which are all on this machine or all in Spark."""

    afar: dict[str, str]
    """Each that is in Spark, as a relation there."""

    def __getitem__(self, table: str) -> str:
        return self.afar.get(table, table)

    @property
    def literal(self) -> Callable[[object], str]:
        return spark_literal if self.afar else literal

    def listed(self, texts: Iterable[str]) -> str:
        return f"({', '.join(map(self.literal, texts))})"

    def fetch(self, db: DuckDBPyConnection, query: str, table: str) -> None:
        """Puts the result in a temporary table. Spark is started with the settings that the build had."""
        if self.afar:
            settings = Settings.model_validate_json(stated_settings(db))
            with ExitStack() as stack:
                try:
                    # Java needs its folder until this process ends, and nothing may be written in a frozen build.
                    session = stack.enter_context(on_spark(settings, Output(lasting_folder())))
                except BuildError as error:
                    raise NoSparkError(error.problems[0].partition("\n")[0], query) from None
                db.register("from_spark", session.sql(query).toArrow())
            query = "from from_spark"
        db.execute(f"create or replace temp table {table} as {query}")
