"""Seeded raters whose truth is known, as counts by year. Defaults cluster by year through one factor."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from analytics.accuracy.auc import area_under_curve
from analytics.frames import Floats
from analytics.yearly.history import Counts, Defaults, History, Rankings

GRADES = [f"G{rank}" for rank in range(1, 9)]
PDS = np.array([0.0003, 0.001, 0.003, 0.007, 0.015, 0.035, 0.08, 0.2])
MIX = np.array([0.04, 0.1, 0.2, 0.25, 0.2, 0.12, 0.06, 0.03])
"""Of the first book and of those who join it. Their mean PD is 2.1%."""
EXIT_RATE, FIRST_YEAR = 0.08, 2001
FAULTS = ["doubled_defaults", "random_grades", "random_latest", "frozen_latest", "doubled_movement", "missing_defaults"]


def _with_weak_ranking(rated: Floats) -> Floats:
    """PDs drawn towards their mean until each book's accuracy ratio is 0.3. The ratio falls in proportion."""
    mean = (rated @ PDS / rated.sum(1))[:, None]
    kept = 0.3 / (2 * area_under_curve(rated * PDS, rated * (1 - PDS)).area[:, None] - 1)
    return np.asarray(kept * PDS + (1 - kept) * mean)


TRUE_PDS: dict[str | None, Callable[[Floats], Floats]] = {
    "doubled_defaults": lambda _: 2 * PDS,
    "random_grades": lambda _: np.full(len(PDS), MIX @ PDS),
    "weak_ranking": _with_weak_ranking,
}
"""For the faults that last through all years, from each run's obligors by grade."""


@dataclass(frozen=True)
class Book:
    obligors: int
    correlation: float
    persistence: float = 0.0
    is_migration_cyclical: bool = False
    years: int = 10
    fault: str | None = None


def usual_moves(scale: float = 1) -> Floats:
    """Among those who neither default nor leave. About a fifth move, mostly by one grade."""
    start, end = np.indices((len(GRADES), len(GRADES)))
    moves = scale * np.where(start == end, 0, np.where(end > start, 0.085, 0.075) * 0.25 ** (np.abs(end - start) - 1.0))
    return np.asarray(moves + np.diag(1 - moves.sum(1)))


def simulate(book: Book, runs: int, random: np.random.Generator) -> Floats:
    """Counts by run, year, starting grade and end state. The last two states are default and exit."""
    counts = np.zeros((runs, book.years, len(GRADES), len(GRADES) + 2))
    rated, factor = random.multinomial(book.obligors, MIX, runs), random.standard_normal(runs)
    for year in range(book.years):
        factor = book.persistence * factor + np.sqrt(1 - book.persistence**2) * random.standard_normal(runs)
        fault = book.fault if year == book.years - 1 or book.fault in TRUE_PDS else None
        pds = TRUE_PDS[fault](rated.astype(np.float64)) if fault in TRUE_PDS else PDS
        defaults = random.binomial(rated, _given(pds, factor[:, None], book.correlation))
        if fault == "random_latest":
            defaults = np.array([random.multivariate_hypergeometric(own, 50) for own in rated])
        exits = random.binomial(rated - defaults, EXIT_RATE)
        better = usual_moves({"frozen_latest": 0, "doubled_movement": 2}.get(fault or "", 1)).cumsum(1).clip(0, 1)
        better = _given(better, -factor[:, None, None], book.correlation * book.is_migration_cyclical)
        better[..., -1] = 1
        moves = random.multinomial(rated - defaults - exits, np.diff(better, prepend=0).clip(0))
        if book.fault == "missing_defaults":
            defaults, exits = 0 * defaults, exits + defaults
        counts[:, year] = np.dstack([moves, defaults, exits])
        rated = moves.sum(1) + random.multinomial(book.obligors - moves.sum((1, 2)), MIX)
    return counts


def _given(chances: Floats, factor: Floats, correlation: float) -> Floats:
    """The chances in a year, which rise with its factor."""
    return np.asarray(ndtr((ndtri(chances) + np.sqrt(correlation) * factor) / np.sqrt(1 - correlation)))


def as_history(counts: Floats) -> History:
    """One run, as the product sees a portfolio of transitions with a master scale."""
    years, obligors, defaults = FIRST_YEAR + np.arange(len(counts), dtype=float), counts.sum(2), counts[..., -2]
    outcomes = Defaults(years, obligors, defaults, np.where(obligors > 0, PDS, np.nan))
    moves = Counts(years, counts[..., :-2])
    return History(GRADES, outcomes, outcomes, Rankings.of(outcomes), moves, Counts(years - 1, obligors))
