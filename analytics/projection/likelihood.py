"""Each year's Z from its counts, and the asset correlation that migrations show.

A grade ends in a column or a worse one with the chance ndtr(bar - sigma Z), where sigma^2 = rho / (1 - rho).
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtri, log_ndtr, logsumexp

from analytics.frames import Floats
from analytics.projection.one_factor import thresholds

_NODES, _WEIGHTS = hermegauss(15)
HIGHEST_SIGMA = 3.0
"""A correlation of 0.9."""
FAR = 40.0
"""Stands for an infinite bar."""


@dataclass(frozen=True)
class Cycle:
    correlation: float
    log_likelihood: float
    z: Floats
    z_sd: Floats
    shifts: Floats
    """Each year's sigma Z by its own counts alone."""
    noise: Floats
    """Their sampling variances."""


def sigma_of(correlation: float) -> float:
    return float(np.sqrt(correlation / (1 - correlation)))


class Likelihood:
    """Of counts by year, grade and end state. `pooled` is the average matrix, with a chance for each filled cell."""

    def __init__(self, counts: Floats, pooled: Floats) -> None:
        self.year, grade, state = np.nonzero(counts)
        self.by_year = (self.year == np.arange(len(counts))[:, None]) * counts[self.year, grade, state]
        bars = thresholds(pooled).clip(-FAR, FAR)
        self.upper, self.lower = bars[grade, state, None], bars[grade, state + 1, None]
        self.modes = np.zeros(len(counts))
        """Of sigma Z. Each search starts where the last one ended."""

    def best(self) -> Cycle:
        """By maximum likelihood."""
        peak = minimize_scalar(
            lambda sigma: -self._at(sigma).log_likelihood,
            bounds=(0, HIGHEST_SIGMA),
            method="bounded",
            options={"xatol": 1e-6},
        )
        found, flat = self._at(peak.x), self._at(0)
        return found if found.log_likelihood > flat.log_likelihood + 1e-6 else flat

    def given(self, correlation: float) -> Cycle:
        return self._at(sigma_of(correlation))

    def _at(self, sigma: float) -> Cycle:
        """The nodes lie about each year's mode, since a large book's peak would fall between fixed ones."""
        scale, modes = np.sqrt(1 + sigma**2), self.modes * (sigma > 0)
        for _ in range(100):
            slope, precision = self._derivatives(modes, scale)
            curvature = 1 + sigma**2 * precision
            step = (sigma**2 * slope - modes) / curvature
            if (np.abs(step) * np.sqrt(curvature)).max() <= 1e-3 * sigma:
                break
            modes = modes + step.clip(-1, 1)
        self.modes, precision = modes, np.maximum(precision, 1e-9)
        z = (modes / (sigma or 1))[:, None] + _NODES / np.sqrt(curvature)[:, None]
        logs = self.by_year @ _log_between(*self._bars(sigma * z, scale))
        logs += (_NODES**2 - z**2) / 2 + np.log(_WEIGHTS) - np.log(curvature)[:, None] / 2
        totals = logsumexp(logs, 1, keepdims=True)
        posterior = np.exp(logs - totals)
        mean = (posterior * z).sum(1)
        spread = np.sqrt((posterior * (z - mean[:, None]) ** 2).sum(1))
        return Cycle(1 - 1 / scale**2, float(totals.sum()), mean, spread, modes + slope / precision, 1 / precision)

    def _bars(self, shifts: Floats, scale: float) -> tuple[Floats, Floats]:
        return scale * self.upper - shifts[self.year], scale * self.lower - shifts[self.year]

    def _derivatives(self, shifts: Floats, scale: float) -> tuple[Floats, Floats]:
        """The slope of each year's log-likelihood by its shift, and minus its curvature."""
        upper, lower = self._bars(shifts[:, None], scale)
        log_chance = _log_between(upper, lower) + np.log(2 * np.pi) / 2
        at_upper, at_lower = np.exp(-(upper**2) / 2 - log_chance), np.exp(-(lower**2) / 2 - log_chance)
        first = at_lower - at_upper
        return (self.by_year @ first)[:, 0], (self.by_year @ (first**2 + upper * at_upper - lower * at_lower))[:, 0]


def _log_between(upper: Floats, lower: Floats) -> Floats:
    """log(ndtr(upper) - ndtr(lower)), from the nearer tail."""
    is_right = upper + lower > 0
    high, low = log_ndtr(np.where(is_right, -lower, upper)), log_ndtr(np.where(is_right, -upper, lower))
    return np.asarray(high + np.log(-np.expm1(np.minimum(low - high, -1e-300))))


def correlation_interval(cycle: Cycle, confidence: float) -> tuple[float, float]:
    """The correlations under which the yearly shifts scatter as a chi-square allows (Viechtbauer, 2007).

    A profile interval would take the pooled matrix as known, and shrink to a point on a large book.
    """

    def scatter(correlation: float) -> float:
        weights = 1 / (cycle.noise + correlation / (1 - correlation))
        return float(weights @ (cycle.shifts - np.average(cycle.shifts, weights=weights)) ** 2)

    def end(tail: float) -> float:
        level, highest = chdtri(len(cycle.shifts) - 1, tail), 1 - 1e-9
        if scatter(0) <= level or scatter(highest) >= level:
            return float(scatter(0) > level)
        return float(brentq(lambda correlation: scatter(correlation) - level, 0, highest))

    return min(end((1 - confidence) / 2), cycle.correlation), max(end((1 + confidence) / 2), cycle.correlation)
