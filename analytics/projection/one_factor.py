"""A one-year matrix in a good or a bad year, after Belkin, Suchower and Forest (1998). Positive Z is a good year.

A matrix has a row for each performing grade, and a column for each of them and for default.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from analytics.continuous.estimators import absorbing
from analytics.frames import Floats, ratio


@dataclass(frozen=True)
class Path:
    """Z in each coming year, as a normal distribution."""

    means: Floats
    variances: Floats

    def extended(self, years: int, persistence: float) -> "Path":
        """Cut or continued to so many years. After its last year, it fades into the average."""
        left = persistence ** np.arange(1, years - len(self.means) + 1)
        return Path(
            np.append(self.means, left * self.means[-1])[:years],
            np.append(self.variances, 1 - left**2 * (1 - self.variances[-1]))[:years],
        )


def shares(counts: Floats) -> Floats:
    """NaN in a row without obligors."""
    return ratio(counts, counts.sum(-1, keepdims=True))


def thresholds(matrix: Floats) -> Floats:
    """The probit of ending in each column or a worse one, and minus infinity after the last."""
    edge = np.zeros((len(matrix), 1))
    better, worse = np.hstack([edge, matrix.cumsum(1)]), np.hstack([matrix[:, ::-1].cumsum(1)[:, ::-1], edge])
    # Each end comes from its own tail, where a tiny share is not lost to rounding.
    return np.asarray(np.where(worse < better, ndtri(worse.clip(0, 1)), -ndtri(better.clip(0, 1))))


def conditional(matrix: Floats, correlation: float, mean: ArrayLike, variance: ArrayLike = 0) -> Floats:
    """The matrix when Z is normal with that mean and variance, with a leading axis if those have one."""
    mean, variance = (np.asarray(own, float)[..., None, None] for own in (mean, variance))
    spread = np.sqrt(1 - correlation + correlation * variance)
    worse = ndtr((thresholds(matrix) - np.sqrt(correlation) * mean) / spread)
    return np.asarray(worse[..., :-1] - worse[..., 1:])


def reached(matrix: Floats, correlation: float, path: Path) -> Floats:
    """The product of the yearly matrices up to each year of the path. Its last column is the cumulative PD."""
    years = map(absorbing, conditional(matrix, correlation, path.means, path.variances))
    return np.where(np.isnan(matrix), np.nan, np.array(list(accumulate(years, np.matmul)))[:, :-1].clip(0, 1))


def with_default_column(matrix: Floats, pds: Floats) -> Floats:
    """The matrix with those PDs. The survivors are spread as before, or stay if there were none."""
    pds, survivors = pds[:, None], shares(matrix[:, :-1])
    survivors = np.where(np.isnan(survivors), np.eye(len(matrix)), survivors)
    return np.where(np.isnan(matrix), np.nan, np.hstack([(1 - pds) * survivors, pds]))
