"""Gathers what the diagnosis needs of each rater: its history, its versions and its counts by segment."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.assessments import calibration
from analytics.assessments.history import History, Versions
from analytics.assessments.missing import missing_defaults
from analytics.assessments.versions import versions_of
from analytics.frames import rows_by_rater
from analytics.supervisory.calibration import with_master_scale


@dataclass(frozen=True)
class Segmented:
    """The tables of those names."""

    segment_cohort_pds: pd.DataFrame
    segment_default_counts: pd.DataFrame
    model_version_moves: pd.DataFrame
    int_book_losses: pd.DataFrame


@dataclass(frozen=True)
class Rater:
    portfolio: str
    name: str
    history: History
    is_sample: bool
    versions: Versions | None
    segments: pd.DataFrame
    """Its cohorts by segment and grade at the history's horizon, without the segments of the version."""
    book: pd.DataFrame
    """Its rows of int_book_losses."""
    correlation: float

    @property
    def in_use(self) -> History:
        return self.versions.current.history if self.versions else self.history

    @property
    def has_pds(self) -> bool:
        """Whether most obligors have one."""
        history = self.history
        return bool(history.months == 12 and 2 * history.tested.obligors.sum() > history.outcomes.obligors.sum())

    @cached_property
    def why_untested(self) -> str | None:
        """Why nothing can be said of the PDs in use."""
        if any(check.status != "green" for check in missing_defaults(self.history, self.correlation)):
            return "Defaults seem to be missing."
        return calibration.why_untested(self.in_use)

    @cached_property
    def basis(self) -> calibration.Basis | None:
        if self.why_untested:
            return None
        correlation = self.correlation
        if self.versions:
            correlation = calibration.correlation_for(self.in_use, self.history, correlation)
        return calibration.Basis.of(self.in_use.tested, correlation)

    @property
    def in_use_from(self) -> float:
        """The first year of outcomes that bear on the ratings in use."""
        if self.basis and self.basis.is_after_a_break:
            return float(self.basis.shifts.counts.years[0])
        return float(self.in_use.outcomes.years.min(initial=np.inf)) if self.versions else -np.inf


def raters_of(
    histories: Iterable[tuple[str, str, History]],
    tables: Segmented,
    grades: pd.DataFrame,
    version_columns: Mapping[str, str | None],
    samples: Iterable[str],
    correlation: float,
) -> Iterator[Rater]:
    priced = rows_by_rater(with_master_scale(tables.segment_cohort_pds, grades))
    unpriced = rows_by_rater(tables.segment_default_counts.assign(tested_obligors=0, tested_defaults=0, pd_sum=0.0))
    moves, books, samples = rows_by_rater(tables.model_version_moves), rows_by_rater(tables.int_book_losses), {*samples}
    for portfolio, name, history in histories:
        rows, book, column = priced(portfolio, name), books(portfolio, name), version_columns[portfolio]
        if history.months != 12:
            rows = (rows := unpriced(portfolio, name))[rows.horizon_months == history.months]
        is_version, is_sample, versions = rows.segment_type.isin([column]), portfolio in samples, None
        if column:
            held = book[book.segment_type == column].groupby("segment").obligors.sum()
            versions = versions_of(history, rows[is_version], moves(portfolio, name), held, is_sample)
        yield Rater(portfolio, name, history, is_sample, versions, rows[~is_version], book, correlation)
