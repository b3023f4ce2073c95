"""Recognises a table with one row a loan, and drafts it as a tape if a column dates the defaults."""

from datetime import date

import pandas as pd

from warehouse.drafting import headings, keys, timing
from warehouse.drafting.column import Column
from warehouse.drafting.defaults import Mark
from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import draft_rating, risk_z
from warehouse.drafting.sample import Sample
from warehouse.drafting.vocabularies import known_ladder

FEWEST_TO_JUDGE = 10
"""Defaults, and other loans, before a column that gives them away is taken for an outcome."""


def loan_column(sample: Sample) -> Column | None:
    """The likeliest id among the columns whose values never repeat."""
    unique = [
        own
        for own in sample.columns
        if own.distinct == len(sample.rows) and not own.is_fractional and not own.says(headings.AMOUNT)
        if keys.name_merit(own) > 0 or not own.date_styles
    ]
    return max(unique, key=lambda own: (keys.name_merit(own), not own.is_numeric), default=None)


def has_one_row_a_loan(sample: Sample, found: list[keys.Key]) -> bool:
    """Whether the keys that were found are chance, or only the borrowers of several loans.

    A column that never repeats may also just number the rows of a history. Then the other columns persist.
    """
    if not (loan := loan_column(sample)) or keys.name_merit(loan) < 0:
        return False
    if not found:
        return True
    best = found[0]
    signs = loan.says(headings.FACILITY) + best.date.says(headings.ORIGINATION)
    if keys.name_merit(best.entity) > 0:
        return signs == 2
    can_end = any(_could_end_a_loan(own, best.date) for own in sample.columns)
    return signs > 0 or best.coherence < 0.5 or (can_end and best.uniqueness < 0.97)


def draft_tape(sample: Sample, draft: Draft, top: Draft) -> tuple[pd.Series, Mark] | None:
    """Returns the days of origination and the defaults. None, with nothing drafted, if no column dates those."""
    loan = keys.stated(sample, draft, "entity") or loan_column(sample)
    made = keys.stated(sample, draft, "originated") or keys.stated(sample, draft, "date")
    starts = [made] if made and made.date_styles else _origination_dates(sample)
    ends = [own for own in sample.columns if starts and own is not loan and _could_end_a_loan(own, starts[0])]
    ends = [said] if (said := keys.stated(sample, draft, "default_date")) and said.date_styles else ends
    if not (loan and starts and (default := _default_date(draft, ends))):
        return None
    draft.guess("history", "loans", "Each row is a loan, as it was when it was made.")
    draft.guess("columns.entity", loan.setting, "No value of it repeats.")
    made = _origination(draft, starts)
    days = timing.draft_date_style(draft, top, made)
    draft.values["columns.default_date"] = draft.values.pop("columns.default_date")
    closed = next((own for own in ends if own is not default and own.says(headings.CLOSING)), None)
    if closed:
        draft.guess("columns.closed", closed.name, "It is the day on which the loan was repaid or sold.")
    _draft_as_of(top, [days, *(_days_of(own, draft) for own in (default, closed) if own)])
    return days, Mark(default, default.days.notna(), True)


def _origination_dates(sample: Sample) -> list[Column]:
    """Those that date nearly every row, the earliest first."""
    dates = [own for own in keys.date_columns(sample) if not own.says(headings.DEFAULT, headings.CLOSING)]
    dates = [own for own in dates if not own.parts]
    dates = [own for own in dates if own.says(headings.ORIGINATION)] or [
        own for own in dates if not own.says(headings.OTHER_DATE, headings.END_DATE)
    ]
    return sorted(dates, key=lambda own: own.days.median())


def _could_end_a_loan(column: Column, made: Column) -> bool:
    """A date that some loans lack, and that follows their origination."""
    if column is made or not column.date_styles or not 0 < column.days.notna().mean() < 0.98:
        return False
    months = (column.days - made.days).dt.days.dropna() / 30
    return bool((months > -1).mean() > 0.9 and not column.says(headings.ORIGINATION))


