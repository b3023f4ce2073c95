"""Leads from a matrix cell back to the obligors and the input rows behind it.

It applies the conventions to `rating_events` afresh, so a count that agrees is a check on the cell.
The queries run on DuckDB and on Spark, given the `literal` of that engine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from warehouse.templates import sql

Quote = Callable[[object], str]


@dataclass(frozen=True)
class Cell:
    portfolio: str
    rater: str
    convention: str
    horizon_months: int
    from_grade: str
    to_state: str
    cohorts: dict[date, date]
    """Each cohort's date, and the day to which it is followed."""


def published_count(cell: Cell) -> str:
    return sql(__file__, "published_cell", cell=cell)


def obligors(cell: Cell, events: str, literal: Quote) -> str:
    """A query for the row that rated each obligor at the start, and the one that decided where it ended."""
    return sql(__file__, "cell_obligors", cell=cell, events=events, literal=literal)


def history(portfolio: str | None, rater: str | None, entity_id: str, events: str, literal: Quote) -> str:
    """A query for one obligor's rows."""
    conditions = {"entity_id": entity_id, "portfolio": portfolio, "rater": rater}
    return sql(__file__, "obligor_history", conditions=conditions, events=events, literal=literal)
