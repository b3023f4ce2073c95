"""Tests whether one value of a column has more defaults than the rest of the book explains.

A value's excess is a shift on the probit scale. Sampling noise moves it, and so do the value's own good and bad years.
The size of that swing is learnt from the column's other values, and each size that they leave possible has its say.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, xlogy

from analytics.diagnosis.cuts import Cut
from analytics.frames import Floats, ratio
from analytics.yearly.shifts import density
from analytics.years import PERSISTENCE

ASSUMED_SWING = 0.1
"""The standard deviation of a value's own yearly shift, with one year. It is a correlation of 0.01 within a sector."""
SWINGS = np.geomspace(0.03, 0.4, 12)
_LOG_PRIOR = -((np.log(SWINGS / 0.07) / 0.6) ** 2) / 2
LASTING_MISFIT = 0.06
"""No model follows a number exactly. The bins of one may be off by this much for good, and not be weak spots."""


@dataclass(frozen=True)
class Excess:
    """Each value's, over some of the years."""

    shift: Floats
    """Beyond that of the rest of the book. NaN for a value that is all of the book, or has no expected default."""
    noise: Floats
    """Its sampling variance."""
    exposed: Floats
    """The variance that a yearly swing of 1 would add."""
    misfit: float

    @classmethod
    def of(cls, cut: Cut, years: np.ndarray) -> "Excess":
        counts = cut.obligors.sum(2), cut.observed, cut.expected, cut.variance, cut.slope
        n, seen, due, variance, slope = (own[:, years].sum(1) for own in counts)
        # Half a default less makes the normal tail stand for that of a count.
        nearer = seen - np.clip(seen - due, -0.5, 0.5)
        shift = _shift(n, nearer, due, slope) - _shift(*(own.sum() - own for own in (n, nearer, due, slope)))
        rest_seen, rest_due = np.maximum(seen.sum() - nearer, 0), due.sum() - due
        deviance = 2 * (xlogy(nearer, ratio(nearer, due)) + xlogy(rest_seen, ratio(rest_seen, rest_due)))
        squared = np.maximum(deviance, 0) * ratio(due, variance)
        plain = ratio(variance, slope**2) + ratio(variance.sum() - variance, (slope.sum() - slope) ** 2)
        noise = np.where(squared > 1, ratio(shift**2, squared), plain)
        yearly = cut.slope[:, years]
        swung = ((yearly @ PERSISTENCE ** np.abs(cut.years[years, None] - cut.years[years])) * yearly).sum(1)
        exposed = ratio(swung, slope**2) + ratio(swung.sum() - swung, (slope.sum() - slope) ** 2)
        misfit = LASTING_MISFIT * (cut.kind == "number" and len(cut.years) > 1)
        return cls(np.where((due > 1e-6) & (rest_due > 1e-6), shift, np.nan), noise, exposed, misfit)

    def errors(self, swings: Floats) -> Floats:
        """The standard error of each shift, for swings by value and by size."""
        return np.asarray(np.sqrt(self.noise[:, None] + self.exposed[:, None] * swings**2 + self.misfit**2))

    def p_values(self, swings: Floats, chances: Floats) -> Floats:
        return np.asarray((ndtr(-self.shift[:, None] / self.errors(swings)) * chances).sum(1))


def _shift(obligors: Floats, seen: Floats, due: Floats, slope: Floats) -> Floats:
    """About the shift of all PDs that would expect the defaults that were seen."""
    before, after = (ndtri(np.clip(ratio(own, obligors), 1e-12, 1 - 1e-6)) for own in (due, np.maximum(seen, 0.25)))
    return np.asarray((after - before) * ratio(obligors * density(before), slope))


def swing_chances(cut: Cut, left_out: Collection[int]) -> Floats:
    """How likely each of SWINGS is, by the yearly defaults of the values that are not left out."""
    others = ~np.isin(np.arange(len(cut.values)), list(left_out))
    seen, due, variance, slope = (own[others] for own in (cut.observed, cut.expected, cut.variance, cut.slope))
    level, free = np.nan_to_num(ratio(seen.sum(0), due.sum(0))), 1 - ratio(due, due.sum(0))
    is_used = (free > 0.01) & (due * level >= 0.5) & (variance > 0)
    # On the scale of square roots, a few more defaults than expected weigh as much as a few less.
    apart = 2 * (np.sqrt(seen + 0.375) - np.sqrt(due * level + 0.125))[is_used]
    squares = apart**2 * due[is_used] / variance[is_used] / free[is_used]
    spreads = 1 + SWINGS[:, None] ** 2 * (slope**2 * level)[is_used] / variance[is_used]
    logs = _LOG_PRIOR - (np.log(spreads) + squares / spreads) @ free[is_used] / 2
    chances = np.exp(logs - logs.max())
    return np.asarray(chances / chances.sum())
