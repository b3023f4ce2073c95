"""Stores what benchmarks need to know of a company: its segments, its ratios and what `exclude` looks at."""

from duckdb import DuckDBPyConnection

from warehouse.database import literal
from warehouse.intake.cells import LoadedFile
from warehouse.intake.judging import Accepted
from warehouse.intake.reading import Reading


def store_attributes(
    db: DuckDBPyConnection,
    name: str,
    accepted: Accepted,
    portfolio: Reading,
    numeric: dict[int, dict[LoadedFile, str]],
) -> None:
    known_from = "date_day" if portfolio.columns.date else "null"
    for file, rows in accepted.items():
        attributes = [("ratio", column, "null", f"ratio_{at}_value") for at, column in enumerate(portfolio.ratios)]
        attributes += [("filter", column, f"filter_{at}", "null") for at, column in enumerate(portfolio.filters)]
        attributes += [
            ("amount", column, "null", numeric[at][file])
            if at in numeric
            else ("segment", column, f"segment_{at}", "null")
            for at, column in enumerate(portfolio.segments)
        ]
        each = ", ".join(
            f"('{kind}', {literal(column)}, {text}::varchar, ({number})::double)"
            for kind, column, text, number in attributes
        )
        if attributes:
            db.execute(
                f"""insert into raw.attributes
                select row_id, kind, attribute, {literal(name)}, entity_text, known_from, text, number from (
                    select {file.row_id} as row_id, entity_text, {known_from} as known_from, unnest([{each}]::struct(
                        kind varchar, attribute varchar, text varchar, number double)[], recursive := true)
                    from {rows}
                )"""
            )
