"""Drafts the rows that are each of one obligor on one date: who that is, who rated it, and when."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from warehouse.drafting import headings, timing
from warehouse.drafting.column import Column, combinations, count_combinations, determines, only
from warehouse.drafting.draft import Candidate
from warehouse.drafting.panel import Panel
from warehouse.drafting.table import Table, candidates
from warehouse.drafting.vocabularies import known_ladder, split

MOST_RATERS = 50
MOST_FACILITIES = 4
"""On average. A coarser id than that is a branch or a region."""
_SPACE = re.compile(" ")
_AGENCY = re.compile(r"s ?& ?p|standard.{1,5}poor|moody|fitch|dbrs|kroll|egan|^sp$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Key:
    """A guess at what identifies a row."""

    entity: Column
    date: Column
    rater: Column | None
    others: list[Column]

    @cached_property
    def panel(self) -> Panel:
        return Panel(combinations(self.entity, self.rater), self.date.days)

    @cached_property
    def uniqueness(self) -> float:
        return count_combinations(self.entity, self.date, self.rater) / len(self.entity.values)

    @cached_property
    def is_credible(self) -> bool:
        """Whether its heading says so, or most obligors recur and other columns persist for them."""
        others = (own for own in self.others if own is not self.entity and own is not self.rater)
        is_apart = self.panel.repeats > 0.5 and self.uniqueness > 0.4
        return is_id(self.entity) or (is_apart and any(self.panel.persistence(own) > 0.25 for own in others))

    @cached_property
    def is_a_book(self) -> bool:
        """Whether each obligor has one row in every period, which no other kind of column has by chance."""
        if self.uniqueness < 0.99 or self.panel.repeats < 0.8 or timing.spacing_of(self.panel)[1] < 0.85:
            return False
        rows = pd.DataFrame({"obligor": self.panel.obligors, "month": self.panel.months})
        return bool(rows.duplicated().mean() < 0.01)

    @property
    def merit(self) -> tuple[object, ...]:
        named = is_id(self.entity), self.date.is_named(headings.DATE)
        return self.is_a_book, self.is_credible, *named, round(self.uniqueness + self.panel.repeats, 1)


def is_id(column: Column) -> bool:
    return column.says(headings.ID) or column.is_named(headings.PARTY, headings.FACILITY, headings.NAME, headings.KEY)


def could_be_an_id(column: Column) -> bool:
    is_grade = column.distinct <= 40 and (column.says(headings.RATING) or bool(known_ladder(column.counts)))
    is_vetoed = column.says(headings.MEASURE) or (column.could_be_dates and not is_id(column))
    return column.filled > 0.9 and column.flags is None and not (column.is_fractional or is_vetoed or is_grade)


def draft_rater(table: Table) -> None:
    few = [own for own in table.free if own.distinct <= MOST_RATERS and own.filled > 0.9 and not own.is_numeric]
    named = [own for own in few if own.is_named(headings.RATER) and not known_ladder(own.counts)]
    table.fill("rater", only(own for own in few if own.share(_AGENCY.search) > 0.5) or only(named))


def draft_history(table: Table, keys: list[Key]) -> Panel:
    """Returns the histories of the finest id, which may be that of an obligor's facilities."""
    fine, entity = _draft_entity(table, keys)
    dates = [key.date for key in keys if key.entity.name == fine.name] or timing.date_columns(table)
    date = _draft_date(table, fine, dates)
    further = _draft_further(table, entity, date) if fine is entity else None
    days = timing.draft_date_style(table, date := table["date"] or date)
    panel = Panel(combinations(fine, further, table["rater"]), days)
    # A row that records a default may stand between two snapshots.
    is_listed = days.notna()
    for column in (own for own in table.sample.columns if own.distinct <= 100 and not own.is_fractional):
        is_listed &= ~column.values.isin([*split(column.counts).defaults, *["D"] * ("E" not in column.counts)])
    timing.draft_history(table.draft, panel, is_listed if is_listed.mean() > 0.7 else days.notna())
    if table.draft["history"] == "events":
        timing.draft_until(table, panel, date)
    return panel


def _draft_entity(table: Table, keys: list[Key]) -> tuple[Column, Column]:
    """The id that tells the rows of a date apart, and the obligor's."""
    if table.is_settled("entity"):
        return (entity := table.require(table["entity"], "the obligor")), entity
    ids = list(dict.fromkeys(key.entity for key in keys if key.is_credible))
    ids.sort(key=lambda own: (not is_id(own), not own.says(headings.KEY, headings.PARTY), not own.is_numeric))
    best = max((key.uniqueness for key in keys if key.is_credible), default=1)
    finest = [own for own in ids if any(key.entity is own and key.uniqueness > best - 0.03 for key in keys)]
    named = [own for own in ids if own.is_named(headings.PARTY, headings.FACILITY, headings.ID, headings.NAME)]
    fine = next(iter([own for own in finest if own in named] or named or finest), None)
    coarser = [own for own in ids if fine and determines(fine, own) and not determines(own, fine)]
    owners = [own for own in coarser if fine and own.distinct >= fine.distinct / MOST_FACILITIES]
    rivals = [own for own in named or finest if fine and not determines(fine, own)]
    if fine and fine.is_named(headings.PARTY):
        # An obligor keeps its number when its name or its ticker changes.
        rivals = [own for own in rivals if not (own.is_named(headings.NAME) or own.share(_SPACE.search) > 0.5)]
    books = [key.entity for key in keys if key.is_a_book]
    is_sure = fine in books or (fine in named and not books)
    if fine and is_sure and not rivals:
        if fine.is_named(headings.FACILITY) and (owner := only(own for own in owners if own.is_named(headings.PARTY))):
            reason = 'An obligor has the worst grade of its facilities. Or use "largest_exposure".'
            table.fill("entity", owner, f'Each has one or more of "{fine.name}". {owner.described}')
            table.draft.guess({"roll_up": "worst"}, reason)
            return fine, owner
        if fine.is_named(headings.PARTY) or not owners:
            table.fill("entity", fine, f"With the date it tells the rows apart. {fine.described}")
            return fine, fine
    choices = [*filter(None, [fine]), *ids, *(key.entity for key in keys), *filter(could_be_an_id, table.free)]
    entity = table.require(table.ask("entity", "Which column names the obligor?", choices), "the obligor")
    return entity, entity


