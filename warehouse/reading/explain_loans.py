"""notchwork explain, for a point of a vintage curve or a cell of the stage transfers."""

import re
from dataclasses import dataclass
from datetime import date
from math import isclose

from duckdb import DuckDBPyConnection

from analytics.wording import plural
from warehouse.errors import BuildError, InputError
from warehouse.intake.meanings import stage_of
from warehouse.publishing.rows import Rows
from warehouse.reading.question import Question, column, one_of, segment_of

GONE = "derecognised"


@dataclass(frozen=True)
class Traced:
    """A query for the rows behind a published figure, and what they must add up to."""

    query: str
    loans: int | None
    weight: str
    amount: float | None
    words: str

    def require_equal(self, db: DuckDBPyConnection) -> None:
        """Holds the table `traced` against the figure."""
        [(loans, amount)] = db.execute(f"select count(*), coalesce(fsum({self.weight}), 0) from traced").fetchall()
        if self.loans not in (None, loans):
            raise BuildError(f"The rows give {loans:,} loans, not {self.loans:,}. The warehouse was altered.")
        if self.amount is not None and not isclose(amount, self.amount, rel_tol=1e-9, abs_tol=1e-6 * loans):
            raise BuildError(f"The rows add up to {amount:,}, not {self.amount:,}. The warehouse was altered.")


def vintage(db: DuckDBPyConnection, question: Question, rows: Rows) -> Traced:
    """The loans that have defaulted by an age, or without one all the loans of the vintage."""
    portfolio = _portfolio(db, question, "vintage_curves", "vintage curves. They need a tape, or originated")
    raters = column(db, "select distinct rater from vintage_curves where portfolio = ?", portfolio)
    rater, segment = one_of("rater", question.rater, raters), segment_of(db, portfolio, question)
    curves = "segment_vintage_curves" if segment else "vintage_curves"
    key = {"portfolio": portfolio, "rater": rater}
    key |= {"segment_type": segment.type, "segment": segment.value} if segment else {}
    own = f"from {curves} where {' and '.join(f'{name} = ?' for name in key)}"
    day = _day("vintage", question.vintage, column(db, f"select distinct vintage {own}", *key.values()))
    figures = "loans, defaults, amount, cumulative_amount_rate * amount, note"
    query = f"select {figures} {own} and vintage = ? and months_on_book = coalesce(?, months_on_book) limit 1"
    found = db.execute(query, [*key.values(), day, age := question.months_on_book]).fetchall()
    if not found:
        raise InputError(f"The vintage of {day} has no figure at {age} months on book.")
    [(loans, defaults, amount, defaulted, note)] = found
    if loans is None or (age is not None and defaults is None):
        raise InputError(f"That point of the vintage of {day} has no figure. {note}")
    months = "12 * (year(default_date) - year(originated)) + month(default_date) - month(originated)"
    conditions = [f"portfolio = {rows.literal(portfolio)}", f"rater = {rows.literal(rater)}"]
    conditions += [f"vintage = date '{day}'", "seen_late is null", *[f"{months} <= {age}"] * (age is not None)]
    conditions += [f"segment_set in ({', '.join(map(str, segment.sets))})"] if segment else []
    query = (
        f"select loan_id, originated, amount, default_date, {months} as months_on_book, source_file, source_row\n"
        f"from {rows['loans']}\nwhere {' and '.join(conditions)}\n"
        f"order by {'amount desc nulls last, ' * (question.by == 'exposure')}loan_id"
    )
    whose = f"the vintage of {day}" + (f", {segment.type} {segment.value}," if segment else "")
    if age is None:
        return Traced(query, loans, "amount", amount, f"{plural(loans, 'loan')} make up {whose} as published.")
    words = f"{defaults:,} of the {plural(loans, 'loan')} in {whose} defaulted by {age} months on book, as published."
    return Traced(query, defaults, "amount", defaulted, words)


def transfer(db: DuckDBPyConnection, question: Question, rows: Rows) -> Traced:
    portfolio = _portfolio(
        db, question, "stage_transfers", "stage transfers. They need a stage and a year of snapshots"
    )
    ends = column(db, "select distinct period_end from stage_transfers where portfolio = ?", portfolio)
    day = _day("period-end", question.period_end, ends, takes_last=True) if question.period_end else max(ends)
    stages = ["1", "2", "3", "POCI", "none"]
    start, end = (
        one_of(option, label and (stage_of(label) or label.lower()), choices, in_order=True)
        for option, label, choices in [
            ("from-stage", question.from_stage, stages),
            ("to-stage", question.to_stage, [*stages, GONE]),
        ]
    )
    weight = "opening_exposure" if end == GONE else "closing_exposure"
    query = (
        f"select loan_id, movement, opening_exposure, closing_exposure, start_file, start_row, end_file, end_row\n"
        f"from {rows['stage_moves']}\nwhere portfolio = {rows.literal(portfolio)} and period_end = date '{day}' "
        f"and from_stage = '{start}' and coalesce(to_stage, '{GONE}') = '{end}'\n"
        f"order by {f'{weight} desc nulls last, ' * (question.by == 'exposure')}loan_id"
    )
    year = f"in the twelve months to {day}, as published."
    if end == GONE:
        line = "select derecognised from stage_reconciliations where portfolio = ? and period_end = ? and stage = ?"
        amount = next(iter(column(db, line, portfolio, day, start)), None)
        return Traced(query, None, weight, amount, f"These loans left the books from stage {start} {year}")
    cell = "from stage_transfers where portfolio = ? and period_end = ? and from_stage = ? and to_stage = ?"
    figures = f"select coalesce(sum(loans), 0), sum(closing_exposure) {cell}"
    [(loans, amount)] = db.execute(figures, [portfolio, day, start, end]).fetchall()
    balance = "" if amount is None else f" with a closing exposure of {amount:,.2f}"
    return Traced(
        query, loans, weight, amount, f"{plural(loans, 'loan')}{balance} went from stage {start} to {end} {year}"
    )


def _portfolio(db: DuckDBPyConnection, question: Question, table: str, lacking: str) -> str:
    if not (portfolios := column(db, f"select distinct portfolio from {table}")):
        raise InputError(f"This build has no {lacking}.")
    return one_of("portfolio", question.portfolio, portfolios)


def _day(option: str, stated: str | None, days: list[date], takes_last: bool = False) -> date:
    """The one that a date, a month or a year stands for."""
    is_date = stated and re.fullmatch(r"\d{4}(-\d\d){0,2}", stated)
    named = sorted(day for day in days if is_date and str(day).startswith(str(stated)))
    if not named or (named[1:] and not takes_last):
        span = f"They run from {min(days)} to {max(days)}." if days else "There is none."
        raise InputError(f"Give --{option} a year, a month or a date that names just one. {span}")
    return named[-1]
