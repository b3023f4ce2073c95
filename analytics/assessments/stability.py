"""Are the ratings stable? They must say something of next year's, and the latest year must be like the others."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from analytics.assessments import bad_years
from analytics.assessments.checks import Check, Verdict, judged
from analytics.assessments.history import Counts, History
from analytics.frames import Floats, ratio
from analytics.wording import plural
from analytics.years import Estimate, Yearly

FEWEST_YEARS = 3
MOVEMENT_SWING, LEAST_MOVEMENT_SWING = 0.15, 0.06
"""Of the log of the movement."""
MIX_SWING, LEAST_MIX_SWING = 0.12, 0.03
"""Of a year's change in the mean rank or in its standard deviation, in standard deviations."""
WEAK_MEMORY, VERY_WEAK_MEMORY = 0.5, 0.25
"""The correlations between an obligor's ranks a year apart under which ratings are amber and red."""
MEMORY_SWING, LEAST_MEMORY_SWING = 0.05, 0.02
MOSTLY_MOVING = 0.5
FEWEST_MOVING = 0.2
"""A book in which fewer move in a year is not erratic. States of arrears pass quickly, but most loans stay current."""


def assess(history: History, smallest: int) -> Verdict:
    moves, mixes = _large_enough(history.moves, smallest), _large_enough(history.distribution, smallest)
    needed = f"{FEWEST_YEARS} years with {smallest} performing obligors each"
    if len(history.grades) < 2:
        return Verdict(None, "The book has no grades to move between.")
    checks, memory = list(_distribution(mixes)), _memory(moves)
    has_downturn = bool(len(moves.years) and bad_years.have_downgrades_risen(moves, moves.years[-1]))
    if has_downturn and checks and np.diff(_mean_ranks(mixes))[-1] > 0:
        checks = list(map(_in_a_downturn, checks))
    checks += [_erratic(memory)] if memory else []
    if not len(history.moves.years):
        if not checks:
            return Verdict(None, f"The history is too short to say what is usual. That takes changes over {needed}.")
        evidence = f"There are {plural(len(mixes.years), 'year')} of counts by grade, but no moves over twelve months."
        return judged(checks, evidence, "The latest change in the distribution is like the earlier ones.")
    if len(moves.years) < FEWEST_YEARS or moves.years[-1] != history.moves.years[-1]:
        lacking = f"The history is too short to say what is usual. That takes {needed}, including the latest."
        return judged(checks, "", "", lacking)
    pairs = moves.obligors.sum((1, 2))
    moved = pairs - np.trace(moves.obligors, axis1=1, axis2=2)
    usual = moved[:-1].sum() / pairs[:-1].sum()
    evidence = (
        f"In {moves.years[-1]:.0f}, {moved[-1] / pairs[-1]:.1%} of {pairs[-1]:,.0f} obligors changed grade, against "
        f"{usual:.1%} in the {len(pairs) - 1} years before."
    )
    if min(usual, moved[-1] / pairs[-1]) > MOSTLY_MOVING:
        evidence += " So most ratings change every year. This verdict does not say that so much movement is acceptable."
    checks.append(_in_a_downturn(_latest_movement(moves)) if has_downturn and moved[-1] else _latest_movement(moves))
    if len(frozen := np.flatnonzero(moved[:-1] == 0)) and moved.any():
        # A quarter of the usual movement would still be a calm year, and no frozen one.
        largest = frozen[np.argmax(pairs[frozen])]
        chance = np.exp(-pairs[largest] * moved.sum() / pairs.sum() / 4) * len(pairs)
        words = f"No rating changed in {moves.years[largest]:.0f}"
        checks.append(
            Check("frozen_years", min(chance, 1), words, f"{words}, which can be chance in a book with so few moves")
        )
    still = moves.obligors.copy()
    still[-1] = np.diag(still[-1].sum(1))
    could_fail = _latest_movement(replace(moves, obligors=still)).status != "green"
    doubt = None if could_fail else "So few ratings move, or so unevenly, that even a frozen year would pass."
    if memory and memory.value < WEAK_MEMORY:
        doubt = "The ratings seem erratic from year to year, but chance could explain that."
    return judged(checks, evidence, "The ratings moved about as much as in earlier years.", doubt)


def _in_a_downturn(check: Check) -> Check:
    return replace(check, can_be_red=False, more="Downgrades rose in that year, so a recession may be the cause.")


