"""Tells a bad year from a bad model, by what the ratings and the economy did in it."""

import numpy as np
from scipy.special import ndtri

from analytics.yearly.history import Counts
from analytics.years import Yearly

LEAN_SWING, LEAST_LEAN_SWING = 0.15, 0.03
UNUSUAL = 0.1
"""The p-value under which a year's downgrades count as more than usual."""
SLUMP = 0.01
"""A GDP gap that is this far below zero, or has fallen this much in a year, is no calm year."""


def have_downgrades_risen(moves: Counts, year: float) -> bool | None:
    """Against the upgrades, and beyond the earlier years. None if the moves of that year cannot be compared."""
    if len(moves.years) < 3 or moves.years[-1] != year:
        return None
    start, end = np.indices(moves.obligors.shape[1:])
    down, up = ((moves.obligors * way).sum((1, 2)) + 0.5 for way in (end > start, end < start))
    pairs = moves.obligors.sum((1, 2)) + 1
    lean = ndtri(down / pairs) - ndtri(up / pairs)
    yearly = Yearly(moves.years, lean, (1 / down + 1 / up) / 4, LEAN_SWING, LEAST_LEAN_SWING)
    return yearly.latest_change().p_above() < UNUSUAL


def is_economy_calm(gaps: dict[int, float], year: float) -> bool | None:
    now, before = gaps.get(int(year), np.nan), gaps.get(int(year) - 1, np.nan)
    return None if np.isnan(now + before) else bool(min(now, now - before) > -SLUMP)


def signs_in(moves: Counts, gaps: dict[int, float], year: float) -> dict[str, object]:
    """Whether the ratings or the economy show a bad year. In a year that `is_calm`, defaults are the model's fault."""
    downgrades_rose, calm_economy = have_downgrades_risen(moves, year), is_economy_calm(gaps, year)
    signs = ["downgrades rose"] * bool(downgrades_rose) + ["the economy was weak"] * (calm_economy is False)
    is_calm = bool(downgrades_rose is False and calm_economy)
    return {"signs": signs, "is_calm": is_calm, "is_cause_unknown": not (signs or is_calm)}
