"""Leads from a matrix cell back to the obligors and the input rows behind it.

It applies the conventions to `rating_events` afresh, so a count that agrees is a check on the cell.
The queries run on DuckDB and on Spark, given the `literal` of that engine.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from warehouse import database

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
    literal, days = database.literal, ", ".join(f"date '{day}'" for day in cell.cohorts)
    return f"""select coalesce(sum(obligors), 0) from transition_counts
        where portfolio = {literal(cell.portfolio)} and rater = {literal(cell.rater)}
            and horizon_months = {cell.horizon_months} and cohort_date in ({days})
            and convention = {literal(cell.convention)}
            and from_grade = {literal(cell.from_grade)} and to_state = {literal(cell.to_state)}"""


def obligors(cell: Cell, events: str, literal: Quote) -> str:
    """The row that rated each obligor at the start, and the one that decided where it ended.

    That is its first default, where defaults count, and otherwise the last row to set a state.
    """
    default = (
        "false" if cell.convention == "snapshot" else "later.is_default and later.effective_date > starts.cohort_date"
    )
    cohorts = ", ".join(f"(date '{start}', date '{end}')" for start, end in cell.cohorts.items())
    return f"""with own as (
    select * from {events}
    where portfolio = {literal(cell.portfolio)} and rater = {literal(cell.rater)}
), starts as (
    select own.*, followed.cohort_date, followed.end_date
    from own join (values {cohorts}) as followed(cohort_date, end_date)
        on followed.cohort_date between own.effective_date and own.valid_to
    where own.grade = {literal(cell.from_grade)}
), outcomes as (
    select starts.entity_id, starts.cohort_date,
        starts.rating_date as start_date, starts.label as start_label,
        starts.source_file as start_file, starts.source_row as start_row,
        later.rating_date as end_date, later.label as end_label,
        later.source_file as end_file, later.source_row as end_row,
        case
            when {default} then 'DEFAULT'
            when later.valid_to >= starts.end_date then coalesce(later.grade, 'EXIT')
            else 'EXIT'
        end as to_state,
        row_number() over (
            partition by starts.entity_id, starts.cohort_date
            order by case when {default} then later.rating_date end nulls last,
                later.rating_date desc, later.source_file, later.source_row
        ) as precedence
    from starts join own as later
        on starts.entity_id = later.entity_id and later.effective_date between starts.effective_date and starts.end_date
    where later.rule = 'used' or {default}
)
select entity_id, cohort_date, start_date, start_label, start_file, start_row, end_date, end_label, end_file, end_row
from outcomes where precedence = 1 and to_state = {literal(cell.to_state)}
order by cohort_date, entity_id"""


def history(portfolio: str | None, rater: str | None, entity_id: str, events: str, literal: Quote) -> str:
    conditions = {"entity_id": entity_id, "portfolio": portfolio, "rater": rater}
    where = " and ".join(f"{column} = {literal(value)}" for column, value in conditions.items() if value is not None)
    return f"""select portfolio, rater, rating_date, label, grade, effective_date, valid_to, rule,
    source_file, source_row
from {events}
where {where}
order by portfolio, rater, rating_date, source_file, source_row"""
