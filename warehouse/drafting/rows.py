"""Settles what a row is: one loan, one obligor on one date, or a count. All else follows from that."""

from itertools import product

from warehouse.drafting import headings
from warehouse.drafting.column import count_combinations
from warehouse.drafting.counts import count_readings
from warehouse.drafting.defaults import marks
from warehouse.drafting.draft import Candidate
from warehouse.drafting.histories import Key, could_be_an_id, draft_rater, is_id
from warehouse.drafting.loans import loan_column, loan_readings
from warehouse.drafting.table import NoHistoryError, Table
from warehouse.drafting.timing import date_columns, history_of
from warehouse.drafting.vocabularies import known_ladder

HISTORY, LOANS, COUNTS = "history", "loans", "counts"
KINDS = {"events": HISTORY, "snapshots": HISTORY, "sample": LOANS, "loans": LOANS}
OUTCOMES = (headings.DEFAULT, headings.OUTCOME)
OTHERS = [
    Candidate({"history": "counts"}, "A grade, with its number of obligors."),
    Candidate({"history": "transitions"}, "A move from one state to another, or a number of such moves."),
]
"""Always among the answers, so that the right one is there even if nothing points to it."""


def settle_rows(table: Table) -> tuple[str, list[Key]]:
    """The kind of row, and the ways in which the rows could be histories, the likeliest first."""
    draft = table.draft
    draft_rater(table)
    keys = likely_keys(table)
    if draft["history"]:
        return KINDS.get(draft["history"], COUNTS), keys
    if any(draft[key] for key in ("columns.count", "columns.to", "count_columns")):
        return COUNTS, keys
    if keys and not draft["cohort_date"] and (table["entity"] or _is_a_history(table, keys)):
        return HISTORY, keys
    counted = count_readings(table)
    if len(counted) == 1 and counted[0][1] and not any(key.is_credible and is_id(key.entity) for key in keys):
        draft.guess(counted[0][0].settings, counted[0][0].words)
        return COUNTS, keys
    is_said = draft["cohort_date"] or table["entity"] or (table["defaults_later"] and not keys)
    if not counted and (is_said or _has_one_row_a_loan(table, keys)):
        return LOANS, keys
    if not (counted or table["date"] or date_columns(table) or marks(table)):
        raise NoHistoryError(table.sample, "the date, nor for an outcome")
    _ask_what_a_row_is(table, keys, [own for own, _ in counted])
    return KINDS.get(draft["history"], COUNTS), likely_keys(table)


def _ask_what_a_row_is(table: Table, keys: list[Key], counted: list[Candidate]) -> None:
    histories = [_history_reading(key) for key in keys[:3] if key.is_credible or key.panel.repeats > 0.5]
    loans, loan = loan_readings(table), loan_column(table.free)
    has_loans = loan and loan.is_named(headings.FACILITY)
    if any(key.is_a_book or (is_id(key.entity) and key.panel.repeats > 0.3 and not has_loans) for key in keys):
        offered = histories + counted + loans
    elif has_loans or any(own.is_evident or own.column.says(*OUTCOMES) for own in marks(table)):
        offered = counted + loans + histories
    else:
        offered = counted + histories + loans
    offered += [own for own in OTHERS if all(own.settings["history"] != other.settings["history"] for other in offered)]
    hint = " To follow obligors, derive a date as docs/reference/recipes.md shows." * (not keys and not counted)
    table.draft.choose("history", f"What is one row?{hint}", offered)


def likely_keys(table: Table) -> list[Key]:
    """Each id and date under which obligors recur, with at most five rows on a date unless the user named both."""
    entity, rater, free = table["entity"], table["rater"], table.free
    dates = list(filter(None, [table["date"]])) if table.is_settled("date") else date_columns(table)
    ids = [entity] if entity else [] if table.is_settled("entity") else list(filter(could_be_an_id, free))
    ids = [own for own in ids if entity or is_id(own) or own.distinct >= min(13, len(own.values) // 8)]
    others = [own for own in table.sample.columns if own.distinct > 1 and not own.could_be_dates]
    keys = [Key(own, date, rater, others) for own, date in product(ids, dates) if own.name not in date.sources]
    found = [key for key in keys if key.entity is not key.date and (entity or key.uniqueness > 0.2)]
    if not entity and (loan := loan_column(free)) and loan.is_named(headings.FACILITY, headings.PARTY):
        found = [key for key in found if is_id(key.entity) or key.is_a_book]
    return sorted((key for key in found if key.panel.repeats), key=lambda key: key.merit, reverse=True)


def _is_a_history(table: Table, keys: list[Key]) -> bool:
    """Whether a column that is headed as the obligor recurs, or one that is not makes a book on every date."""
    loan = loan_column(table.free)
    has_ladder = any(known_ladder(own.counts) for own in table.free)
    for key in (own for own in keys if own.panel.repeats > 0.5 and not own.date.is_named(headings.MADE)):
        is_named = key.entity.is_named(headings.PARTY, headings.FACILITY, headings.ID)
        is_named |= key.entity.is_named(headings.NAME) and has_ladder and key.uniqueness > 0.85
        if (is_named and not loan) or (key.is_a_book and (is_named or (key.is_credible and key.entity.distinct > 40))):
            return True
    return False


def _has_one_row_a_loan(table: Table, keys: list[Key]) -> bool:
    """A column that never repeats may also just number the rows of a history. Then some other id recurs."""
    loan, has_outcome = loan_column(table.free), any(mark.is_mentioned and mark.has_two_sides for mark in marks(table))
    rivals = [key for key in keys if key.is_credible]
    if loan and is_id(loan) and has_outcome and any(own.is_named(headings.MADE) for own in date_columns(table)):
        # A borrower may well have several loans.
        rivals = [key for key in rivals if key.is_a_book or (is_id(key.entity) and not key.date.says(headings.MADE))]
    return bool(((loan and is_id(loan)) or has_outcome) and not rivals and not _has_numbered_periods(table))


def _has_numbered_periods(table: Table) -> bool:
    """Whether an id recurs, and a small number that is no date tells its rows apart."""
    rows = len(table.sample)
    ids = [own for own in table.free if is_id(own) and could_be_an_id(own) and own.distinct < 0.6 * rows]
    periods = [own for own in table.free if own.is_whole and own.distinct < min(400, rows / 2)]
    return any(count_combinations(*pair) == rows for pair in product(ids, periods))


def _history_reading(key: Key) -> Candidate:
    settings = {"history": history_of(key.panel), "columns.entity": key.entity.setting}
    words = f"One obligor on one date. {key.entity.described} {key.date.described}"
    return Candidate(settings | {"columns.date": key.date.setting}, words)
