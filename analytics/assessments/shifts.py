"""Each year's defaults as the one shift of all PDs, on the probit scale, that would have expected them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from analytics.assessments.history import Defaults
from analytics.frames import Floats
from analytics.supervisory.binomial import binomial_p_value
from analytics.years import Estimate, Yearly

LEAST_SWING = 0.02


@dataclass(frozen=True)
class Shifts:
    """Every year must have an obligor with a PD."""

    counts: Defaults
    correlation: float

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
        shifts = shift_for(
            self.probits, self.counts.obligors, self.expected * (self.observed + 0.5) / (self.expected + 0.5)
        )
        # Noise at each year's own shift would give the bad years more weight.
        probits, obligors = self.probits + np.average(shifts, weights=self.expected), self.counts.obligors
        variance, slope = (obligors * ndtr(probits) * ndtr(-probits)).sum(1), (obligors * density(probits)).sum(1)
        noise = variance / slope**2 * (variance / (variance + 0.5)) * np.maximum(1, 0.5 / self.expected)
        assumed = np.sqrt(self.correlation / (1 - self.correlation))
        return Yearly(self.counts.years, shifts, noise, assumed, LEAST_SWING)

    @cached_property
    def excess(self) -> Estimate:
        """The mean shift less that of right PDs, which is negative: most years are better than the average one."""
        scale, mean = np.sqrt(1 + self.yearly.swing), self.yearly.mean()
        right = scale * shift_for(
            self.probits.reshape(1, -1) / scale, self.counts.obligors.reshape(1, -1), self.expected.sum(keepdims=True)
        )
        return replace(mean, value=mean.value - float(right[0]))

    @cached_property
    def long_run(self) -> float:
        """The one shift that would have expected the defaults of all the years together."""
        counts = self.counts.obligors.reshape(1, -1)
        return float(shift_for(self.probits.reshape(1, -1), counts, self.observed.sum(keepdims=True))[0])

    def interval(self, confidence: float) -> tuple[float, float]:
        """For the shift that would make the PDs right. It allows for years that were better or worse than usual."""
        low, high = self.excess.interval(confidence)
        return min(low, self.long_run), max(high, self.long_run)

    @property
    def p_too_low(self) -> float:
        """Never under the exact test for independent obligors, which holds however few the defaults are."""
        return max(self.excess.p_above(), self.p_independent(slice(None)))

    @property
    def p_too_high(self) -> float:
        # A calm stretch of years understates the swing, and so overstates the shift of right PDs.
        doubt = (self.yearly.mean().value - self.excess.value) ** 2 * 2 / self.excess.freedom
        widened = replace(self.excess, error=float(np.sqrt(self.excess.error**2 + doubt)))
        obligors = self.counts.obligors.sum()
        at_most = binomial_p_value(obligors, obligors - self.observed.sum(), 1 - self.expected.sum() / obligors)
        return max(widened.p_below(), float(at_most))

    def p_independent(self, years: slice) -> float:
        obligors = self.counts.obligors[years].sum()
        return float(binomial_p_value(obligors, self.observed[years].sum(), self.expected[years].sum() / obligors))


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
