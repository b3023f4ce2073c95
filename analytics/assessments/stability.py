"""Are the ratings stable? They must say something of next year's, and the latest year must be like the others."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from analytics.checks.records import Checks, Figures, Limit
from analytics.checks.verdicts import Question
from analytics.diagnosis.raters import Model
from analytics.frames import ratio
from analytics.yearly import bad_years
from analytics.yearly.history import Counts
from analytics.years import Estimate, Yearly

CHECKS = Checks()
FEWEST_YEARS = 3
MOVEMENT_SWING, LEAST_MOVEMENT_SWING = 0.15, 0.06
"""Of the log of the movement."""
MIX_SWING, LEAST_MIX_SWING = 0.12, 0.03
"""Of a year's change in the mean rank or in its standard deviation, in standard deviations."""
WEAK_MEMORY, VERY_WEAK_MEMORY = 0.5, 0.25
"""The correlations between an obligor's ranks a year apart under which ratings are amber and red."""
MEMORY_SWING, LEAST_MEMORY_SWING = 0.05, 0.02
FEWEST_MOVING = 0.2
"""A book in which fewer move in a year is not erratic. States of arrears pass quickly, but most loans stay current."""
EXPLAIN = "Find out what moved the ratings: a change of method, of policy or of the data."
DOWNTURN = "\n{fails:if}{is_amber_at_most:if}Downgrades rose in that year, so a recession may be the cause."
ERRATIC = {
    "fault": "The ratings are erratic",
    "passed": "The ratings are not shown to be erratic",
    "evidence": "An obligor's grades a year apart have a correlation of {memory:.2f}, against a limit of {level}.",
    "advice": "Look for noisy inputs, or for ids that are reused.",
}


def _estimate(model: Model) -> Figures:
    def unconfirmed(why: str, standing: str = "thin_evidence") -> Figures:
        return {"standing": standing, "why": why, "is_optional": True}

    if model.rater.setup.history == "loans":
        return unconfirmed("A tape shows each loan only when it was made, so no grade can move.", "not_testable")
    if len(model.history.grades) < 2:
        return unconfirmed("The book has no grades to move between.", "not_testable")
    passes = {"standing": "passes", "is_optional": True, "model_version": model.version or None}
    if not len(model.history.moves.years) and any(latest_distribution.measure(model)):
        return passes | {"why": "The latest change in the distribution is like the earlier ones. There are no moves."}
    if not (moves := _comparable_moves(model)):
        needed = f"{FEWEST_YEARS} years with {model.rater.policy.smallest_cohort} performing obligors each"
        return unconfirmed(f"The history is too short to say what is usual. That takes {needed}, including the latest.")
    if (memory := _memory(moves)) and memory.value < WEAK_MEMORY:
        return unconfirmed("The ratings seem erratic from year to year, but chance could explain that.")
    pairs, moved = _moved(moves)
    still = np.concatenate([moves.obligors[:-1], [np.diag(moves.obligors[-1].sum(1))]])
    if movement(replace(moves, obligors=still)).latest_change().p_apart() >= latest_movement.amber_below * model.share:
        return unconfirmed("So few ratings move, or so unevenly, that even a frozen year would pass.")
    latest, usual = moved[-1] / pairs[-1], moved[:-1].sum() / pairs[:-1].sum()
    figures = {"year": moves.years[-1], "latest": latest, "usual": usual, "pairs": pairs[-1], "before": len(pairs) - 1}
    return passes | figures | {"do_most_move": min(latest, usual) > 0.5, "has_changed": bool(model.earlier)}


QUESTION = Question(
    "stability",
    "Did ratings move as usual?",
    "stability",
    _estimate,
    """In {year:.0f}, {latest:.1%} of {pairs:whole} obligors changed grade, against {usual:.1%} in the \
    {before:years} before.
    {do_most_move:if}So most ratings change every year. This verdict does not say that so much movement is acceptable.
    {has_changed:if}Moves across a change of model are left out.""",
)


def _large_enough(model: Model, counts: Counts) -> Counts:
    """No year is, in a book that has no grades or is a tape."""
    is_large = counts.obligors.sum(tuple(range(1, counts.obligors.ndim))) >= model.rater.policy.smallest_cohort
    is_large &= len(model.history.grades) > 1 and model.rater.setup.history != "loans"
    return Counts(counts.years[is_large], counts.obligors[is_large])


def _comparable_moves(model: Model) -> Counts | None:
    moves = _large_enough(model, model.history.moves)
    return moves if len(moves.years) >= FEWEST_YEARS and moves.years[-1] == model.history.moves.years[-1] else None


