"""Each year's defaults as the one shift of all PDs, on the probit scale, that would have expected them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr, ndtri

from analytics.frames import Floats
from analytics.supervisory.binomial import binomial_p_value
from analytics.yearly.history import Defaults
from analytics.years import Estimate, Yearly

LEAST_SWING = 0.02
GRADE_SWING, LEAST_GRADE_SWING = 0.3, 0.15
"""Of the log of a grade's defaults over those that its year explains."""


@dataclass(frozen=True)
class Shifts:
    """Every year must have an obligor with a PD. In a weighted sample, the noise is that of the effective numbers."""

    counts: Defaults
    correlation: float
    least_swing: float = LEAST_SWING

    @cached_property
    def probits(self) -> Floats:
        return np.asarray(ndtri(np.clip(np.nan_to_num(self.counts.pds), 1e-9, 1 - 1e-9)))

    @cached_property
    def observed(self) -> Floats:
        return np.asarray(self.counts.defaults.sum(1))

    @cached_property
    def expected(self) -> Floats:
        return np.asarray(self.expecting(np.zeros(1)).sum(1))

    def expecting(self, shifts: Floats) -> Floats:
        """The defaults by year and grade, under a shift for each year."""
        return np.asarray(self.counts.obligors * ndtr(self.probits + shifts[..., None]))

    @cached_property
    def yearly(self) -> Yearly:
        # Half a default on both sides keeps a year without any finite, and one that goes as expected at 0.
        half = (units := self.counts.units(1)) / 2
        shifts = shift_for(
            self.probits, self.counts.obligors, self.expected * (self.observed + half) / (self.expected + half)
        )
        # Noise at each year's own shift would give the bad years more weight.
        probits, obligors = self.probits + np.average(shifts, weights=self.expected), self.counts.obligors
        variance, slope = (obligors * ndtr(probits) * ndtr(-probits)).sum(1), (obligors * density(probits)).sum(1)
        noise = units * variance / slope**2 * (variance / (variance + half)) * np.maximum(1, half / self.expected)
        assumed = np.sqrt(self.correlation / (1 - self.correlation))
        return Yearly(self.counts.years, shifts, noise, assumed, self.least_swing)

    def usual_shift(self, swing: float) -> float:
        """The mean shift under right PDs. It is negative, since most years are better than the average one."""
        scale, counts = np.sqrt(1 + swing), self.counts.obligors.reshape(1, -1)
        return float(
            scale * shift_for(self.probits.reshape(1, -1) / scale, counts, self.expected.sum(keepdims=True))[0]
        )

    @cached_property
    def excess(self) -> Estimate:
        """The mean shift less that of right PDs."""
        return replace(mean := self.yearly.mean(), value=mean.value - self.usual_shift(self.yearly.swing))

    @cached_property
    def long_run(self) -> float:
        """The one shift that would have expected the defaults of all the years together."""
        counts = self.counts.obligors.reshape(1, -1)
        return float(shift_for(self.probits.reshape(1, -1), counts, self.observed.sum(keepdims=True))[0])

    def interval(self, confidence: float) -> tuple[float, float]:
        """For the shift that would make the PDs right. It allows for years that were better or worse than usual."""
        low, high = self.excess.interval(confidence)
        return min(low, self.long_run), max(high, self.long_run)

    def worst_case(self, confidence: float) -> float:
        """Long-run defaults over those expected, at the interval's upper end. It is never under the Poisson bound."""
        by_years = self.expecting(np.array([self.interval(confidence)[1]])).sum()
        unit = float(self.counts.units())
        by_count = unit * gammaincinv(self.observed.sum() / unit + 1, (1 + confidence) / 2)
        return float(max(by_years, by_count) / self.expected.sum())

    @property
    def p_too_low(self) -> float:
        """Never under the exact test for independent obligors, which holds however few the defaults are."""
        if self.observed.sum() > max(100 * self.expected.sum(), 4 * float(self.counts.units())):
            # Half a default swamps PDs so near to 0. Markov's inequality holds under any clustering.
            return float(self.expected.sum() / self.observed.sum())
        return max(self.excess.p_above(), self.p_independent(slice(None)))

    @property
    def p_too_high(self) -> float:
        # A calm stretch of years understates the swing, and so overstates the shift of right PDs.
        doubt = (self.yearly.mean().value - self.excess.value) ** 2 * 2 / self.excess.freedom
        widened = replace(self.excess, error=float(np.sqrt(self.excess.error**2 + doubt)))
        obligors, unit = self.counts.obligors.sum(), self.counts.units()
        survivors = obligors - self.observed.sum()
        at_most = binomial_p_value(obligors / unit, survivors / unit, 1 - self.expected.sum() / obligors)
        return max(widened.p_below(), float(at_most))

    def p_independent(self, years: slice) -> float:
        counts = self.counts.among(np.arange(len(self.observed))[years])
        obligors, defaults, unit = counts.obligors.sum(), self.observed[years].sum(), counts.units()
        return float(binomial_p_value(obligors / unit, defaults / unit, self.expected[years].sum() / obligors))


def excess_p_values(shifts: Shifts) -> Floats:
    """Small for a grade with more defaults than both its PD and the whole book's years explain."""
    counts, explained = shifts.counts, shifts.expecting(shifts.yearly.values)
    explained *= np.maximum(1, counts.expected.sum(0) / np.maximum(explained.sum(0), 1e-12))
    observed, units = counts.defaults.sum(0), counts.units(0)
    p_values = np.where(observed > 0, gammainc(observed / units + (observed == 0), explained.sum(0) / units), 1)
    for grade in np.flatnonzero(p_values < 0.5):
        is_filled = explained[:, grade] > 0
        seen, due = (own[is_filled, grade] / units[grade] + 0.5 for own in (counts.defaults, explained))
        noise = due.sum() / seen.sum() / due
        logs = Yearly(counts.years[is_filled], np.log(seen / due), noise, GRADE_SWING, LEAST_GRADE_SWING)
        total = logs.mean(due)
        # The error is that of the years' logs, and the excess that of the totals, which half defaults would dilute.
        excess = np.log(observed[grade] / max(explained[:, grade].sum(), 1e-12))
        p_values[grade] = max(p_values[grade], total.p_above(total.value - excess))
    return p_values


def density(probits: Floats) -> Floats:
    return np.asarray(np.exp(-(probits**2) / 2) / np.sqrt(2 * np.pi))


def shift_for(probits: Floats, obligors: Floats, defaults: Floats) -> Floats:
    """For each row, the shift that expects so many defaults. Newton's steps are on the probit of their share."""
    total, shifts = obligors.sum(1), np.zeros(len(obligors))
    target = ndtri(np.clip(defaults / total, 1e-12, 1 - 0.25 / np.maximum(total, 1)))
    for _ in range(30):
        moved = probits + shifts[:, None]
        now = ndtri(np.clip((obligors * ndtr(moved)).sum(1) / total, 1e-15, 1 - 1e-15))
        slope = (obligors * density(moved)).sum(1) / total / density(now)
        shifts += (step := np.clip((target - now) / np.maximum(slope, 1e-3), -2, 2))
        if np.abs(step).max() < 1e-7:
            break
    return shifts
