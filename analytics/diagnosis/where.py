"""One rater's weak spots, from the warehouse's counts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analytics.assessments.from_tables import in_years
from analytics.diagnosis import overlaps, weak_spots
from analytics.diagnosis.bins import VINTAGE
from analytics.diagnosis.cuts import Cut, Kind
from analytics.diagnosis.raters import Rater
from analytics.frames import as_array

NO_YARDSTICK = "A book with neither grades nor PDs says nothing of the defaults to expect."
DECILE = r"\d\d: (up to|over) "


@dataclass(frozen=True)
class Parts:
    """A rater's rows of the tables that cut its book further. Those of drivers have their labels."""

    rater: Rater
    drivers: pd.DataFrame
    """From int_driver_counts."""
    bins: pd.DataFrame
    profiles: pd.DataFrame
    """From int_driver_profiles, or without drivers from int_default_profiles."""
    segment_sets: pd.DataFrame
    not_searched: list[str]
    """The drivers that are also a segment or the version."""

    def weak_spots(self, confidence: float) -> pd.DataFrame:
        if self.rater.history.why_unseen or not (cuts := list(self._cuts())):
            return pd.DataFrame()
        spots = weak_spots.search(cuts, confidence, self.rater.in_use_from)
        if not (self.rater.has_pds or self.rater.history.grades[1:]):
            blank = dict.fromkeys(
                ["expected_defaults", "ratio", "ci_low", "ci_high", "p_value", "adjusted_p_value"], np.nan
            )
            spots = spots.assign(**blank, since_year=np.nan, is_named=False, counts_against=False, note=NO_YARDSTICK)
        dates = self._rows.groupby("year").cohort_date
        smallest = weak_spots.smallest_found(cuts[0], spots) if spots.p_value.notna().any() else np.nan
        return overlaps.with_leaders(spots, self._shared).assign(
            first_cohort=spots.first_year.map(dates.min()),
            last_cohort=spots.last_year.map(dates.max()),
            horizon_months=self.rater.history.months,
            smallest_found_ratio=smallest if np.isfinite(smallest) else np.nan,
        )

    @cached_property
    def _rows(self) -> pd.DataFrame:
        """The counts of the yearly cohorts, by every column's values and by grade."""
        history, drivers = self.rater.history, self.drivers
        drivers = drivers[(drivers.horizon_months == history.months) & ~drivers.segment_type.isin(self.not_searched)]
        drivers = drivers.assign(
            grade=np.take(history.grades, drivers.grade_rank - 1),
            tested_obligors=drivers.with_pd,
            tested_defaults=drivers.defaults_with_pd,
        )
        prefix = "tested_" * self.rater.has_pds
        figures = {f"{prefix}obligors": "obligors", f"{prefix}defaults": "defaults", "pd_sum": "pd_sum"}
        key = ["segment_type", "segment", "cohort_date", "grade"]
        rows = pd.concat([own[[*key, *figures]] for own in (self.rater.segments, drivers)], ignore_index=True)
        rows = self._yearly(rows.rename(columns=figures))
        return rows[rows.obligors > 0]

    def _yearly(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Those of the cohorts that lie whole years before the last, with their year. No default counts twice."""
        months, drivers = self.rater.history.months, self.drivers
        every = drivers.cohort_date[(drivers.horizon_months == months) & drivers.is_yearly]
        every = every if len(drivers) else self.rater.segments.cohort_date
        dates = pd.DataFrame({"cohort_date": every.unique(), "obligors": 1})
        numbers = dates.cohort_date.dt.year * 12 + dates.cohort_date.dt.month
        if not self.rater.is_sample:
            dates = dates[(numbers.max() - numbers) % (12 * -(-months // 12)) == 0]
        return rows.merge(in_years(dates, 0, months)[["cohort_date", "year"]])

    def _cuts(self) -> Iterator[Cut]:
        for column, rows in self._rows.groupby("segment_type"):
            values, years = sorted(rows.segment.unique()), np.unique(rows.year)
            axes = {"segment": values, "year": years, "grade": self.rater.history.grades}
            obligors, defaults, pd_sum = (as_array(rows, own, **axes) for own in ("obligors", "defaults", "pd_sum"))
            is_number = pd.Series(values).str.match(DECILE).any()
            kind: Kind = "vintage" if column == VINTAGE else "number" if is_number else "category"
            yield Cut(
                column, kind, values, years.astype(float), obligors, defaults, pd_sum if self.rater.has_pds else None
            )

    @cached_property
    def _defaulters(self) -> tuple[pd.DataFrame, np.ndarray]:
        """The profiles with their years, and each one's bin in each driver."""
        rows = self.profiles
        rows = self._yearly(rows if "bins" in rows else rows[rows.horizon_months == self.rater.history.months])
        listed = ",".join(rows.bins) if "bins" in rows else ""
        return rows, np.array(listed.split(",") if listed else [], int).reshape(len(rows), -1)

    def _shared(self, first: Any, second: Any) -> float:
        rows, _ = self._defaulters
        return float(rows.defaults[self._holds(first) & self._holds(second)].sum())

    def _holds(self, spot: Any) -> np.ndarray:
        """Which of the defaulters are in a row of the search."""
        (rows, bins), sets = self._defaulters, self.segment_sets
        if (sets.segment_type == spot.segment_type).any():
            own = sets.segment_set[(sets.segment_type == spot.segment_type) & (sets.segment == spot.segment)]
            is_inside = rows.segment_set.isin(own).to_numpy()
        else:
            own = self.bins.bin[(self.bins.risk_driver == spot.segment_type) & (self.bins.segment == spot.segment)]
            is_inside = np.isin(bins[:, sorted(set(self.bins.risk_driver)).index(spot.segment_type)], own)
        return np.asarray(is_inside & (rows.year >= spot.first_year).to_numpy())
