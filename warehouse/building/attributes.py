"""Stores what benchmarks need to know of a company: its segments, its ratios and what `exclude` looks at."""

from duckdb import DuckDBPyConnection

from warehouse.building.files import File
from warehouse.building.segments import Segments
from warehouse.templates import sql


def store_attributes(db: DuckDBPyConnection, portfolio: str, files: list[File], segments: Segments) -> None:
    for index, file in enumerate(files):
        attributes = [("ratio", field.column, "null", f"{field.key}_value") for field in file.layout.having("ratio")]
        attributes += [("filter", field.column, field.text, "null") for field in file.layout.having("filter")]
        attributes += [
            ("amount", field.column, "null", segments.amounts[field][index])
            if field in segments.amounts
            else ("segment", field.column, field.text, "null")
            for field in segments.fields
        ]
        if attributes:
            db.execute(sql(__file__, "store_attributes", portfolio=portfolio, file=file, attributes=attributes))
