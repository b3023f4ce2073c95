"""Runs a user's query on a published build."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import duckdb

from warehouse.errors import InputError
from warehouse.output import Output
from warehouse.publishing import nights
from warehouse.publishing.published import reach_spark_tables, require_published
from warehouse.publishing.read_only import READ_ONLY, execute_read_only


@contextmanager
def queried(query: str, output: Output, warn: Callable[[str], None]) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection from which the result can be fetched."""
    with TemporaryDirectory() as spill_folder, require_published(output, READ_ONLY) as db:
        if any(name in query.lower() for (name,) in db.execute("select table_name from spark_tables").fetchall()):
            for name, relation in reach_spark_tables(db, output, READ_ONLY).items():
                if name == "rejected_rows" and name in query.lower():
                    warn(f"Only the first rows of {name} are here. Spark has them all, as {relation}.")
                elif name in query.lower():
                    raise InputError(f"The rows of {name} are in Spark. Query {relation} there.")
        if "nights" in query.lower():
            nights.offer_to(db, output)
        try:
            execute_read_only(db, query, spill_folder)
            yield db
        except duckdb.Error as error:
            raise InputError(str(error)) from None
