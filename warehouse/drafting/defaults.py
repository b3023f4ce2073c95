"""Finds the defaults that something other than the rating records: a flag, a status or a date."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate, Values
from warehouse.drafting.panel import Panel, risk_z
from warehouse.drafting.table import Table
from warehouse.drafting.vocabularies import SOUND_WORD, split
from warehouse.errors import quoted
from warehouse.intake.meanings import FALSE, TRUE
from warehouse.spelling import fold
from warehouse.templates import literal

MOST_STATUSES = 12
_LATE = re.compile("late|delinq|arrear|dpd|past.?due", re.IGNORECASE)
MEANINGS = {
    "in_default": "The obligor is in default on the row's date.",
    "default_date": "It is the day of default.",
    "defaults_later": "The obligor defaults in the months after the row's date.",
}


@dataclass(frozen=True, eq=False)
class Mark:
    """One way in which a column could record defaults."""

    column: Column
    labels: list[str]
    """Those that stand for default. Without any, the column holds the day."""
    is_evident: bool = False
    """Whether the labels' words, or the heading with a flag or a date, say just this."""

    @property
    def is_date(self) -> bool:
        return not self.labels

    @property
    def is_set(self) -> pd.Series:
        return self.column.days.notna() if self.is_date else self.column.values.isin(self.labels)

    @property
    def is_mentioned(self) -> bool:
        return bool(split(self.column.counts).defaults) or self.column.says(headings.DEFAULT, headings.OUTCOME)

    @property
    def has_two_sides(self) -> bool:
        """Whether it is a flag, or its words say which labels are bad. A few numbers could as well be counts."""
        return self.column.distinct <= 2 or not self.column.is_numeric

    @property
    def described(self) -> str:
        is_set, meaning = self.is_set, quoted(self.labels) or "a date"
        return f'"{self.column.name}" is {meaning} on {is_set.sum():,} of {len(is_set):,} rows ({is_set.mean():.1%}).'

    def playing(self, role: str) -> Values:
        """An empty cell means no default only where the column has no label for that."""
        column, cell = self.column, self.column.in_sql
        has_both = column.distinct > len(self.labels)
        is_flag = column.flags is not None and column.flags.equals(self.is_set) and (has_both or column.filled == 1)
        if is_flag or role == "default_date":
            return {f"columns.{role}": column.name}
        listed = f"{cell} in ({', '.join(map(literal, self.labels))})"
        flag = listed if has_both and self.labels else f"{cell} is not null"
        return {f"columns.{role}": "is_default", "derived.is_default": flag}


def marks(table: Table) -> list[Mark]:
    """The likeliest first."""

    def merit(mark: Mark) -> tuple[bool, ...]:
        column = mark.column
        is_named = bool(split(column.counts).defaults) or column.is_named(headings.DEFAULT, headings.OUTCOME)
        is_flag = column.flags is not None
        return mark.is_evident, is_named, mark.is_mentioned, bool(mark.is_set.mean() <= 0.5), is_flag

    return sorted((mark for column in table.free for mark in _marks_of(column)), key=merit, reverse=True)


def _marks_of(column: Column) -> Iterator[Mark]:
    labels, is_named = list(column.counts.index[::-1]), column.is_named(headings.DEFAULT)
    if column.could_be_dates:
        if is_named or (column.filled < 0.6 and not column.says(headings.CLOSING)):
            yield Mark(column, [], is_named and column.days.notna().mean() < 0.5)
    elif column.distinct <= MOST_STATUSES and not column.is_fractional and not column.says(headings.RATING):
        words = split(column.counts)
        if bad := words.defaults + [own for own in labels if fold(own) == "bad"]:
            is_clear = all(SOUND_WORD.fullmatch(fold(own)) for own in words.grades if own not in bad)
            yield Mark(column, bad, is_clear and column.values.isin(bad).mean() < 0.5)
            late = [own for own in labels if _LATE.search(own) and own not in bad]
            long_late = [own for own in late if re.search(r"^\D*(9\d|1\d\d)", own)]
            yield from (Mark(column, bad + more) for more in [long_late, late][: 2 - (late == long_late)] if more)
        elif column.flags is not None:
            set_, unset = ([own for own in labels if own.lower() in side] for side in (TRUE, FALSE))
            is_rare = bool(column.flags.mean() < 0.5)
            sides = [Mark(column, set_, is_named and is_rare), Mark(column, unset)][: 1 + bool(unset)]
            yield from sides if column.says(headings.DEFAULT, headings.OUTCOME) else [sides[0 if is_rare else -1]]
        elif (column.says(headings.DEFAULT) or column.is_named(headings.OUTCOME)) and column.distinct <= 4:
            yield from (Mark(column, [own]) for own in labels)
        elif column.distinct == 2:
            yield Mark(column, labels[:1])


