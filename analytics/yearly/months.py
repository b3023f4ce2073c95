"""Whether some months of a year had more defaults than a bad year, the book's seasons and chance explain."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.frames import Floats, ratio
from analytics.supervisory.binomial import binomial_p_value
from analytics.yearly.history import Defaults
from analytics.yearly.shifts import Shifts
from analytics.years import Estimate, Yearly

YEARS_FOR_SEASONS = 3
SEASON, SEASON_SWING, LEAST_SEASON_SWING = 0.15, 0.07, 0.03
"""How far a quarter's shift usually lies from its year's, and how much that varies from year to year.

The first two are assumed while the book has too few years to show them.
"""
SMALLEST_EXCESS = 1.5
"""Months are no alarm unless their defaults are clearly over so many times those that the PDs expect."""


@dataclass(frozen=True)
class Months:
    """The obligors at each year end by band of PDs, and their defaults in each month of the next year."""

    years: Floats
    obligors: Floats
    pds: Floats
    defaults: Floats

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Months":
        """From int_monthly_defaults."""
        years, in_year = np.unique(rows.cohort_date.to_numpy().astype("datetime64[Y]"), return_inverse=True)
        bands, in_band = np.unique(rows.pd_band, return_inverse=True)
        sums, month = np.zeros((len(years), len(bands), 13, 2)), np.nan_to_num(rows.default_month).astype(int)
        np.add.at(sums, (in_year, in_band, month), np.column_stack([rows.obligors, rows.pd_sum]))
        obligors, pd_sum = np.moveaxis(sums.sum(2), -1, 0)
        pds = np.nan_to_num(ratio(pd_sum, obligors)).clip(1e-9, 1 - 1e-9)
        return cls(1971.0 + years.astype(int), obligors, pds, sums[:, :, 1:, 0])

    def within(self, months: list[int], last_year: float) -> Defaults:
        """Those months, counted from 0, of each year. An obligor counts by the part of its PD that falls in them."""
        survival = (1 - self.pds[..., None]) ** (np.arange(13) / 12)
        parts = self.obligors * -np.diff(survival)[..., months].sum(2) / self.pds
        return Defaults(self.years, parts, self.defaults[..., months].sum(2), self.pds).among(self.years <= last_year)

    def test(self, year: int, months: range, known: int, usual: Yearly | None, correlation: float) -> dict[str, float]:
        """The shift of those months against that of right PDs. `usual` has the shifts of the finished years.

        The rest of the year's `known` months show how good or bad a year it is, and so take up most of that swing.
        """
        swing = usual.swing if usual else correlation / (1 - correlation)
        shifts, season = self._shifts(list(months), year, correlation)
        excess, left = shifts.yearly.values[-1] - season.value - shifts.usual_shift(swing), swing
        if others := [month for month in range(known) if month not in months]:
            rest, its_season = self._shifts(others, year, correlation)
            weight = swing / (swing + its_season.error**2 + rest.yearly.noise[-1])
            excess -= weight * (rest.yearly.values[-1] - its_season.value - rest.usual_shift(swing))
            # A year's shares add up, so what one season gains, the others lose.
            left = swing * (1 - weight) + 2 * weight * season.error * its_season.error * (known == 12)
        error = np.sqrt(left + season.error**2 + shifts.yearly.noise[-1])
        # A swing that is assumed is already a wide one.
        p_value = Estimate(excess, error, usual.mean().freedom if usual and not usual.is_short else np.inf).p_above()
        obligors, defaults, expected = self.obligors[self.years == year].sum(), shifts.observed[-1], shifts.expected[-1]
        p_independent = float(binomial_p_value(obligors, defaults, min(SMALLEST_EXCESS * expected / obligors, 1)))
        seasonal = shifts.expecting(np.array([season.value]))[-1].sum() if season.freedom else np.nan
        figures = {"obligors": obligors, "defaults": defaults, "expected_defaults": expected}
        return figures | {"seasonal_defaults": seasonal, "p_value": max(p_value, p_independent)}

    def _shifts(self, months: list[int], year: int, correlation: float) -> tuple[Shifts, Estimate]:
        """Those of these months up to that year, and how far a year's may be expected to lie from its whole year's."""
        part = Shifts(self.within(months, year), correlation)
        # The more of a year the months are, the nearer their shift is to that of the whole.
        scale, years = np.sqrt((12 / len(months) - 1) / 3), len(part.observed) - 1
        unknown, swing = (SEASON * scale) ** 2, (SEASON_SWING * scale) ** 2
        if not years:
            return part, Estimate(0, np.sqrt(unknown + swing), 0)
        whole = Shifts(self.within(list(range(12)), year - 1), correlation).yearly
        apart, noise = part.yearly.values[:-1] - whole.values, np.maximum(part.yearly.noise[:-1] - whole.noise, 0)
        if years < YEARS_FOR_SEASONS:
            trust = unknown / (unknown + (swing + noise.mean()) / years)
            return part, Estimate(trust * apart.mean(), np.sqrt((1 - trust) * unknown + swing), years)
        mean = (seasons := Yearly(whole.years, apart, noise, least_swing=LEAST_SEASON_SWING, persistence=0)).mean()
        return part, replace(mean, error=float(np.sqrt(seasons.swing + mean.error**2)))