def _default_date(draft: Draft, ends: list[Column]) -> Column | None:
    named = [own for own in ends if own.says(headings.DEFAULT) or own.name == draft.settled.get("columns.default_date")]
    if len(named) == 1:
        words = f"It is the day of default, and is filled for {named[0].days.notna().mean():.1%} of the loans."
        draft.guess("columns.default_date", named[0].name, words)
        return named[0]
    others = [own for own in ends if not own.says(headings.CLOSING, headings.OTHER_DATE)]
    if not (choices := sorted(named or others, key=lambda own: own.filled)):
        return None
    offered = [
        Candidate({"columns.default_date": own.name}, f"It is filled for {own.filled:.1%} of the loans.")
        for own in choices
    ]
    answer = draft.choose("columns.default_date", "Which column dates a loan's default?", [*offered, Candidate({})])
    return next((own for own in choices if own.name == answer.get("columns.default_date")), None)


def _origination(draft: Draft, starts: list[Column]) -> Column:
    if starts[1:]:
        offered = keys.candidates("originated", starts)
        answer = draft.choose("columns.originated", "Which date puts a loan in its vintage?", offered)
        return next(own for own in starts if own.name == answer["columns.originated"])
    role = "columns.date" if "columns.date" in draft.settled else "columns.originated"
    draft.guess(role, starts[0].name, "It is the day on which the loan was made.")
    return starts[0]


def _days_of(column: Column, draft: Draft) -> pd.Series:
    """In the style that was settled for the origination."""
    stated = {key: draft.values[key] for key in ("date_format", "date_origin") if key in draft.values}
    styles = (own for own in column.date_styles if timing.style_settings(own) == stated)
    return column.read_as(next(styles, column.date_styles[0]))


def _draft_as_of(top: Draft, columns: list[pd.Series]) -> None:
    days = pd.concat(columns).dropna().dt.date
    latest = max((day for day in days.unique() if day <= date.today()), default=date.today())
    reason = "It is the latest date on the tape. Put the day up to which the tape records defaults in its place."
    top.guess("as_of", min(latest, top.values.get("as_of", latest)), reason)


def draft_grade(sample: Sample, draft: Draft, panel: Panel, has_defaulted: pd.Series) -> Column | None:
    """With one row each, no column can persist as a rating does. So it asks about labels that rank the defaults."""
    plain = [own for own in sample.columns if not own.says(headings.RATING) and not known_ladder(own.counts)]
    if rating := draft_rating(sample.without(plain), draft, panel, has_figures=True):
        return rating
    few = (own for own in plain if 3 <= own.distinct <= 40 and own.share(lambda text: len(text) <= 2) == 1)
    ranking = [
        own for own in few if not own.is_numeric and abs(risk_z(own.values.rank(method="dense"), has_defaulted)) > 3
    ]
    if not ranking:
        return None
    offered = [*keys.candidates("rating", ranking), Candidate({}, "None of these.")]
    answer = draft.choose("columns.rating", "Which column holds the grade at origination?", offered)
    return sample[answer["columns.rating"]] if answer else None


def draft_amount(sample: Sample, draft: Draft) -> None:
    found = [own for own in sample.columns if own.says(headings.AMOUNT) and own.name not in draft.columns]
    found = [own for own in found if own.is_numeric and own.numbers.min() >= 0 and not own.date_styles]
    if len(found) == 1:
        draft.guess("columns.amount", found[0].name, "It weighs the vintage curves by the amount that was lent.")
    elif found:
        draft.offer("Several columns could be the amount that was lent:", {"columns.amount": found[0].name})


def outcomes(sample: Sample, has_defaulted: pd.Series) -> list[Column]:
    """The columns that say how a loan ended, which was not known on the day of issue.

    One says so in its heading, or gives nearly every default away: by its value, or by being zero or blank.
    """
    rarer = min(has_defaulted.sum(), (~has_defaulted).sum())

    def gives_away(column: Column) -> bool:
        is_blank = column.values.isna() | (column.numbers == 0)
        groups = has_defaulted.groupby(column.codes if column.distinct <= 12 else is_blank).agg(["sum", "size"])
        wrong = pd.concat([groups["sum"], groups["size"] - groups["sum"]], axis=1).min(axis=1).sum()
        return bool(rarer >= FEWEST_TO_JUDGE and wrong < 0.1 * rarer)

    def says_so(column: Column) -> bool:
        return column.says(headings.DEFAULT) and not column.says(headings.PD)

    return [own for own in sample.columns if gives_away(own) or says_so(own)]
