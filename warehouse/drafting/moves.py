"""Finds two columns that hold a state before and after, whatever their headings."""

from itertools import combinations

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate, Draft

MOST_LABELS = 40


def label_pair(columns: list[Column]) -> list[Column]:
    """The two with the most labels in common, if those are most of the labels of both. Empty if there are none."""

    def shared(pair: tuple[Column, Column]) -> int:
        common = len(pair[0].counts.index.intersection(pair[1].counts.index))
        return common * (
            common >= max(2, 0.6 * min(own.distinct for own in pair), 0.4 * max(own.distinct for own in pair))
        )

    few = [own for own in columns if own.distinct <= MOST_LABELS and own.flags is None and not own.is_fractional]
    few = [own for own in few if not own.says(headings.COUNT, headings.DEFAULT)]
    # Numbered grades are low and leave hardly a gap, where counts scatter.
    few = [own for own in few if not own.is_numeric or (own.numbers > own.distinct + 2).mean() < 0.15]
    best = max(combinations(few, 2), key=shared, default=None)
    return list(best) if best and shared(best) else []


def days_pair(columns: list[Column]) -> list[Column]:
    """Two counts of days past due. Those who pay nothing are later by just the length of the period."""
    days = [own for own in columns if own.is_whole and own.numbers.min() >= 0 and 30 < own.numbers.max() < 4000]
    for first, second in combinations(days, 2):
        steps = (second.numbers - first.numbers).abs()
        is_a_period = max(steps.between(*period).mean() for period in [(28, 31), (89, 92), (365, 366)]) > 0.08
        is_often_current = min((own.numbers == 0).mean() for own in (first, second)) > 0.3
        are_named = first.says(headings.LATE_DAYS) and second.says(headings.LATE_DAYS)
        if are_named or (is_a_period and (is_often_current or steps.between(28, 31).mean() > 0.3)):
            return [first, second]
    return []


def draft_moves(draft: Draft, pair: list[Column], is_sure: bool) -> bool:
    """For a row for each move. False if the user says that these are no moves."""
    start, end = sorted(pair, key=lambda own: own.says(headings.LATER, headings.NEW) - own.says(headings.EARLIER))
    one_way, other_way = (
        {"history": "transitions", "columns.rating": first.name, "columns.to": second.name}
        for first, second in [(start, end), (end, start)]
    )
    if is_sure and (start.says(headings.EARLIER) or end.says(headings.LATER, headings.NEW)):
        draft.values |= one_way
        draft.guesses["history"] = "Each row has a state before and after."
        return True
    offered = [Candidate(one_way, "Each row moves from the first to the second."), Candidate(other_way, "The reverse.")]
    words = f'"{start.name}" and "{end.name}" hold the same kind of state. Which is the earlier?'
    return bool(draft.choose("columns.rating", words, [*offered, Candidate({}, "Neither: they are of one date.")]))
