"""notchwork sql"""

import re

import duckdb

from dagster_project.commands.formats import print_result
from warehouse.errors import InputError
from warehouse.output import Output
from warehouse.publishing.published import reach_spark_tables, require_published

# A read-only database stops changes to itself, but not these.
_REACH_OUTSIDE = {"ATTACH", "COPY", "COPY_DATABASE", "DETACH", "EXPORT", "LOAD"}


def run_query(query: str, output: Output, form: str) -> None:
    with require_published(output) as db:
        if re.search("rating_(events|panel)", query, re.IGNORECASE):
            for name, relation in reach_spark_tables(db, output).items():
                if name in query.lower():
                    raise InputError(f"The rows of {name} are in Spark. Query {relation} there.")
        try:
            statements = db.extract_statements(query)
            if not statements:
                raise InputError("The query is empty.")
            if any(statement.type.name in _REACH_OUTSIDE for statement in statements):
                raise InputError("notchwork sql only reads. To save a result, use --format csv and redirect it.")
            print_result(db.execute(query), form)
        except duckdb.Error as error:
            raise InputError(str(error)) from None
