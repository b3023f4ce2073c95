"""The area under the ROC curve from counts by grade."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.frames import Floats, ratio


@dataclass(frozen=True)
class Auc:
    area: Floats
    variance: Floats


def area_under_curve(defaulters: ArrayLike, survivors: ArrayLike, squares: tuple[Floats, Floats] | None = None) -> Auc:
    """With DeLong's variance. The last axis runs over grades, best first; any others are samples.

    For a weighted sample, the counts are sums of weights, and `squares` has the sums of their squares.
    """
    bad, good = np.asarray(defaulters, float), np.asarray(survivors, float)
    n_bad, n_good = bad.sum(-1, keepdims=True), good.sum(-1, keepdims=True)
    survivors_rated_better = ratio(good.cumsum(-1) - good / 2, n_good)
    defaulters_rated_worse = ratio(n_bad - bad.cumsum(-1) + bad / 2, n_bad)
    area = ratio((bad * survivors_rated_better).sum(-1, keepdims=True), n_bad)

    def variance_of_mean(scores: Floats, squared: Floats, n: Floats) -> Floats:
        # One row makes no pair, though rounding may leave a trace of one.
        pairs = n * n - squared.sum(-1, keepdims=True)
        return ratio((squared * (scores - area) ** 2).sum(-1, keepdims=True), pairs * (pairs > 1e-4 * n * n))

    bad_squares, good_squares = squares or (bad, good)
    variance = variance_of_mean(survivors_rated_better, bad_squares, n_bad)
    variance += variance_of_mean(defaulters_rated_worse, good_squares, n_good)
    return Auc(area[..., 0], variance[..., 0])


def worse_ranked_z(defaulters: ArrayLike, survivors: ArrayLike) -> float:
    """Mann and Whitney's z, with ties, from counts by grade. It is positive if the defaulters were rated worse."""
    bad, every = np.asarray(defaulters, float), np.asarray(defaulters, float) + np.asarray(survivors, float)
    n, n_bad = every.sum(), bad.sum()
    centred = np.cumsum(every) - every / 2 - n / 2
    variance = ratio(n_bad * (n - n_bad) * (every * centred**2).sum(), n * (n - 1))
    return float(ratio((bad * centred).sum(), np.sqrt(variance)))
