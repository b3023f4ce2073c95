"""Intervals for a proportion."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv, ndtr, ndtri, stdtrit

from analytics.frames import Floats, ratio
from analytics.years import ASSUMED_FREEDOM, FEW_YEARS, INTERVAL_PERSISTENCE

FEW_EVENTS = 10


def jeffreys_interval(events: ArrayLike, trials: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """Equal tails of Beta(x + 1/2, n - x + 1/2), reaching 0 when x = 0 and 1 when x = n.

    The ends are those of Brown, Cai and DasGupta (2001). Without them the interval would leave
    out its own estimate.
    """
    # Large grids repeat a few small counts, and the quantile function is the costly part.
    pairs, position = np.unique(np.asarray(events, float) + 1j * np.asarray(trials, float), return_inverse=True)
    x, n, tail = pairs.real, pairs.imag, (1 - confidence) / 2
    low = np.where(x > 0, betaincinv(x + 0.5, n - x + 0.5, tail), 0.0)
    high = np.where(x < n, betaincinv(x + 0.5, n - x + 0.5, 1 - tail), 1.0)
    return np.where(n > 0, low, np.nan)[position], np.where(n > 0, high, np.nan)[position]


@dataclass(frozen=True)
class YearSums:
    """Sums over the years of a proportion's events x and trials n. A horizon of several years is one such year."""

    x: Floats
    n: Floats
    xx: Floats
    xn: Floats
    nn: Floats
    overlap: Floats | float = 1
    """In how many cohorts one event is counted."""

    @classmethod
    def of(cls, x: Floats, n: Floats, overlap: float = 1) -> "YearSums":
        """The first axis runs over the years."""
        return cls(x.sum(0), n.sum(0), (x * x).sum(0), (x * n).sum(0), (n * n).sum(0), overlap)

    @property
    def years(self) -> Floats:
        """The number of equally large years that are worth as much."""
        return ratio(self.n**2, self.nn)

    @property
    def is_short(self) -> NDArray[np.bool_]:
        return np.asarray(self.years < FEW_YEARS - 0.5)


def interval_over_years(sums: YearSums, confidence: float, correlation: float) -> tuple[Floats, Floats]:
    """Jeffreys' interval, widened on the probit scale by the swing between years.

    With few years, or too few events to show it, the swing is at least that of the asset correlation.
    """
    share, years = np.clip(ratio(sums.x, sums.n), 1e-12, 1 - 1e-12), sums.years
    persistence = INTERVAL_PERSISTENCE
    # The variance of the mean of so many persistent years, over that of one year.
    odds = persistence / (1 - persistence)
    of_mean = (1 + 2 * odds - 2 * odds * (1 - persistence**years) / (1 - persistence) / years) / years
    squares = sums.xx - 2 * share * sums.xn + share**2 * sums.nn
    by_noise = share * (1 - share) * sums.n * sums.overlap * (1 - 1 / years)
    # Noise can hide a swing, so half a standard deviation less than its mean is taken off.
    by_noise *= 1 - np.sqrt(0.5 / np.maximum(years - 1, 1))
    variance = np.nan_to_num(ratio(np.maximum(squares - by_noise, 0), sums.nn * (1 - of_mean) * (years > 1.5)))
    # A rare event's yearly rate is about lognormal, so its swing is taken in logs and then carried to probits.
    tail = np.maximum(np.minimum(share, 1 - share), np.minimum(ratio(0.5 * sums.overlap, sums.n), 0.5))
    in_logs, slope = np.log1p(variance / tail**2), np.exp(-(ndtri(tail) ** 2) / 2) / np.sqrt(2 * np.pi) / tail
    # A few years seldom hold the worst that a skewed rate can do, so the wider they swing the more they understate it.
    in_logs *= 1 + np.minimum(in_logs, 1)
    is_assumed = sums.is_short | (np.minimum(sums.x, sums.n - sums.x) < FEW_EVENTS * sums.overlap)
    in_logs = np.maximum(in_logs, is_assumed * correlation * slope**2)
    freedom = np.where(sums.is_short, ASSUMED_FREEDOM, years - 1)
    # The second term is Cox's, for the doubt about the swing itself.
    margin = stdtrit(freedom, (1 + confidence) / 2) * np.sqrt(in_logs * of_mean + in_logs**2 / 2 / freedom) / slope
    low, high = jeffreys_interval(sums.x / sums.overlap, sums.n / sums.overlap, confidence)
    low_probit, high_probit = (ndtri(np.clip(end, 1e-12, 1 - 1e-12)) for end in (low, high))
    # Without an event, or without a miss, the year's swing lies beyond Jeffreys' end.
    start = np.where(sums.x == 0, high_probit, np.where(sums.x == sums.n, low_probit, ndtri(share)))
    return (
        np.where(low == 0, 0, ndtr(start - np.hypot(start - low_probit, margin))),
        np.where(high == 1, 1, ndtr(start + np.hypot(high_probit - start, margin))),
    )
