"""Finds the column of ratings: few values in some order, which persist for an obligor but do move."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
import pandas as pd

from analytics.accuracy.auc import worse_ranked_z
from warehouse.drafting import headings
from warehouse.drafting.arrears import is_days_late
from warehouse.drafting.column import Column, count_combinations
from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.keys import candidates, stated
from warehouse.drafting.panel import Panel
from warehouse.drafting.sample import Sample
from warehouse.drafting.vocabularies import Ladder, known_ladder, numbered_ladder, split
from warehouse.errors import quoted
from warehouse.settings.scale import MOST_GRADES
from warehouse.settings.scales import is_short_term

_SHORT = re.compile(r"\bshort|^st$|^s$|kurzfrist", re.IGNORECASE)
_LONG = re.compile(r"\blong|^lt$|^l$|langfrist", re.IGNORECASE)


def ladder_of(column: Column, counts: pd.Series) -> Ladder | None:
    return known_ladder(counts, column.says(headings.STAGE)) or numbered_ladder(counts)


def risk_z(ranks: pd.Series, is_bad: pd.Series) -> float:
    """How clearly the bad rows have the higher ranks, in standard errors. It is 0 where that cannot be told."""
    by_rank = is_bad.astype(float).groupby(ranks).agg(["sum", "count"])
    return float(np.nan_to_num(worse_ranked_z(by_rank["sum"], by_rank["count"] - by_rank["sum"])))


@dataclass(eq=False)
class Contender:
    column: Column
    panel: Panel
    others: list[Column]

    @cached_property
    def ladder(self) -> Ladder | None:
        return ladder_of(self.column, self.column.counts)

    @property
    def is_known(self) -> bool:
        return bool(self.ladder and self.ladder.source)

    @cached_property
    def ranks(self) -> pd.Series:
        return (self.ladder or split(self.column.counts)).ranks(self.column.values)

    @cached_property
    def moves(self) -> pd.Series:
        before, after = self.panel.steps(self.ranks)
        return after - before

    @property
    def is_mechanical(self) -> bool:
        """Whether it never moves, as a class of asset, or only one way, as an age."""
        changes = self.moves[self.moves != 0]
        is_counter = not self.is_known and len(changes) >= 20 and abs(np.sign(changes).mean()) > 0.95
        return bool(is_counter or (len(self.moves) >= 4 and changes.empty))

    @property
    def persists(self) -> bool:
        return bool(self.moves.any()) and self.panel.persistence(self.column) > 0.2

    @cached_property
    def points(self) -> int:
        """The evidence of its contents. A known vocabulary counts double."""
        changes, steps = self.moves[self.moves != 0].abs(), self.ranks.nunique()
        is_gradual = bool(self.ladder) and steps > 3 and len(changes) >= 10 and changes.mean() < 0.75 * (steps + 1) / 3
        signs = [bool(self.ladder), self.persists, is_gradual, self._tells_risk()]
        return int(2 * self.is_known + sum(signs) - 3 * self.is_mechanical)

    @property
    def name_merit(self) -> int:
        says = self.column.says
        if says(headings.OTHER_RATING, headings.EARLIER, headings.LATER) or re.search(
            "prior|prev|sub", self.column.words
        ):
            return int(says(headings.RATING))
        return 3 if says(headings.RATING) else 2 if says(headings.WEAK_RATING) else 0

    def _tells_risk(self) -> bool:
        if (self.ladder or split(self.column.counts)).defaults:
            return True
        for other in (own for own in self.others if own is not self.column):
            if self.ladder and other.flags is not None and abs(risk_z(self.ranks, other.flags)) > 3:
                return True
            if other.is_fractional and other.numbers.dropna().between(0, 1).all():
                # Labels in no known order are put in that of the figure, which could be a PD.
                ranks = self.ranks if self.ladder else other.numbers.groupby(self.ranks).transform("mean")
                if ranks.count() > 5 * ranks.nunique() * (not self.ladder) and follows(other.numbers, ranks):
                    return True
        return False


def follows(numbers: pd.Series, ranks: pd.Series) -> bool:
    """Whether the numbers rise or fall closely with the ranks."""
    both = pd.DataFrame({"numbers": numbers, "ranks": ranks}).dropna()
    return bool(both.nunique().min() > 1 and abs(both.rank().corr().iloc[0, 1]) > 0.6)


def contenders(sample: Sample, draft: Draft, panel: Panel) -> list[Contender]:
    """The columns that could be ratings, the likeliest first."""
    free = [own for own in sample.columns if own.name not in draft.columns]
    few = [own for own in free if own.distinct <= MOST_GRADES and own.filled > 0.25 and not is_days_late(own)]
    few = [own for own in few if own.flags is None and not own.date_styles]
    found = [Contender(own, panel, free) for own in few if not own.is_fractional or own.says(headings.RATING)]
    found = [own for own in found if own.ranks.nunique() > 1 or own.is_known or own.name_merit == 3]
    for earlier, later in permutations(list(found), 2):
        if earlier in found and later in found and lags(panel, earlier.column, later.column):
            is_ahead = later.column.says(headings.LATER) or later.column.filled < earlier.column.filled - 0.02
            found.remove(later if is_ahead else earlier)
    found.sort(key=lambda own: (-own.points, -own.name_merit))
    return [own for at, own in enumerate(found) if not any(_are_one(own.column, other.column) for other in found[:at])]


def _are_one(first: Column, second: Column) -> bool:
    """Whether they are two spellings of the same thing, such as a grade and its number."""
    return first.distinct == second.distinct == count_combinations(first, second) > 2


def lags(panel: Panel, earlier: Column, later: Column) -> bool:
    """Whether one column repeats what the other had on the obligor's row before."""
    before, after = panel.pairs
    repeated = earlier.values.to_numpy()[after] == later.values.to_numpy()[before]
    return (
        len(before) > 0
        and repeated.mean() > 0.9
        and repeated.mean() > (earlier.values == later.values).to_numpy()[after].mean()
    )


