"""Leads from a matrix cell back to the obligors and the input rows behind it.

It applies the conventions to `rating_events` afresh, so a count that agrees is a check on the cell.
The queries run on DuckDB and on Spark, given the `literal` of that engine.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from warehouse.publishing.rows import Rows
from warehouse.templates import sql


@dataclass(frozen=True)
class Segment:
    type: str
    value: str
    sets: list[int]
    """The combinations of segments that have it."""


@dataclass(frozen=True)
class Cell:
    portfolio: str
    rater: str
    convention: str
    horizon_months: int
    name: str
    from_grades: list[str]
    to_states: list[str]
    """Several of each under a grouping."""
    cohorts: dict[date, date]
    """Each cohort's date, and the day to which it is followed."""
    has_moves: bool
    """False for the defaults of cohorts that have no matrix."""
    is_counted: bool
    has_later_flags: bool
    segment: Segment | None = None
    is_by_exposure: bool = False
    """Whether the largest exposure comes first."""
    has_any_end: bool = False
    """Whether it holds every end state, so that each row has to say which it has."""

    @property
    def described(self) -> str:
        """Whose matrix it is of, and which."""
        days = sorted(self.cohorts)
        cohorts = f"{len(days)} cohorts from {days[0]} to {days[-1]}" if days[1:] else f"cohort of {days[0]}"
        segment = f", {self.segment.type} {self.segment.value}" if self.segment else ""
        return f"{self.rater}, {self.convention}, {self.horizon_months} months, {cohorts}{segment}"


def published_figures(cell: Cell) -> str:
    """A query for the cell's obligors, and its exposure if it has one."""
    return sql(__file__, "published_cell", cell=cell)


def obligors(cell: Cell, rows: Rows, is_weighted: bool) -> str:
    """A query for the row that rated each obligor at the start, and the one that decided where it ended.

    For counts and transitions, it gives the rows that were added up.
    """
    name = "cell_counts" if cell.is_counted else "cell_obligors"
    return sql(__file__, name, cell=cell, rows=rows, is_weighted=is_weighted, literal=rows.literal, listed=rows.listed)


def driver_defaults(spot: Any, bins: list[int], rows: Rows) -> str:
    """A query for the defaults of a row of weak_spots, which are those in these bins of a risk driver."""
    return sql(__file__, "driver_defaults", spot=spot, bins=bins, rows=rows, literal=rows.literal)


def history(whose: Mapping[str, str | None], rows: Rows) -> str:
    """A query for the rating rows that have these values, of which None matches any."""
    return sql(__file__, "obligor_history", conditions=whose, events=rows["rating_events"], literal=rows.literal)


def transitions(whose: Mapping[str, str | None], rows: Rows) -> str:
    """The same for the rows of a table of transitions."""
    matches = " and ".join(f"{column} = {rows.literal(value)}" for column, value in whose.items() if value is not None)
    return f"select * from {rows['counted_rows']} where {matches} order by portfolio, rater, cohort_date"
