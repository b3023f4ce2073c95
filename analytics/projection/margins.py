"""A rater's one-year default rates by cohort and grade, and how far their long-run means may be off."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from analytics.frames import Floats, as_array, ratio
from analytics.yearly.from_tables import spaced
from analytics.years import INTERVAL_PERSISTENCE, Yearly


@dataclass(frozen=True)
class Cohorts:
    months: NDArray[np.int_]
    """Of the cohorts' dates, counted from January 1970."""
    obligors: Floats
    defaults: Floats
    apart: int = 12
    """The months after which two cohorts share no default."""

    @classmethod
    def of(cls, rows: pd.DataFrame, grades: list[str], is_sample: bool) -> "Cohorts":
        days = np.unique(rows.cohort_date[rows.obligors > 0])
        obligors, defaults = (as_array(rows, own, cohort_date=days, grade=grades) for own in ("obligors", "defaults"))
        return cls(days.astype("datetime64[M]").astype(int), obligors, defaults, 0 if is_sample else 12)

    def among(self, places: np.ndarray) -> "Cohorts":
        return Cohorts(self.months[places], self.obligors[places], self.defaults[places], self.apart)

    @cached_property
    def long_run(self) -> Floats:
        """Each grade's plain mean over the cohorts in which it has obligors."""
        return ratio(np.nansum(ratio(self.defaults, self.obligors), 0), (self.obligors > 0).sum(0))

    @property
    def years(self) -> Floats:
        """Each cohort's year, counted back from the last."""
        return np.asarray((self.months - self.months[-1] + 11) // 12, float)

    @cached_property
    def once(self) -> "Cohorts":
        """The cohorts among which no default counts twice. Of their possible choices, that with the latest."""
        return self.among(np.isin(self.months, spaced(self.months, self.apart)))

    def correlation_of_sum(self, correlation: float) -> float:
        """The asset correlation of all the years taken as one, in which good and bad ones partly cancel."""
        weights = self.obligors.sum(1) / self.obligors.sum()
        alike = INTERVAL_PERSISTENCE ** np.abs(self.years[:, None] - self.years)
        return float(correlation * weights @ alike @ weights)

    def standard_error(self, grade: int, correlation: float) -> float:
        """Of a grade's long-run rate, from the swing between years. `correlation` stands in while they are few."""
        own, rate = self.among(self.obligors[:, grade] > 0).once, self.long_run[grade]
        if not 0 < rate < 1:
            return np.nan
        years, year, cohorts = np.unique(own.years, return_inverse=True, return_counts=True)
        rates = np.bincount(year, own.defaults[:, grade] / own.obligors[:, grade]) / cohorts
        noise = rate * (1 - rate) * np.bincount(year, 1 / own.obligors[:, grade]) / cohorts**2
        # To first order, a rate is lognormal with this variance of its logarithm.
        in_logs = correlation * np.exp(-(ndtri(rate) ** 2)) / (2 * np.pi * rate**2)
        swing = min(rate * np.sqrt(np.expm1(in_logs)), np.sqrt(rate * (1 - rate)))
        yearly = Yearly(years, rates, noise, assumed_swing=swing, persistence=INTERVAL_PERSISTENCE)
        return yearly.mean(cohorts.astype(float)).error
