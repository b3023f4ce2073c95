"""Drafts a table with one row a loan: a tape if a column dates the defaults, and a sample if one only flags them."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from warehouse.drafting import headings, timing
from warehouse.drafting.column import Column, only
from warehouse.drafting.defaults import Mark, marks, months_ahead, proven, stated_mark
from warehouse.drafting.draft import Candidate, candidates_for
from warehouse.drafting.histories import could_be_an_id, is_id
from warehouse.drafting.panel import Panel
from warehouse.drafting.table import MOST_CANDIDATES, NoHistoryError, Table

FEWEST_TO_JUDGE = 10
"""Defaults, and other loans, before a column that gives them away is taken for an outcome."""
NO_OUTCOME = {"columns.defaults_later": "no_outcome", "derived.no_outcome": "false"}
"""Each date's rows are then a population of their own, and only their grades can be compared."""


def loan_column(columns: Iterable[Column]) -> Column | None:
    """The likeliest id among the columns whose values never repeat."""
    unique = [own for own in columns if own.distinct == len(own.values) and could_be_an_id(own)]
    ids = [own for own in unique if is_id(own) or not own.is_numeric or own.distinct >= 50]
    return max(ids, key=lambda own: (own.is_named(headings.FACILITY), is_id(own), not own.is_numeric), default=None)


def loan_readings(table: Table) -> list[Candidate]:
    """The answers to the question of what a row is."""
    loan, found = loan_column(table.free), marks(table)
    words = "One loan or application" + (f', since no value of "{loan.name}" repeats' if loan else "")
    endings = {"loans": "with the day of its default", "sample": "with its outcome" if found else "without an outcome"}
    histories = dict.fromkeys(_history_of(table, mark) for mark in found) or ["sample"]
    return [Candidate({"history": own}, f"{words}, {endings[own]}.") for own in histories]


def draft_loans(table: Table, has_registers: bool) -> tuple[Panel, Mark] | None:
    """Returns the loans and their defaults. None if those could stand in another file, or in later rows."""
    draft = table.draft
    if not (mark := _draft_outcome(table)):
        if draft["history"] == "loans" or not (table["date"] or timing.date_columns(table)):
            raise NoHistoryError(table.sample, "an outcome, nor for an obligor who appears on two dates")
        if not draft["history"] and (has_registers or table["rater"]):
            return None
        draft.settled.pop("columns.defaults_later", None)
        draft.guess(NO_OUTCOME, "No column records defaults, so only the grades of each date's rows are compared.")
        draft.settled.setdefault("outcome_months")
        mark = Mark(table.require(table["defaults_later"], "an outcome"), ["true"])
    is_tape = bool(draft["columns.default_date"])
    draft.guess({"history": "loans" if is_tape else "sample"}, "Each row is one loan, as it was when it was rated.")
    loan = loan_column(table.free)
    table.fill("entity", loan if loan and (is_id(loan) or not loan.is_numeric) else None, "No value of it repeats.")
    days = _draft_tape(table, mark.column) if is_tape else _draft_sample(table, mark)
    table.barred += outcomes(table, mark.is_set)
    return Panel.of_strangers(days), mark


def _history_of(table: Table, mark: Mark) -> str:
    has_origination = table["originated"] or any(own is not mark.column for own in timing.date_columns(table))
    return "loans" if mark.is_date and has_origination else "sample"


def _draft_outcome(table: Table) -> Mark | None:
    draft, history = table.draft, table.draft["history"]
    if table.is_settled("defaults_later", "default_date"):
        return stated_mark(table)
    found = [own for own in marks(table) if history in (None, _history_of(table, own))]
    roles = {id(own): "default_date" if _history_of(table, own) == "loans" else "defaults_later" for own in found}
    if mark := proven(found):
        draft.guess(mark.playing(roles[id(mark)]), mark.described)
    elif found:
        offered = [Candidate(own.playing(roles[id(own)]), own.described) for own in found[: MOST_CANDIDATES + 2]]
        none = Candidate({"columns.defaults_later": None, "columns.default_date": None}, "No column records defaults.")
        draft.choose(f"columns.{roles[id(found[0])]}", "Which loans defaulted?", [*offered, none])
    return stated_mark(table)


def _draft_sample(table: Table, mark: Mark) -> pd.Series:
    draft, dates = table.draft, [] if table.draft["cohort_date"] else timing.date_columns(table)
    dates.sort(key=lambda own: not own.is_named(headings.DATE, headings.MADE))
    named = only(own for own in dates if own.is_named(headings.DATE, headings.MADE))
    none = "None does, so all the rows are one cohort."
    date = table.fill("date", named) or table.ask("date", "Which column dates each loan's rating?", dates, none)
    days = timing.draft_date_style(table, date) if date else timing.draft_cohort_date(table)
    if date and (days.max() - days.min()).days < 366 and (days.dt.month != 12).any():
        draft.guess({"snapshot_every": "month"}, "The dates span less than a year, so each month is a cohort.")
    if months := months_ahead(mark.column):
        draft.guess({"outcome_months": months}, "The outcome's heading says so.")
    else:
        words = f'Over how many months does "{(mark.column.sources or [mark.column.name])[0]}" record defaults?'
        draft.choose("outcome_months", words, candidates_for("outcome_months", (12, 24, 36, 60)))
    return days


def _draft_tape(table: Table, default: Column) -> pd.Series:
    dates = sorted(timing.date_columns(table), key=lambda own: not own.is_named(headings.MADE, headings.DATE))
    named = only(own for own in dates if own.is_named(headings.MADE, headings.DATE))
    made = table["date"] or table.fill("originated", named)
    made = made or table.ask("originated", "Which column holds the day on which each loan was made?", dates)
    days = timing.draft_date_style(table, table.require(made, "the day of origination"))
    closings = (own for own in table.free if own.is_named(headings.CLOSING) and own.could_be_dates)
    ends = [timing.days_of(table.draft, own) for own in (default, table.fill("closed", only(closings))) if own]
    known = pd.concat([days, *ends]).dropna().dt.date.unique()
    latest = max((day for day in known if day <= date.today()), default=date.today())
    reason = "It is the latest date on the tape. Put the day up to which the tape records defaults in its place."
    table.draft.guess({"as_of": latest}, reason)
    return days


def outcomes(table: Table, has_defaulted: pd.Series) -> list[Column]:
    """The columns that say how a loan ended, which was not known on the day of issue.

    One says so in its heading, or gives nearly every default away: by its value, or by being zero or blank.
    """
    rarer = min(has_defaulted.sum(), (~has_defaulted).sum())

    def gives_away(column: Column) -> bool:
        is_blank = column.values.isna() | (column.numbers == 0)
        groups = has_defaulted.groupby(column.codes if column.distinct <= 12 else is_blank).agg(["sum", "size"])
        wrong = pd.concat([groups["sum"], groups["size"] - groups["sum"]], axis=1).min(axis=1).sum()
        return bool(rarer >= FEWEST_TO_JUDGE and wrong < 0.1 * rarer)

    others = (own for own in table.free if not own.says(headings.PD, headings.RATING, headings.WEIGHT))
    return [own for own in others if gives_away(own) or own.is_named(headings.DEFAULT)]
