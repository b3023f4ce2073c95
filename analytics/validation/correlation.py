"""The asset correlation of the one-factor model, from defaults by year and grade.

A grade's defaults are binomial with the chance ndtr(mu + sigma Z), with one standard normal Z for each year.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.optimize import brentq
from scipy.special import chdtri, log_ndtr, logsumexp, ndtri

from analytics.frames import Floats

_NODES, _WEIGHTS = hermegauss(21)
LOWEST_SIGMA, HIGHEST_SIGMA = 1e-4, 3.0


@dataclass(frozen=True)
class Fit:
    correlation: float
    low: float
    high: float
    sigma: float
    intercepts: Floats


def asset_correlation(obligors: Floats, defaults: Floats, confidence: float) -> Fit:
    """By maximum likelihood, with the profile interval. Each grade needs a defaulter and a survivor."""
    profile = _Profile(obligors, defaults)
    sigma = 0.0
    if profile.slope(LOWEST_SIGMA) > 0:
        upper = next((own for own in (0.25, 0.5, 1, HIGHEST_SIGMA) if profile.slope(own) < 0), None)
        sigma = brentq(profile.slope, LOWEST_SIGMA, upper, xtol=1e-6) if upper else HIGHEST_SIGMA
    best, intercepts = profile.height(sigma), profile.intercepts

    def beyond(other: float) -> float:
        """The root of the deviance is close to a line, so its root is found in a few steps."""
        return float(np.sqrt(max(2 * (best - profile.height(other)), 0)) - np.sqrt(chdtri(1, 1 - confidence)))

    upper = next((own for own in (2 * sigma + 0.1, HIGHEST_SIGMA + sigma) if beyond(own) > 0), None)
    high = brentq(beyond, sigma, upper, xtol=1e-5) if upper else np.inf
    low = brentq(beyond, 0, sigma, xtol=1e-5) if sigma and beyond(0) > 0 else 0
    correlation, low, high = (1 - 1 / (1 + own**2) for own in (sigma, low, high))
    return Fit(correlation, low, high, sigma, intercepts)


class _Profile:
    """The likelihood at each sigma, with the best intercepts. Each search starts where the last one ended."""

    def __init__(self, obligors: Floats, defaults: Floats) -> None:
        self.bad, self.good = defaults[:, None, :], (obligors - defaults)[:, None, :]
        self.pooled = ndtri(defaults.sum(0) / obligors.sum(0))
        self.intercepts, self.sigma, self.modes = self.pooled, 0.0, np.zeros(len(obligors))
        self.known: dict[float, tuple[float, float, Floats]] = {}

    def height(self, sigma: float) -> float:
        return self._best(sigma)[0]

    def slope(self, sigma: float) -> float:
        return self._best(sigma)[1]

    def _best(self, sigma: float) -> tuple[float, float, Floats]:
        if sigma not in self.known:
            intercepts = self.intercepts * np.sqrt((1 + sigma**2) / (1 + self.sigma**2))
            self.modes = self.modes * min(self.sigma / max(sigma, LOWEST_SIGMA), 3)
            for _ in range(50):
                height, slope, gradient, hessian = self._integrated(intercepts, sigma)
                step = np.linalg.solve(-hessian, gradient)
                if np.abs(step).max() < 1e-6:
                    break
                intercepts = intercepts + step * min(1, 0.5 / np.abs(step).max())
            self.known[sigma] = height, slope, intercepts
        self.sigma, self.intercepts = sigma, self.known[sigma][2]
        return self.known[sigma]

    def _terms(self, probits: Floats) -> tuple[Floats, Floats, Floats]:
        """The log-likelihood by year, node and grade, and its first two derivatives by the probit."""
        log_bad, log_good, log_density = log_ndtr(probits), log_ndtr(-probits), -(probits**2 + np.log(2 * np.pi)) / 2
        up, down = np.exp(log_density - log_bad), np.exp(log_density - log_good)
        second = -self.bad * up * (up + probits) - self.good * down * (down - probits)
        return self.bad * log_bad + self.good * log_good, self.bad * up - self.good * down, second

    def _integrated(self, intercepts: Floats, sigma: float) -> tuple[float, float, Floats, Floats]:
        """The nodes lie about each year's mode, since a large book's peak would fall between fixed ones."""
        for _ in range(100):
            _, first, second = self._terms(intercepts + sigma * self.modes[:, None, None])
            curvature = 1 - sigma**2 * second.sum((1, 2))
            step = (sigma * first.sum((1, 2)) - self.modes) / curvature
            self.modes = self.modes + step / np.maximum(sigma * np.abs(step), 1)
            if (np.abs(step) * np.sqrt(curvature)).max() < 0.01:
                break
        z = self.modes[:, None] + _NODES / np.sqrt(curvature)[:, None]
        logs, first, second = self._terms(intercepts + sigma * z[..., None])
        logs = logs.sum(2) + (_NODES**2 - z**2) / 2 + np.log(_WEIGHTS) - np.log(curvature)[:, None] / 2
        by_year = logsumexp(logs, 1, keepdims=True)
        posterior = np.exp(logs - by_year)[..., None]
        mean = (posterior * first).sum(1, keepdims=True)
        spread = (np.sqrt(posterior) * (first - mean)).reshape(-1, len(intercepts))
        hessian = np.diag((posterior * second).sum((0, 1))) + spread.T @ spread
        return float(by_year.sum()), float((posterior * first * z[..., None]).sum()), mean.sum((0, 1)), hessian
