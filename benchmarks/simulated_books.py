"""Seeded books of single obligors, with segments, drivers, vintages and sizes. Defaults cluster by year and sector."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from analytics.diagnosis.cuts import Cut, Kind
from analytics.frames import Floats
from analytics.yearly.history import Counts, Defaults, History
from analytics.yearly.versions import Versions
from benchmarks.simulated_raters import EXIT_RATE, FIRST_YEAR, MIX, PDS, as_history, usual_moves

SEGMENT_VALUES = (10, 8, 5, 4, 3)
"""The first two segments are sectors, whose values have good and bad years of their own."""
DRIVERS, SECTOR_CORRELATION, PERSISTENCE = 40, 0.01, 0.3
A_THIRD = 0.028
"""The asset correlation at which a year's defaults swing by about a third."""
NEW_MODEL_YEARS = 4
SIZES = (0.05, 0.15, 0.3, 0.5)


@dataclass(frozen=True)
class Story:
    """What happens to a book. Without an event it is sound."""

    event: str | None
    obligors: int
    correlation: float
    years: int = 10
    sector_correlation: float = SECTOR_CORRELATION
    drivers: int = DRIVERS


@dataclass(frozen=True)
class Simulated:
    history: History
    cuts: list[Cut]
    versions: Versions | None
    shares: Floats
    """Each driver's missing share and each one's unchanged share, by year."""
    with_next_year: Defaults
    """The history's years, and the one that follows them."""


def simulate(story: Story, random: np.random.Generator) -> Simulated:
    years, grades = story.years, len(PDS)
    sizes = np.round(story.obligors * (1.15 if story.event == "growth" else 1) ** (np.arange(years + 1) - years / 2))
    book, factor = _joiners(int(sizes[0]), 0, story.drivers, random), _factors((years + 1,), random)
    sectors = _factors((years, 2, max(SEGMENT_VALUES)), random) * np.sqrt(story.sector_correlation)
    columns = book.shape[1] - 1
    counts, cells = np.zeros((years, grades, grades + 2)), np.zeros((2, columns, max(years + 1, 10), years, grades))
    for year in range(years):
        ranks, own = book[:, 0], sectors[year, 0, book[:, 3]] + sectors[year, 1, book[:, 4]]
        is_recession = story.event == "recession" and year == years - 1
        common = np.sqrt(story.correlation) * factor[year]
        spread = np.sqrt(1 - story.correlation - 2 * story.sector_correlation)
        if is_recession:
            common = _shift_for_times(2.3)
        chances = ndtr((ndtri(_true_pds(story, year))[ranks] + common + own) / (1 if is_recession else spread))
        if story.event == "weak_tenth" and year >= years - 3:
            chances = np.where(book[:, 3] == 0, 2.5 * chances, chances)
        if story.event == "large_loans":
            chances = np.where(book[:, 2] == 0, 4 * chances, chances)
        defaults = random.random(len(book)) < chances
        ends = _moved(ranks, story, year, random)
        ends = np.where(defaults, grades, np.where(random.random(len(book)) < EXIT_RATE, grades + 1, ends))
        np.add.at(counts[year], (ranks, ends), 1)
        places = (np.arange(columns) * cells.shape[2] + book[:, 1:]) * grades + ranks[:, None]
        for at, counted in enumerate([places, places[defaults]]):
            tally = np.bincount(counted.ravel(), minlength=cells[0, :, :, 0].size)
            cells[at, :, :, year] = tally.reshape(columns, -1, grades)
        book[:, 0] = ends
        book = book[ends < grades]
        book = np.vstack([book, _joiners(max(int(sizes[year + 1]) - len(book), 0), year + 1, story.drivers, random)])
    history = as_history(counts)
    versions = _versions(counts) if story.event == "new_model" else None
    rated = np.bincount(book[:, 0], minlength=grades)
    chances = ndtr((ndtri(PDS) + np.sqrt(story.correlation) * factor[-1]) / np.sqrt(1 - story.correlation))
    obligors, bad = np.vstack([counts.sum(2), rated]), np.vstack([counts[..., -2], random.binomial(rated, chances)])
    longer = Defaults(FIRST_YEAR + np.arange(years + 1.0), obligors, bad, np.broadcast_to(PDS, bad.shape))
    return Simulated(history, _cuts(cells, history), versions, _shares(story, random), longer)


