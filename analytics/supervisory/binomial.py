"""The chance of so many defaults, if the PD is right."""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv, ndtr, ndtri

from analytics.frames import Floats

_NODES, _WEIGHTS = hermegauss(64)
_WEIGHTS /= _WEIGHTS.sum()


def jeffreys_p_value(obligors: ArrayLike, defaults: ArrayLike, pd: ArrayLike) -> Floats:
    n, d = np.asarray(obligors, float), np.asarray(defaults, float)
    return np.asarray(betainc(d + 0.5, n - d + 0.5, pd))


def binomial_p_value(obligors: ArrayLike, defaults: ArrayLike, pd: ArrayLike) -> Floats:
    n, d = np.asarray(obligors, float), np.asarray(defaults, float)
    return np.where(d > 0, betainc(np.where(d > 0, d, 1), n - d + 1, pd), np.where(np.isnan(pd), np.nan, 1.0))


def correlated_p_value(obligors: ArrayLike, defaults: ArrayLike, pd: ArrayLike, correlation: float) -> Floats:
    """In Vasicek's one-factor model, for this very number of obligors.

    There are d defaults or more when sqrt(rho) X + sqrt(1 - rho) Z <= ndtri(pd), with X the factor
    and Z the d-th lowest of the obligors' own shocks. The quadrature runs over whichever of the two
    terms varies less, since as a function of the other the chance is close to a step.
    """
    n, d, pds = np.broadcast_arrays(*(np.atleast_1d(np.asarray(part, float)) for part in (obligors, defaults, pd)))
    chances = binomial_p_value(n, d, pds)
    is_open = (d > 0) & (pds > 0) & (pds < 1)
    a, b, bar = d[is_open, None], (n - d + 1)[is_open, None], ndtri(pds[is_open, None])
    shared, own = np.sqrt(correlation), np.sqrt(1 - correlation)
    # A small part of a default, as a weighted sample can have, has quantiles that underflow.
    shock_spread = np.diff(ndtri(betaincinv(np.maximum(a, 0.1), b, ndtr([-1, 1]))))[:, 0] / 2
    by_shock, given = own * shock_spread < shared, np.empty((len(a), len(_NODES)))
    # The upper quantiles come from the mirrored distribution, where they keep their precision.
    lower = ndtri(betaincinv(a[by_shock], b[by_shock], ndtr(_NODES[_NODES < 0])))
    upper = -ndtri(betaincinv(b[by_shock], a[by_shock], ndtr(-_NODES[_NODES > 0])))
    given[by_shock] = ndtr((bar[by_shock] - own * np.hstack([lower, upper])) / shared)
    given[~by_shock] = betainc(a[~by_shock], b[~by_shock], ndtr((bar[~by_shock] - shared * _NODES) / own))
    chances[is_open] = np.minimum(given @ _WEIGHTS, 1)
    return chances
