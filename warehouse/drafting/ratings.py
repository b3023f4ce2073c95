"""Finds the column of ratings: few values in some order, which persist for an obligor but do move."""

import re

import numpy as np
import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.arrears import arrears_bands, is_days_late
from warehouse.drafting.column import Column, determines, only
from warehouse.drafting.panel import Panel
from warehouse.drafting.table import Table
from warehouse.drafting.vocabularies import Ladder, known_ladder, numbered_ladder, split
from warehouse.errors import quoted
from warehouse.settings.scale import MOST_GRADES
from warehouse.settings.scales import is_short_term

MOST_NUMBERED = 40
"""More numbers than these are a score."""
_SHORT = re.compile(r"\bshort|^st$|^s$|kurzfrist", re.IGNORECASE)
_LONG = re.compile(r"\blong|^lt$|^l$|langfrist", re.IGNORECASE)


def ladder_of(column: Column, counts: pd.Series) -> Ladder | None:
    return known_ladder(counts, column.says(headings.STAGE)) or numbered_ladder(counts)


def could_be_ratings(column: Column) -> bool:
    is_few = column.distinct <= (MOST_NUMBERED if column.is_numeric else MOST_GRADES) and column.filled > 0.25
    is_figure = column.is_fractional and column.share(re.compile(r"\d\d?([.,]\d)?").fullmatch) < 1
    is_other = column.flags is not None or column.could_be_dates or column.says(headings.MEASURE)
    return is_few and (column.says(headings.RATING) or not (is_figure or is_other))


def fill_rating(table: Table, panel: Panel) -> Column | None:
    """The one column that is headed as the rating, or else the only one that behaves as one and has known labels."""
    likely = _likely(table, panel)
    sound = [own for own in likely if not _is_mechanical(own, panel) and not own.says(headings.EARLIER, headings.LATER)]
    if named := only(own for own in sound if own.is_named(headings.RATING)):
        others = (own for own in sound if not (determines(own, named) or determines(named, own)))
        rivals = (own for own in others if _is_known(own) or (own.says(headings.RATING) and ladder_of(own, own.counts)))
        return table.fill("rating", None if any(rivals) else named)
    late = only(own for own in table.free if is_days_late(own) and own.is_named(headings.LATE_DAYS))
    is_alone = len(likely) == 1 and sound and _is_known(sound[0])
    return table.fill("rating", sound[0] if is_alone else late if not likely and panel.repeats else None)


def ask_rating(table: Table, panel: Panel, is_needed: bool) -> Column | None:
    """Where something else ranks the obligors, it asks only if a column is likely."""
    choices = rating_choices(table, panel) if is_needed else _likely(table, panel)
    return table.ask("rating", "Which column holds the current rating?", choices, "None does." * (not is_needed))


def rating_choices(table: Table, panel: Panel) -> list[Column]:
    """All the columns that could be ratings, the likeliest first."""
    others = [own for own in table.free if (could_be_ratings(own) and own.distinct > 1) or arrears_bands(own, panel)]
    others.sort(key=lambda own: (not arrears_bands(own, panel), not own.says(headings.STATE), own.is_numeric))
    return list(dict.fromkeys(_likely(table, panel) + others))


def _likely(table: Table, panel: Panel) -> list[Column]:
    """Those that say so in their heading or their labels, or that move as ratings do. A prior rating comes last."""
    fitting = [own for own in table.free if could_be_ratings(own) and not is_days_late(own)]
    found = [own for own in fitting if own.says(headings.RATING) or _is_known(own) or _moves_as_a_rating(own, panel)]
    current = [own for own in found if not any(other is not own and lags(panel, own, other) for other in fitting)]

    def doubts(own: Column) -> tuple[bool, ...]:
        is_of_another_day = own.says(headings.EARLIER, headings.LATER)
        return _is_mechanical(own, panel), is_of_another_day, not own.is_named(headings.RATING), not _is_known(own)

    return sorted(current or found, key=doubts)


def _is_known(column: Column) -> bool:
    return bool(known_ladder(column.counts, column.says(headings.STAGE)))


def _moves(column: Column, panel: Panel) -> pd.Series:
    before, after = panel.steps((ladder_of(column, column.counts) or split(column.counts)).ranks(column.values))
    return after - before


def _is_mechanical(column: Column, panel: Panel) -> bool:
    """Whether it never moves, as a class of asset, or only one way, as an age."""
    changes = (moves := _moves(column, panel))[moves != 0]
    is_counter = not _is_known(column) and len(changes) >= 20 and abs(np.sign(changes).mean()) > 0.95
    return bool(is_counter or (len(moves) >= 20 and changes.empty))


def _moves_as_a_rating(column: Column, panel: Panel) -> bool:
    return panel.persistence(column) > 0.2 and bool(_moves(column, panel).any()) and not _is_mechanical(column, panel)


def lags(panel: Panel, earlier: Column, later: Column) -> bool:
    """Whether one column repeats what the other had on the obligor's row before, and that is no look ahead."""
    before, after = panel.pairs
    if not len(before) or later.says(headings.LATER) or later.filled < earlier.filled - 0.02:
        return False
    repeated = (earlier.values.to_numpy()[after] == later.values.to_numpy()[before]).mean()
    return bool(repeated > max(0.9, (earlier.values == later.values).to_numpy()[after].mean()))


def draft_long_term(table: Table) -> None:
    """Keeps the long-term rows, if a column tells them from short-term ones."""
    ratings = [own for own in table.sample.columns if (ladder := known_ladder(own.counts)) and ladder.built_in]
    for column in (own for own in table.free if ratings and 2 <= own.distinct <= 10 and own not in ratings):
        long = list(filter(_LONG.search, column.counts.index))
        if not (long and any(map(_SHORT.search, column.counts.index))):
            is_short = ratings[0].values.isin(list(filter(is_short_term, ratings[0].counts.index)))
            shares = is_short.groupby(column.values).mean()
            long = list(shares.index[shares == 0]) if shares[shares > 0].min() > 0.5 else []
        if long and ratings[0].values.groupby(column.values).nunique()[long].any() and not column.is_fractional:
            reason = f"The rows of {quoted(column.counts.index.difference(long))} are short-term ratings."
            table.draft.guess({"keep": {column.name: long if long[1:] else long[0]}}, reason)
            return
