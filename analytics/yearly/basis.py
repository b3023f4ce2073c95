"""The years on which a verdict rests: all of a model's, or those since a break."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.frames import Floats
from analytics.yearly import breaks
from analytics.yearly.history import Defaults, History, Rankings
from analytics.yearly.shifts import Shifts
from analytics.years import FEW_YEARS, INTERVAL_PERSISTENCE, Estimate, Yearly

RISE_BELOW, FALL_BELOW, ACCURACY_BREAK_BELOW = 0.03, 0.01, 0.01
"""The p-values under which a break is beyond chance. A fall in defaults needs more, since it sets bad years aside."""
FEWEST_DEFAULTS = 10
ACCURACY_SWING, LEAST_ACCURACY_SWING = 0.07, 0.02
BY_CHANCE = 1 / 12
"""The variance of a defaulter's place among the survivors, if the ranking is random."""


@dataclass(frozen=True)
class Calibration:
    shifts: Shifts
    every_year: Shifts
    found: breaks.Change | None
    """The likeliest break, even if it is not beyond chance."""

    @classmethod
    def of(cls, counts: Defaults, whole: Defaults, correlation: float) -> "Calibration":
        """Where a version has few years of the rater's `whole` history, a long one shows the swing between them."""
        if len(counts.years) < len(whole.years) > FEW_YEARS:
            change = breaks.at_year(yearly := Shifts(whole, correlation).yearly, counts.years[0])
            correlation = _as_correlation(change.swing if change else yearly.swing)
        found = breaks.best_break((every_year := Shifts(counts, correlation)).yearly)
        if not found or found.p_value >= (RISE_BELOW if found.size > 0 else FALL_BELOW):
            return cls(every_year, every_year, found)
        return cls(Shifts(counts.among(counts.years >= found.year), _as_correlation(found.swing)), every_year, found)

    @property
    def is_after_a_break(self) -> bool:
        return self.shifts is not self.every_year

    def cautious(self, correlation: float, more_years: int = 0) -> Shifts:
        """The shifts for a worst case, with so many more years like those seen.

        Very few years borrow no calm from others. The noise of few defaults could hide a swing of its own size, up to
        that of the stated correlation.
        """
        shifts = replace(self.shifts, counts=self.shifts.counts.prolonged(more_years)) if more_years else self.shifts
        if len(shifts.observed) < breaks.FEWEST_SINCE:
            return replace(shifts, correlation=max(shifts.correlation, correlation))
        hidden = min(shifts.yearly.swing + shifts.yearly.noise.mean(), correlation / (1 - correlation))
        return replace(shifts, least_swing=max(np.sqrt(hidden), shifts.least_swing))

    def unselected(self, p_value: float, of_every_year: float) -> float:
        """Years that were picked for differing would overstate the evidence. The break's or all years' caps it."""
        return max(p_value, min(self.found.p_value, of_every_year)) if self.found and self.is_after_a_break else p_value


def _as_correlation(swing: float) -> float:
    return swing / (1 + swing)


@dataclass(frozen=True)
class Accuracy:
    history: History
    every_year: Rankings
    found: breaks.Change | None

    @classmethod
    def of(cls, history: History) -> "Accuracy":
        found = breaks.best_break(yearly_accuracy(history.rankings)[0])
        since = history.since(found.year) if found and found.p_value < ACCURACY_BREAK_BELOW else history
        return cls(since, history.rankings, found)

    @property
    def is_after_a_break(self) -> bool:
        return self.history.rankings is not self.every_year


def yearly_accuracy(rankings: Rankings) -> tuple[Yearly, Floats]:
    """Each year's accuracy ratio, and its defaults.

    The noise comes from the variance over all years, since a few defaulters who rank alike would show none.
    """
    bad, sizes = rankings.defaulters, 1 / (1 / rankings.effective).sum(0)
    freedom = np.where(np.isnan(rankings.auc_variance), 0, rankings.effective[0] - 1)
    each = (freedom @ (np.nan_to_num(rankings.auc_variance) * sizes) + 2 * BY_CHANCE) / (freedom.sum() + 2)
    years, places = np.unique(rankings.years, return_inverse=True)
    defaults = np.bincount(places, bad)
    ratios = 2 * np.bincount(places, bad * rankings.auc) / defaults - 1
    noise = 4 * each * np.bincount(places, bad**2 / sizes) / defaults**2
    return Yearly(years, ratios, noise, ACCURACY_SWING, LEAST_ACCURACY_SWING), defaults.astype(float)


def pooled_accuracy(rankings: Rankings) -> Estimate:
    """Of the summed counts. Without grades, it is the mean of the cohorts' own, weighted by their defaults."""
    yearly, defaults = yearly_accuracy(rankings)
    mean = replace(yearly, persistence=INTERVAL_PERSISTENCE).mean(defaults)
    value = mean.value if np.isnan(rankings.pooled_auc) else 2 * rankings.pooled_auc - 1
    # The more the defaults crowd into some years, the more depends on a worse year that was not seen.
    return Estimate(value, mean.error * float(np.sqrt((defaults**2).mean()) / defaults.mean()), mean.freedom)


def mean_accuracy(rankings: Rankings, cohorts: np.ndarray) -> float:
    """The mean of those cohorts' ratios, weighted by their defaults."""
    return float(2 * np.average(rankings.auc[cohorts], weights=rankings.defaulters[cohorts]) - 1)
