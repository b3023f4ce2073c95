"""Completes young vintages by the way in which the older ones went on."""

import numpy as np

from analytics.frames import Floats, ratio

YOUNGEST = 6
"""Before this age a vintage's few defaults would be multiplied many times over."""
BACKTEST_MONTHS = 12


def factors(defaults: Floats) -> Floats:
    """The growth of the cumulative defaults from each age to the next, among the vintages that have both.

    `defaults` has a row for each vintage and a column for each age, and is NaN where that is not reached.
    """
    has_both = ~np.isnan(defaults[:, 1:] + defaults[:, :-1])
    return ratio(np.where(has_both, defaults[:, 1:], 0).sum(0), np.where(has_both, defaults[:, :-1], 0).sum(0))


def completed(defaults: Floats, youngest: int = YOUNGEST) -> Floats:
    """The defaults, continued where they can be. A vintage without any cannot, as nothing times a factor is nothing."""
    is_known, filled = ~np.isnan(defaults), defaults.copy()
    can_grow = (is_known.sum(1) > youngest) & (np.nansum(defaults, 1) > 0)
    for age, factor in enumerate(factors(defaults), start=1):
        growing = can_grow & ~is_known[:, age]
        filled[growing, age] = filled[growing, age - 1] * factor
    return filled


def backtest(defaults: Floats, reached: Floats) -> Floats:
    """What `completed` gave for each age that has been reached since, when each vintage was a year younger."""
    was_known = np.arange(defaults.shape[1]) <= reached[:, None] - BACKTEST_MONTHS
    return np.where(was_known | np.isnan(defaults), np.nan, completed(np.where(was_known, defaults, np.nan)))