def _memory(moves: Counts) -> Estimate | None:
    """The correlation between an obligor's ranks at the two ends of a year. None if few obligors move at all."""
    ranks, pairs = np.arange(moves.obligors.shape[1]), moves.obligors.sum((1, 2))
    if np.trace(moves.obligors.sum(0)) >= (1 - FEWEST_MOVING) * pairs.sum():
        return None
    starts, ends = (ranks - (moves.obligors.sum(axis) @ ranks / pairs)[:, None] for axis in (2, 1))
    spreads = (moves.obligors.sum(2) * starts**2).sum(1) * (moves.obligors.sum(1) * ends**2).sum(1)
    values = ratio(np.einsum("tij,ti,tj->t", moves.obligors, starts, ends), np.sqrt(spreads))
    if not (is_known := ~np.isnan(values)).any():
        return None
    return Yearly(moves.years, values, 1 / pairs, MEMORY_SWING, LEAST_MEMORY_SWING).among(is_known).mean()


def _erratic(memory: Estimate) -> Check:
    seen = f"an obligor's grades a year apart have a correlation of {memory.value:.2f}"
    words, passed = f"The ratings are erratic: {seen}", f"The ratings are not shown to be erratic: {seen}"
    worst = Check(
        "very_erratic_ratings", memory.p_below(VERY_WEAK_MEMORY), f"{words}, under {VERY_WEAK_MEMORY}", passed
    )
    milder = Check("erratic_ratings", memory.p_below(WEAK_MEMORY), f"{words}, under {WEAK_MEMORY}", passed)
    return worst if worst.status == "red" else milder


def _large_enough(counts: Counts, smallest: int) -> Counts:
    is_large = counts.obligors.sum(tuple(range(1, counts.obligors.ndim))) >= max(smallest, 1)
    return Counts(counts.years[is_large], counts.obligors[is_large])


def movement(moves: Counts) -> Yearly:
    """The log of the notches that an obligor moves each way, in a year that leans neither up nor down.

    The cycle trades upgrades for downgrades. The mean of their probits, and of their sizes' logs, leaves that out.
    """
    start, end = np.indices(moves.obligors.shape[1:])
    probits, sizes, noise = [], [], []
    for way, could in [(end < start, start > 0), (end > start, start < start.max())]:
        count, notches, squares = (
            (moves.obligors * way * np.abs(end - start) ** power).sum((1, 2)) + 0.5 for power in range(3)
        )
        probits.append(ndtri(count / ((moves.obligors * could).sum((1, 2)) + 1)))
        sizes.append(np.log(notches / count))
        noise.append(squares / notches**2 / 4)
    values = np.log(ndtr(np.mean(probits, 0))) + np.mean(sizes, 0)
    return Yearly(moves.years, values, np.sum(noise, 0), MOVEMENT_SWING, LEAST_MOVEMENT_SWING)


def _latest_movement(moves: Counts) -> Check:
    change, latest = movement(moves).latest_change(), moves.obligors[-1]
    words = f"ratings moved {np.exp(change.value):.2g} times as much as usual, after allowing for the economy"
    words = words if latest.sum() > latest.trace() else "no rating changed"
    words = f"In {moves.years[-1]:.0f}, {words}"
    return Check("latest_movement", change.p_apart(), words, f"{words}, which is within the usual variation")


def _mean_ranks(mixes: Counts) -> Floats:
    return np.asarray(mixes.obligors @ np.arange(mixes.obligors.shape[1]) / mixes.obligors.sum(1))


def _distribution(mixes: Counts) -> Iterator[Check]:
    follows = np.flatnonzero(np.diff(mixes.years) == 1)
    if len(follows) < FEWEST_YEARS or follows[-1] + 2 < len(mixes.years):
        return
    ranks, sizes = np.arange(mixes.obligors.shape[1]), mixes.obligors.sum(1)
    mean = _mean_ranks(mixes)
    spread = np.sqrt(np.maximum(mixes.obligors @ ranks**2 / sizes - mean**2, 0))
    unit, noise, found = max(spread.mean(), 0.5), (1 / sizes[1:] + 1 / sizes[:-1])[follows], []
    for name, values in [
        ("average grade, counted from the best as 1,", mean + 1),
        ("spread of the grades, in notches,", spread),
    ]:
        changes = Yearly(
            mixes.years[follows + 1], np.diff(values)[follows] / unit, noise / 2, MIX_SWING, LEAST_MIX_SWING
        )
        words = f"In {mixes.years[-1]:.0f}, the {name} went from {values[-2]:.2f} to {values[-1]:.2f}"
        found.append(
            Check(
                "latest_distribution",
                min(2 * changes.latest_change().p_apart(), 1),
                f"{words}, unlike any earlier change",
                f"{words}, which is within the usual variation",
            )
        )
    yield min(found, key=lambda check: check.p_value)
