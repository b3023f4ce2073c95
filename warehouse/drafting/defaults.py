"""Finds the defaults that something other than the rating records: a flag, a status or a date."""

import re
from dataclasses import dataclass

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate, Draft, Values
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import risk_z
from warehouse.drafting.sample import Sample
from warehouse.drafting.vocabularies import split
from warehouse.errors import quoted
from warehouse.intake.meanings import TRUE
from warehouse.templates import literal

MOST_STATUSES = 12
ROLES = ("in_default", "default_date", "defaults_later")
NONE = Candidate({}, "None of these records defaults.")


@dataclass(frozen=True)
class Mark:
    """A column that could record defaults."""

    column: Column
    is_set: pd.Series
    is_named: bool
    expression: str | None = None
    """What turns it into a flag, unless it is one or is a date."""

    @property
    def is_date(self) -> bool:
        return self.column.flags is None and not self.expression

    def playing(self, role: str) -> Values:
        if self.expression:
            return {"derived.is_default": self.expression, f"columns.{role}": "is_default"}
        return {f"columns.{role}": self.column.name}


@dataclass(frozen=True)
class Book:
    """What is known of each row before its defaults are."""

    panel: Panel
    risk: pd.Series
    """Rises or falls with the risk, or is NaN."""
    is_default: pd.Series
    """By its rating, its PD of 1, or its lack of both."""
    has_default_grade: bool


def marks(sample: Sample, draft: Draft) -> list[Mark]:
    found = []
    for column in (own for own in sample.columns if own.name not in draft.columns):
        cell, is_named = column.in_sql, column.says(headings.DEFAULT)
        if column.flags is not None:
            filled = f"coalesce({cell}, '0')" if column.filled < 1 else None
            found.append(Mark(column, column.flags, is_named, filled))
        elif column.date_styles and (column.days.notna().mean() < 0.6 or is_named):
            found.append(Mark(column, column.days.notna(), is_named))
        elif column.distinct <= MOST_STATUSES:
            bad = [label for label in column.counts.index if is_named and label.lower() in ("d", "x", "bad", "j", "ja")]
            if bad := split(column.counts).defaults + bad:
                expression = f"coalesce({cell} in ({', '.join(map(literal, bad))}), false)"
                found.append(Mark(column, column.values.isin(bad), True, expression))
    return found


def stated_mark(sample: Sample, draft: Draft) -> Mark | None:
    """The column that the user has named for the defaults."""
    for role in ROLES:
        if column := sample.named(draft.settled.get(f"columns.{role}")):
            draft.values[f"columns.{role}"] = column.name
            is_dated = role == "default_date" and column.date_styles
            return Mark(
                column,
                column.days.notna() if is_dated else column.values.str.lower().isin(TRUE),
                True,
                None if is_dated else column.in_sql,
            )
    return None


def draft_defaults(draft: Draft, found: list[Mark], book: Book, is_needed: bool) -> Mark | None:
    """`is_needed` says that nothing else records defaults, so that even an unlikely column is worth a question."""
    if book.has_default_grade:
        found = [mark for mark in found if mark.is_named and not _adds_nothing(mark, book)]
    strength = {id(mark): abs(risk_z(book.risk, mark.is_set)) for mark in found}
    # A flag that is set on enough rows and ignores the ratings is no default, whatever its name.
    is_testable = book.risk.nunique() > 1
    named = [
        own for own in found if own.is_named and not (is_testable and own.is_set.sum() >= 30 and strength[id(own)] < 2)
    ]
    others = sorted(
        (own for own in found if all(own is not other for other in named)), key=lambda own: -strength[id(own)]
    )
    others = [
        own
        for own in others
        if own.is_set.mean() < 0.5
        and is_needed
        and (not named or strength[id(own)] > 3 + max(strength[id(n)] for n in named))
    ]
    # A date says all that a flag does, and more.
    named = [own for own in named if own.is_date] or named
    choices = [(mark, role) for mark in [*named, *others][:4] for role in _roles(mark, book, draft.values["history"])]
    if not choices:
        return None
    if len(choices) == 1 and named:
        [(mark, role)] = choices
        draft.values |= _settings(mark, role)
        draft.guesses[f"columns.{role}"] = _described(mark, role)
        return mark
    offered = [Candidate(_settings(mark, role), _described(mark, role)) for mark, role in choices]
    key = f"columns.{choices[0][1]}"
    answer = draft.choose(key, "Which column records defaults, and how?", [*offered, NONE])
    return next((mark for (mark, _), own in zip(choices, offered, strict=True) if own.settings == answer), None)


def _adds_nothing(mark: Mark, book: Book) -> bool:
    """Whether it marks only obligors who have a default grade sooner or later, or marks those about to."""
    ever = book.is_default.groupby(book.panel.obligors).transform("any")
    is_last = book.panel.months == book.panel.months.max()
    return bool(ever[mark.is_set & ~is_last].all() and (mark.is_set & ~is_last).any())


def _roles(mark: Mark, book: Book, history: str) -> list[str]:
    """The roles that it could play, the likeliest first."""
    if history == "sample":
        return [] if mark.is_date else ["defaults_later"]
    if mark.is_date:
        return ["default_date"]
    panel, is_set = book.panel, mark.is_set
    sides = is_set.groupby(panel.obligors).agg(["all", "any", "size"]).query("any and size > 2")
    if len(sides) >= 5 and sides["all"].mean() > 0.9 and (panel.months.max() - panel.months.min()) > 24:
        # It is set on all of a defaulter's rows, so it says nothing of when.
        return ["in_default", "defaults_later"]
    if history == "events" or book.is_default[is_set].mean() > 0.9:
        return ["in_default"]
    months = panel.months[is_set].groupby(panel.obligors[is_set.to_numpy()]).agg(["min", "max", "nunique"])
    spans, step = months["max"] - months["min"], panel.months.drop_duplicates().sort_values().diff().min()
    is_unbroken = spans == (months["nunique"] - 1) * step
    is_ahead = mark.column.says(headings.DEFAULT_LATER)
    outlasts = (spans[is_unbroken] >= _months_ahead(mark.column)).mean() > 0.15
    fills_a_year = step < 12 and len(spans) >= 5 and (spans == 12 - step).mean() > 0.4
    if fills_a_year and not outlasts:
        return ["defaults_later"]
    if outlasts and not is_ahead:
        return ["in_default"]
    is_now = mark.column.says(headings.DEFAULT_NOW) and not is_ahead
    if is_ahead and not outlasts:
        return ["defaults_later"]
    return ["in_default"] if is_now and not book.is_default.any() else ["in_default", "defaults_later"]


def _months_ahead(column: Column) -> int:
    found = re.search(r"(\d+) ?(m|y)", column.words)
    return int(found[1]) * (12 if found[2] == "y" else 1) if found and 0 < int(found[1]) <= 100 else 12


def _settings(mark: Mark, role: str) -> Values:
    months = _months_ahead(mark.column)
    return mark.playing(role) | ({"outcome_months": months} if role == "defaults_later" and months != 12 else {})


def _described(mark: Mark, role: str) -> str:
    meaning = {
        "in_default": "The obligor is in default on the row's date.",
        "defaults_later": "The obligor defaults in the months after the row's date.",
        "default_date": "It is the day of default.",
    }
    return f"{meaning[role]} {quoted([mark.column.name])} is set on {mark.is_set.sum():,} of {len(mark.is_set):,} rows."