def _draft_date(table: Table, entity: Column, dates: list[Column]) -> Column:
    """Of two dates that are both headed so, a snapshot's has few values and follows that of each rating."""
    best = max((count_combinations(entity, own) for own in dates), default=0)
    apart = [own for own in dates if count_combinations(entity, own) > 0.97 * best]
    named = [own for own in apart if own.is_named(headings.DATE)]
    coarsest = min(named, key=lambda own: own.distinct, default=entity)
    others = (own for own in named if own is not coarsest)
    is_latest = all(own.distinct > 2 * coarsest.distinct and (own.days <= coarsest.days).all() for own in others)
    plain = only(own for own in apart if own.has_written_dates and not own.says(headings.OTHER_DATE, headings.MADE))
    date = table.fill("date", coarsest if named and is_latest else plain if len(apart) == 1 else None)
    return table.require(date or table.ask("date", "Which column dates the rating?", named + apart + dates), "the date")


def _draft_further(table: Table, entity: Column, date: Column) -> Column | None:
    """Asks what it means if an obligor has several rows on a date, and returns the column that tells those apart."""
    key, rows = (entity, date, table["rater"]), len(table.sample)
    if (apart := count_combinations(*key) / rows) > 0.97:
        return None
    ids = [own for own in table.free if not own.is_fractional and not own.says(headings.MEASURE, headings.RATING)]
    ids = [own for own in ids if count_combinations(entity, own) < 0.9 * rows <= 0.92 * count_combinations(*key, own)]
    further = min(ids, key=lambda own: (not own.is_named(headings.FACILITY), own.distinct), default=None)
    if further and further.is_named(headings.FACILITY) and entity.is_named(headings.PARTY):
        table.draft.guess({"roll_up": "worst"}, f'An obligor has the worst grade of its facilities, "{further.name}".')
    elif (further or apart < 0.85) and not table.draft["keep"]:
        words = f'"{entity.name}" often has several rows on a date. What are they?'
        words += f" {further.described}" if further else ""
        table.draft.choose("roll_up", words, _meanings(table, entity, date, further))
    return further


def _meanings(table: Table, entity: Column, date: Column, further: Column | None) -> list[Candidate]:
    found = [
        Candidate({"roll_up": "worst"}, "Its facilities, of whose grades it has the worst."),
        Candidate({"roll_up": "last"}, "A later row corrects an earlier one."),
    ]
    if not further or further.distinct > MOST_RATERS:
        return found
    name, kinds = further.name, []
    if date.date_form == "year" and date.cell and further.is_whole and further.numbers.max() <= 12:
        kinds.append(Candidate({"columns.date": [date.name, name]}, f'"{name}" is the month.'))
    if not table["rater"] and not determines(further, entity):
        kinds.append(Candidate({"columns.rater": name}, f'"{name}" names the rater.'))
    if entity.cell:
        kinds.append(Candidate({"columns.entity": [name, entity.name]}, "The two together name the obligor."))
    kinds.append(Candidate({"keep": {name: further.counts.index[0]}}, "Kinds of rating, of which only one counts."))
    return found + kinds if further.says(headings.FACILITY) else kinds + found


def hidden_rater(columns: Iterable[Column], panel: Panel, rating: Column) -> Column | None:
    """A column that obligors share, which flips within an obligor's rows, and whose flips make most of its moves."""
    before, after = panel.pairs
    moves = rating.codes[before] != rating.codes[after]
    few = (own for own in columns if 1 < own.distinct <= (5 if own.is_numeric else MOST_RATERS))
    for column in (own for own in few if own.filled > 0.9):
        flips = column.codes[before] != column.codes[after]
        apart = Panel(panel.obligors * (column.distinct + 1) + column.codes, panel.days)
        is_shared = len(set(apart.obligors)) >= 2 * column.distinct
        if is_shared and not determines(rating, column) and flips.sum() >= 8 and flips.mean() > 0.2:
            own_moves, share = rating.codes[apart.pairs[0]] != rating.codes[apart.pairs[1]], moves[flips].mean()
            if len(own_moves) >= len(before) / 2 and share > 0.3 and own_moves.mean() < share / 2:
                return column
    return None


def by_hidden_rater(table: Table, panel: Panel, rating: Column) -> Panel:
    """Asks about a column that seems to name the rater, and returns the histories of each rater if it does."""
    if table["rater"] or table.draft["roll_up"] or not (rater := hidden_rater(table.free, panel, rating)):
        return panel
    words = f'An obligor\'s rating changes mostly when "{rater.name}" does. Does that column name the rater?'
    table.draft.choose("columns.rater", words, [*candidates("rater", [rater]), Candidate({}, "It does not.")])
    return Panel(panel.obligors * (rater.distinct + 1) + rater.codes, panel.days) if table["rater"] else panel
