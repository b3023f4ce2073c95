"""Users' text in Spark's SQL."""

import re

from warehouse.schema.table import Column, Table


def literal(text: object) -> str:
    """Spark reads a backslash as an escape, and fills in ${...} even inside quotes."""
    return "'" + re.sub(r"[\\'$\x00-\x1f\x7f-\x9f]", lambda found: f"\\u{ord(found[0]):04x}", str(text)) + "'"


def identifier(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def type_of(column: Column) -> str:
    return "array<double>" if column.type == "double[]" else column.type


def columns_of(table: Table) -> str:
    return ", ".join(f"{identifier(column.name)} {type_of(column)}" for column in table.columns)


def unglobbed(location: str) -> str:
    """A pattern that Hadoop matches with this very name."""
    return re.sub(r"[][{}*?\\]", r"\\\g<0>", location)