def _factors(shape: tuple[int, ...], random: np.random.Generator) -> Floats:
    """Standard normal, and persistent along the first axis."""
    factors = random.standard_normal(shape)
    for year in range(1, len(factors)):
        factors[year] = PERSISTENCE * factors[year - 1] + np.sqrt(1 - PERSISTENCE**2) * factors[year]
    return factors


def _joiners(count: int, vintage: int, drivers: int, random: np.random.Generator) -> np.ndarray:
    """Each one's rank, vintage, size, segments and drivers' deciles. The drivers follow the rank at which it joins."""
    ranks = random.choice(len(MIX), count, p=MIX)
    values = ndtr(0.5 * (ranks[:, None] - 3.2) / 1.6 + 0.87 * random.standard_normal((count, drivers), np.float32))
    segments = random.integers(0, SEGMENT_VALUES, (count, len(SEGMENT_VALUES)))
    sizes = random.choice(len(SIZES), count, p=SIZES)
    return np.column_stack([ranks, np.full(count, vintage), sizes, segments, np.minimum(10 * values, 9).astype(int)])


def _true_pds(story: Story, year: int) -> Floats:
    if story.event == "late_excess":
        return PDS * (2 if year >= story.years - 3 else 0.7)
    if story.event == "sliding_accuracy":
        # The accuracy ratio of PDS is 0.7, and it falls in proportion as they are drawn towards their mean.
        kept = 1 - 3 / 7 * year / (story.years - 1)
        return np.asarray(kept * PDS + (1 - kept) * (MIX @ PDS))
    return PDS


def _shift_for_times(times: float) -> float:
    shifts = np.linspace(0, 1, 1001)
    return float(np.interp(times * (MIX @ PDS), ndtr(ndtri(PDS) + shifts[:, None]) @ MIX, shifts))


def _moved(ranks: np.ndarray, story: Story, year: int, random: np.random.Generator) -> np.ndarray:
    if story.event == "redrawn":
        return random.choice(len(MIX), len(ranks), p=MIX)
    is_change = story.event == "new_model" and year == story.years - NEW_MODEL_YEARS - 1
    moves = usual_moves(4 if is_change else 1)
    if story.event == "recession" and year == story.years - 1:
        more = np.triu(moves, 1)
        moves = moves + more - np.diag(more.sum(1))
    return np.asarray((random.random(len(ranks))[:, None] > moves.cumsum(1)[ranks, :-1]).sum(1))


def _cuts(cells: Floats, history: History) -> list[Cut]:
    kinds: list[Kind] = ["vintage", "size"]
    kinds += ["category" if at < len(SEGMENT_VALUES) else "number" for at in range(cells.shape[1] - 2)]
    values = list(map(str, range(cells.shape[2])))
    return [
        Cut(f"column {at}", kind, values, history.outcomes.years, cells[0, at], cells[1, at], cells[0, at] * PDS)
        for at, kind in enumerate(kinds)
    ]


def _versions(counts: Floats) -> Versions:
    """The year at whose end the new model took over belongs to the old one, and its moves to neither."""
    first, new, old = len(counts) - NEW_MODEL_YEARS, as_history(counts), as_history(counts[:-NEW_MODEL_YEARS])
    moves, mixes = (Counts(own.years[first:], own.obligors[first:]) for own in (new.moves, new.distribution))
    part = replace(new.since(FIRST_YEAR + first), moves=moves, distribution=mixes)
    return Versions({"new": part}, part, ["old"], old, FIRST_YEAR + first - 1)


def _shares(story: Story, random: np.random.Generator) -> Floats:
    """Levels from 0.5% to 30%, which swing by a fifth. A frozen driver stops changing for a third of the book."""
    levels = np.exp(random.uniform(np.log(0.005), np.log(0.3), 2 * story.drivers))
    shares = np.minimum(levels * np.exp(0.2 * _factors((story.years, 2 * story.drivers), random)), 1).T
    if story.event == "frozen_driver":
        shares[0, -2:] += (1 - shares[0, -2:]) / 3
    return np.asarray(random.binomial(story.obligors, shares) / story.obligors)
