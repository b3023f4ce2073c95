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


def moment_matching(obligors: Floats, defaults: Floats, mean_pd: float) -> Matched | None:
    """The curve 1 / (1 + exp(a + b ndtri(u))) with that mean and the counts' AUC (Tasche, 2013), if there is one.

    A grade's u is the share of the survivors in worse grades, and half of its own.
    """
    survivors, mix = obligors - defaults, obligors / obligors.sum()
    if not 0.5 < (auc := area_under_curve(defaults, survivors).area) < 1:
        return None
    worse = (survivors[::-1].cumsum()[::-1] - survivors / 2).clip(0.25, survivors.sum() - 0.25)
    scores = ndtri(worse / survivors.sum())

    def curve(b: float) -> Matched:
        a = brentq(lambda a: mix @ expit(-a - b * scores) - mean_pd, -50 - 10 * b, 50 + 10 * b)
        return Matched(a, b, expit(-a - b * scores))

    def excess(b: float) -> float:
        pds = curve(b).pds
        return float(area_under_curve(mix * pds, mix * (1 - pds)).area - auc)

    return curve(brentq(excess, 0, STEEPEST)) if excess(0) < 0 < excess(STEEPEST) - 1e-9 else None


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
