"""Completes young vintages by the way in which the older ones went on."""

import numpy as np

from analytics.frames import Floats, ratio

YOUNGEST = 6
"""Before this age a vintage's few defaults would be multiplied many times over."""
FEWEST_DEFAULTS = 10
"""For a segment: in the vintage, and behind each factor, so that one more moves an estimate by a tenth at most."""
BACKTEST_MONTHS = 12


def factors(defaults: Floats, fewest: int = 1) -> Floats:
    """The growth of the cumulative defaults from each age to the next, among the vintages that have both.

    `defaults` has a row for each vintage and a column for each age, and is NaN where that is not reached.
    A factor is NaN if it would rest on too few defaults.
    """
    has_both = ~np.isnan(defaults[:, 1:] + defaults[:, :-1])
    later, earlier = (np.where(has_both, own, 0).sum(0) for own in (defaults[:, 1:], defaults[:, :-1]))
    return ratio(later, earlier * (earlier >= fewest))


def completed(defaults: Floats, youngest: int = YOUNGEST, fewest: int = 1) -> Floats:
    """The defaults, continued for each vintage that is old enough and has enough of them, as far as factors go."""
    is_known, filled = ~np.isnan(defaults), defaults.copy()
    can_grow = (is_known.sum(1) > youngest) & (np.where(is_known, defaults, 0).max(1) >= fewest)
    for age, factor in enumerate(factors(defaults, fewest), start=1):
        growing = can_grow & ~is_known[:, age]
        filled[growing, age] = filled[growing, age - 1] * factor
    return filled


def backtest(defaults: Floats, reached: Floats, fewest: int = 1) -> Floats:
    """What `completed` gave for each age that has been reached since, when each vintage was a year younger."""
    was_known = np.arange(defaults.shape[1]) <= reached[:, None] - BACKTEST_MONTHS
    estimated = completed(np.where(was_known, defaults, np.nan), fewest=fewest)
    return np.where(was_known | np.isnan(defaults), np.nan, estimated)