def proven(found: list[Mark]) -> Mark | None:
    """The evident one, unless another that is evident or headed as an outcome marks other rows. A date says most."""
    best = max((own for own in found if own.is_evident), key=lambda own: own.is_date, default=None)
    others = (own for own in found if best and own.column is not best.column)
    rivals = [own for own in others if own.is_evident or own.column.is_named(headings.OUTCOME)]
    agreeing = {own.column for own in rivals if best and (own.is_set != best.is_set).sum() <= best.is_set.sum() / 20}
    return best if all(own.column in agreeing for own in rivals) else None


def stated_mark(table: Table) -> Mark | None:
    """That of the column which has one of the roles by now."""
    for role in ("defaults_later", "default_date", "in_default"):
        if column := table[role]:
            labels = [own for own in column.counts.index if own.lower() in TRUE] or [TRUE[0]]
            return Mark(column, [] if role == "default_date" else labels)
    return None


def months_ahead(column: Column) -> int | None:
    """The horizon of an outcome, if its heading gives one."""
    words = headings.words_of(" ".join(column.sources) or column.name)
    found = re.search(r"(?:\b([1-9]\d?)|next) ?(m|months?|y|yr|years?)\b", words)
    return int(found[1] or 1) * (12 if found[2][0] == "y" else 1) if found else None


def draft_defaults(table: Table, panel: Panel, risk: pd.Series, is_default: pd.Series) -> Mark | None:
    """For a history. `risk` rises or falls with the risk, and `is_default` marks the rows with a default grade."""
    draft, ever = table.draft, is_default.groupby(panel.obligors).transform("any")
    if table.is_settled(*MEANINGS):
        return stated_mark(table)
    is_needed = not (is_default.any() or draft["default_files"] or table["stage"])
    found = [own for own in marks(table) if own.column.says(headings.DEFAULT) or own.is_evident or is_needed]
    # One that marks only those who have a default grade sooner or later adds nothing.
    is_past = panel.months < panel.months.max()
    idle = {own.column for own in found if (own.is_set & is_past).any() and ever[own.is_set & is_past].all()}
    found = [own for own in found if own.column not in idle]
    strength = {own: abs(risk_z(risk, own.is_set)) for own in found}
    found.sort(key=lambda own: (not own.is_evident, not own.is_mentioned, own.is_set.mean() > 0.5, -strength[own]))
    mark = proven(found)
    # A flag that is set on enough rows and ignores the ratings is no default, whatever its name.
    if mark and not (risk.nunique() > 1 and mark.is_set.sum() >= 30 and strength[mark] < 2):
        found = [mark]
    readings = [(own, role) for own in found[:4] for role in _roles(own, panel, draft["history"])]
    offered = [Candidate(_settings(own, role), f"{MEANINGS[role]} {own.described}") for own, role in readings]
    if found == [mark] and len(offered) == 1:
        draft.guess(offered[0].settings, offered[0].words)
    elif offered:
        none = Candidate({f"columns.{role}": None for role in MEANINGS}, "None of these records defaults.")
        draft.choose(f"columns.{readings[0][1]}", "Which column records defaults, and how?", [*offered, none])
    return stated_mark(table)


def _roles(mark: Mark, panel: Panel, history: str) -> list[str]:
    """The roles that it could play, the likeliest first."""
    if mark.is_date or history == "events":
        return ["default_date" if mark.is_date else "in_default"]
    if mark.column.says(headings.DEFAULT_LATER):
        return ["defaults_later"] + ["in_default"] * (not months_ahead(mark.column))
    # A flag on all of a defaulter's rows says nothing of when.
    sides = mark.is_set.groupby(panel.obligors).agg(["all", "any", "size"]).query("any and size > 2")
    is_timeless = bool(len(sides) >= 5 and sides["all"].mean() > 0.9)
    is_now = mark.column.says(headings.DEFAULT_NOW) or mark.column.flags is None
    return ["in_default"] + ["defaults_later"] * (is_timeless or not is_now)


def _settings(mark: Mark, role: str) -> Values:
    months = months_ahead(mark.column) or 12
    return mark.playing(role) | ({"outcome_months": months} if role == "defaults_later" and months != 12 else {})