def draft_rating(sample: Sample, draft: Draft, panel: Panel, has_figures: bool) -> Column | None:
    """None for a book that has only figures, such as PDs, to rank by."""
    if "columns.rating" in draft.stated and not str(draft.stated["columns.rating"]).startswith("#"):
        if rating := stated(sample, draft, "rating"):
            draft.values["columns.rating"] = rating.name
        return rating
    if {"columns.pd", "columns.score"} & draft.settled.keys() and not any(
        own.says(headings.RATING) for own in sample.columns
    ):
        return None
    found = contenders(sample, draft, panel)
    late = [own for own in sample.columns if own.name not in draft.columns and is_days_late(own)]
    serious = [
        own for own in found if own.is_known or own.points >= 3 or (own.name_merit == 3 and not own.is_mechanical)
    ]
    if serious:
        top = serious[0].points
        close = [
            own for own in serious if own.points >= top - 1 or (own.persists and (own.is_known or own.name_merit == 3))
        ]
        named = [own for own in close if own.name_merit == max(other.name_merit for other in close)]
        best = named[0]
        is_clear = not close[1:] or (not named[1:] and (best.points == top or (best.is_known and best.name_merit == 3)))
        if is_clear and (best.is_known or best.name_merit or best.points == 4) and found[0].points <= best.points + 1:
            draft.guess("columns.rating", best.column.name, f"It has {best.column.described}.")
            return best.column
    elif len(named_late := [own for own in late if own.says(headings.LATE_DAYS)]) == 1:
        draft.guess("columns.rating", named_late[0].name, "It counts days past due.")
        return named_late[0]
    elif has_figures and not any(own.points >= 2 or own.name_merit == 3 for own in found):
        return None
    if not (choices := [*(own.column for own in dict.fromkeys([*serious, *found])), *late][:6]):
        return None
    without = [Candidate({}, "None of these. Any PD or score then ranks alone.")] * has_figures
    answer = draft.choose(
        "columns.rating", "Which column holds the current rating?", candidates("rating", choices) + without
    )
    return sample[answer["columns.rating"]] if answer else None


def without_short_term(sample: Sample, draft: Draft) -> Sample:
    """Keeps the long-term rows, if a column tells them from short-term ones."""
    ratings = [own for own in sample.columns if (ladder := known_ladder(own.counts)) and ladder.built_in]
    if not ratings:
        return sample
    is_short = ratings[0].values.isin(list(filter(is_short_term, ratings[0].counts.index)))
    for column in (own for own in sample.columns if 2 <= own.distinct <= 10 and own not in ratings):
        long = list(filter(_LONG.search, column.counts.index))
        if not (long and any(map(_SHORT.search, column.counts.index))):
            shares = is_short.groupby(column.values).mean()
            long = list(shares.index[shares == 0]) if shares[shares > 0].min() > 0.5 else []
        if long:
            others = quoted(column.counts.index.difference(long))
            draft.guess(
                "keep", {column.name: long if long[1:] else long[0]}, f"The rows of {others} are short-term ratings."
            )
            return sample.where(column, long)
    return sample
