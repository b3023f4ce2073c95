"""One rater's weak spots, from the warehouse's counts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analytics.diagnosis import overlaps, telling, weak_spots
from analytics.diagnosis.bins import SIZE, VINTAGE, holds
from analytics.diagnosis.cuts import Cut, Kind
from analytics.diagnosis.raters import Rater, segments_of
from analytics.frames import SEGMENT, as_array
from analytics.supervisory.calibration import with_master_scale
from analytics.yearly.from_tables import in_years

SEARCHED = ["int_default_profiles", "int_driver_profiles", "int_version_segments"]
"""The tables that it reads besides those of a rater."""
NO_YARDSTICK = "A book with neither grades nor PDs says nothing of the defaults to expect."
COUNTS = ["obligors", "defaults", "pd_sum"]
KINDS: dict[str, Kind] = {VINTAGE: "vintage", SIZE: "size"}


@dataclass(frozen=True)
class Parts:
    """A rater's book, cut by its segments, its risk drivers, its vintages and its classes of size."""

    rater: Rater

    @cached_property
    def weak_spots(self) -> pd.DataFrame:
        if self.rater.history.why_unseen or self.rater.history.is_weighted or not self._cuts:
            return pd.DataFrame()
        spots = weak_spots.search(list(self._cuts.values()), self.rater.policy.confidence, self.rater.in_use_from)
        if not (self.rater.has_pds or self.rater.history.grades[1:]):
            blank = [
                "expected_defaults",
                "expected_in_use",
                "ratio",
                "ci_low",
                "ci_high",
                "p_value",
                "adjusted_p_value",
            ]
            spots[[*blank, "since_year"]] = np.nan
            spots = spots.assign(is_named=False, counts_against=False, note=NO_YARDSTICK)
        dates, first_cut = self._rows.groupby("year").cohort_date, next(iter(self._cuts.values()))
        smallest = weak_spots.smallest_found(first_cut, spots) if spots.p_value.notna().any() else np.nan
        return telling.with_sentences(overlaps.with_leaders(spots, self._shared)).assign(
            first_cohort=spots.first_year.map(dates.min()),
            last_cohort=spots.last_year.map(dates.max()),
            horizon_months=self.rater.history.months,
            smallest_found_ratio=smallest if np.isfinite(smallest) else np.nan,
        )

    def years_of_spots(self) -> Iterator[pd.DataFrame]:
        """The rows of yearly_defaults for each named part."""
        named = self.weak_spots[self.weak_spots.is_named] if len(self.weak_spots) else pd.DataFrame(columns=SEGMENT)
        for column, value in named[SEGMENT].drop_duplicates().itertuples(index=False):
            cut = self._cuts[column]
            now, every = cut.in_use(self.rater.in_use_from), replace(cut, retired=None).in_use(-np.inf)
            at = cut.values.index(value)
            counts = [np.array([own.obligors.sum(2), *own[1:]])[:, at] for own in (now, every)]
            for is_judged, own in [(True, counts[0]), (False, counts[1] - counts[0])]:
                rows = pd.DataFrame(
                    own.T, columns=["obligors", "defaults", "expected_defaults", "pd_expected_defaults"]
                )
                yield rows.assign(segment_type=column, segment=value, year=cut.years, is_judged=is_judged)[
                    rows.obligors > 0
                ]

    @cached_property
    def _rows(self) -> pd.DataFrame:
        """The counts of the yearly cohorts, by every column's values and by grade.

        Those that are marked `is_retired` are also among the others.
        """
        rater, history = self.rater, self.rater.history
        retired, drivers = rater.versions.retired if rater.versions else [], rater.drivers
        segments = segments_of(rater.rows, history.months)
        parts = [segments.assign(is_retired=False)]
        if retired and history.months == 12:
            by_version = with_master_scale(rater.rows("int_version_segments"), rater.rows("grades"))
            parts.append(by_version[by_version.model_version.isin(retired)].assign(is_retired=True))
        if len(drivers):
            drivers = drivers[~drivers.segment_type.isin(rater.rows("segment_sets").segment_type)]
            drivers = drivers.rename(columns={"with_pd": "tested_obligors", "defaults_with_pd": "tested_defaults"})
            drivers = drivers.assign(grade=np.take(history.grades, drivers.grade_rank - 1), is_retired=False)
            parts += [drivers, drivers[drivers.model_version.isin(retired)].assign(is_retired=True)]
        prefix, key = "tested_" * rater.has_pds, [*SEGMENT, "cohort_date", "grade", "is_retired"]
        figures = {f"{prefix}obligors": "obligors", f"{prefix}defaults": "defaults", "pd_sum": "pd_sum"}
        rows = pd.concat([part[[*key, *figures]] for part in parts], ignore_index=True).rename(columns=figures)
        dates = drivers.cohort_date[drivers.is_yearly] if len(drivers) else segments.cohort_date
        rows = rows[(rows.obligors > 0) & ~rows.segment_type.isin([rater.setup.version_column])]
        return rows.merge(self._years(dates))

    def _years(self, cohort_dates: pd.Series) -> pd.DataFrame:
        """The cohorts that lie whole years before the last, with their year. No default counts twice."""
        dates, months = pd.DataFrame({"cohort_date": cohort_dates.unique(), "obligors": 1}), self.rater.history.months
        numbers = dates.cohort_date.dt.year * 12 + dates.cohort_date.dt.month
        if not self.rater.is_sample:
            dates = dates[(numbers.max() - numbers) % (12 * -(-months // 12)) == 0]
        return in_years(dates, 0, months)[["cohort_date", "year"]]

    @cached_property
    def _cuts(self) -> dict[str, Cut]:
        cuts = {}
        for column, rows in self._rows.groupby("segment_type"):
            values, years = sorted(rows.segment.unique()), np.unique(rows.year)
            axes = {"is_retired": [False, True], "segment": values, "year": years, "grade": self.rater.history.grades}
            (obligors, defaults, pd_sum), retired = np.array([as_array(rows, own, **axes) for own in COUNTS]).swapaxes(
                0, 1
            )
            kind = KINDS.get(column) or ("number" if pd.Series(values).str.match(telling.DECILE).any() else "category")
            stated = pd_sum if self.rater.has_pds else None
            cuts[column] = Cut(column, kind, values, years.astype(float), obligors, defaults, stated, retired)
        return cuts

    @cached_property
    def _defaulters(self) -> pd.DataFrame:
        """Their combinations of segments and bins, with their years."""
        if (rows := self.rater.rows("int_driver_profiles")).empty:
            rows = (rows := self.rater.rows("int_default_profiles"))[rows.horizon_months == self.rater.history.months]
        return rows.merge(self._rows[["cohort_date", "year"]].drop_duplicates())

    def _shared(self, first: Any, second: Any) -> float:
        """The defaults that two rows of the search have in common."""
        rows, labels = self._defaulters, (self.rater.rows("segment_sets"), self.rater.bins)
        in_first, in_second = (holds(rows, spot.segment_type, spot.segment, *labels) for spot in (first, second))
        return float(
            rows.defaults[in_first & in_second & (rows.year >= max(first.first_year, second.first_year))].sum()
        )