def _moved(moves: Counts) -> tuple[np.ndarray, np.ndarray]:
    """Each year's obligors, and those of them who changed grade."""
    return (pairs := moves.obligors.sum((1, 2))), pairs - np.trace(moves.obligors, axis1=1, axis2=2)


def _is_downturn(model: Model) -> bool:
    moves = _large_enough(model, model.history.moves)
    return bool(len(moves.years) and bad_years.have_downgrades_risen(moves, moves.years[-1]))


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


@CHECKS.declare(
    "stability",
    alarms=Limit(0.03, 0.004),
    fault="The ratings did not move as usual in {year:.0f}",
    passed="The movement in {year:.0f} is within the usual variation",
    evidence="""{moved:if}They moved {times:.2g} times as much as usual, after allowing for the economy.
    {moved:unless}No rating changed."""
    + DOWNTURN,
    advice=EXPLAIN,
)
def latest_movement(model: Model) -> Iterator[Figures]:
    if moves := _comparable_moves(model):
        change, moved = movement(moves).latest_change(), _moved(moves)[1][-1]
        figures = {"p_value": change.p_apart(), "year": moves.years[-1], "times": np.exp(change.value), "moved": moved}
        yield figures | {"is_amber_at_most": moved and _is_downturn(model)}


@CHECKS.declare(
    "stability",
    alarms=Limit(0.001),
    fault="No rating changed in {year:.0f}",
    passed="No rating changed in {year:.0f}, which can be chance in a book with so few moves",
    advice="Check that every rating is reviewed at least once a year.",
)
def frozen_years(model: Model) -> Iterator[Figures]:
    if moves := _comparable_moves(model):
        pairs, moved = _moved(moves)
        if len(frozen := np.flatnonzero(moved[:-1] == 0)) and moved.any():
            # A quarter of the usual movement would still be a calm year, and no frozen one.
            largest = frozen[np.argmax(pairs[frozen])]
            chance = np.exp(-pairs[largest] * moved.sum() / pairs.sum() / 4) * len(pairs)
            yield {"p_value": min(chance, 1), "year": moves.years[largest]}


@CHECKS.declare(
    "stability",
    alarms=Limit(0.005, 0.001),
    fault="The distribution over the grades changed in {year:.0f} as never before",
    passed="The change in the distribution in {year:.0f} is within the usual variation",
    evidence="The {figure} went from {before:.2f} to {after:.2f}." + DOWNTURN,
    advice=EXPLAIN,
)
def latest_distribution(model: Model) -> Iterator[Figures]:
    mixes = _large_enough(model, model.history.distribution)
    follows = np.flatnonzero(np.diff(mixes.years) == 1)
    if len(follows) < FEWEST_YEARS or follows[-1] + 2 < len(mixes.years):
        return
    ranks, sizes = np.arange(mixes.obligors.shape[1]) + 1, mixes.obligors.sum(1)
    mean = mixes.obligors @ ranks / sizes
    spread = np.sqrt(np.maximum(mixes.obligors @ ranks**2 / sizes - mean**2, 0))
    unit, noise, found = max(spread.mean(), 0.5), (1 / sizes[1:] + 1 / sizes[:-1])[follows], []
    for figure, values in [("average grade, counted from the best as 1,", mean), ("spread, in notches,", spread)]:
        changes = Yearly(
            mixes.years[follows + 1], np.diff(values)[follows] / unit, noise / 2, MIX_SWING, LEAST_MIX_SWING
        )
        p_value = min(2 * changes.latest_change().p_apart(), 1)
        found.append({"p_value": p_value, "figure": figure, "before": values[-2], "after": values[-1]})
    context = {"year": mixes.years[-1], "is_amber_at_most": mean[-1] > mean[-2] and _is_downturn(model)}
    yield min(found, key=lambda figures: figures["p_value"]) | context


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


def _forgetful(model: Model, level: float) -> Iterator[Figures]:
    if memory := _memory(_large_enough(model, model.history.moves)):
        yield {"p_value": memory.p_below(level), "memory": memory.value, "level": level}


@CHECKS.declare("stability", alarms=Limit(0.001, 0.001), **ERRATIC)
def very_erratic_ratings(model: Model) -> Iterator[Figures]:
    """Where it fails, it takes the place of erratic_ratings."""
    return (
        figures
        for figures in _forgetful(model, VERY_WEAK_MEMORY)
        if figures["p_value"] < very_erratic_ratings.amber_below * model.share
    )


@CHECKS.declare("stability", alarms=Limit(0.005), **ERRATIC)
def erratic_ratings(model: Model) -> Iterator[Figures]:
    if not any(very_erratic_ratings.measure(model)):
        yield from _forgetful(model, WEAK_MEMORY)
