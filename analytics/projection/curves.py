"""Ways to give each grade a PD. Arrays run over the grades, best first."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, elementwise, isotonic_regression
from scipy.special import betaincinv, expit, ndtr, ndtri

from analytics.accuracy.auc import area_under_curve
from analytics.frames import Floats
from analytics.supervisory.binomial import correlated_p_value

STEEPEST = 30.0


def isotonic(rates: Floats, obligors: Floats) -> Floats:
    """The nearest rates that never fall from one grade to the next worse."""
    pds, is_known = np.full(len(rates), np.nan), ~np.isnan(rates)
    pds[is_known] = isotonic_regression(rates[is_known], weights=obligors[is_known]).x
    return pds


@dataclass(frozen=True)
class Matched:
    a: float
    b: float
    pds: Floats


def moment_matching(survivors: Floats, mean_pd: float, accuracy_ratio: float) -> Matched | None:
    """The curve 1 / (1 + exp(a + b ndtri(u))) with that mean and accuracy (Tasche, 2013), if there is one.

    A grade's u is the share of the survivors in worse grades, and half of its own.
    """
    if not (0 < mean_pd < 1 and accuracy_ratio > 0):
        return None
    share, least = survivors / survivors.sum(), 0.25 / survivors.sum()
    scores = ndtri((share[::-1].cumsum()[::-1] - share / 2).clip(least, 1 - least))

    def intercept(b: float) -> float:
        """A grade has exp(-a - b score) defaulters for each survivor, which fixes a."""
        return float(np.log(share @ np.exp(-b * scores) * (1 - mean_pd) / mean_pd))

    def excess(b: float) -> float:
        return float(2 * area_under_curve(share * np.exp(-b * scores), share).area - 1 - accuracy_ratio)

    if excess(STEEPEST) <= 1e-9:
        return None
    b = brentq(excess, 0, STEEPEST) if excess(0) < 0 else 0.0
    return Matched(intercept(b), b, expit(-intercept(b) - b * scores))


def most_prudent(obligors: Floats, defaults: Floats, confidence: float, correlation: float = 0) -> Floats:
    """The upper bound for each grade together with all worse ones (Pluto and Tasche, 2005)."""
    return upper_bound(obligors[::-1].cumsum()[::-1], defaults[::-1].cumsum()[::-1], confidence, correlation)


def upper_bound(obligors: Floats, defaults: Floats, confidence: float, correlation: float = 0) -> Floats:
    """The PD at which so few defaults have the chance 1 - confidence."""
    bounds, is_open = np.where(obligors > 0, 1.0, np.nan), obligors > defaults
    n, d = obligors[is_open], defaults[is_open]
    bounds[is_open] = betaincinv(d + 1, n - d, confidence)
    if correlation and is_open.any():
        # The bound's probit is a quantile of the factor plus one shock, so their own quantiles enclose it.
        tails = confidence / 2, (1 + confidence) / 2
        ends = [
            np.sqrt(correlation) * ndtri(tail) + np.sqrt(1 - correlation) * ndtri(betaincinv(d + 1, n - d, tail))
            for tail in tails
        ]
        found = elementwise.find_root(
            lambda probit, n, d: ndtri(correlated_p_value(n, d + 1, ndtr(probit), correlation)) - ndtri(confidence),
            ends,
            args=(n, d),
            tolerances={"xatol": 1e-9, "fatol": 1e-8},
        )
        bounds[is_open] = ndtr(found.x)
    return bounds
