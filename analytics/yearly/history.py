"""A rater's counts by year. The assessments see nothing else."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.accuracy.auc import area_under_curve
from analytics.frames import Floats


@dataclass(frozen=True)
class Defaults:
    """Cohorts by year and grade. A year is named by the calendar year in which its outcomes end."""

    years: Floats
    obligors: Floats
    defaults: Floats
    pds: Floats
    """NaN where there is no obligor with a PD."""

    def among(self, years: np.ndarray) -> "Defaults":
        return Defaults(self.years[years], self.obligors[years], self.defaults[years], self.pds[years])

    def prolonged(self, more: int) -> "Defaults":
        places, years = _repeated(self.years, more)
        return replace(self.among(places), years=years)

    @property
    def expected(self) -> Floats:
        return np.asarray(self.obligors * np.nan_to_num(self.pds))


@dataclass(frozen=True)
class Rankings:
    """Each cohort that has both defaulters and survivors. A year may have several."""

    pooled_auc: float
    """Of the counts by grade, summed over the cohorts. NaN for a book without grades."""
    years: Floats
    defaulters: Floats
    survivors: Floats
    auc: Floats
    auc_variance: Floats

    def among(self, cohorts: np.ndarray, pooled_auc: float) -> "Rankings":
        figures = self.years, self.defaulters, self.survivors, self.auc, self.auc_variance
        return Rankings(pooled_auc, *(own[cohorts] for own in figures))

    def prolonged(self, more: int) -> "Rankings":
        places, years = _repeated(self.years, more)
        return replace(self.among(places, self.pooled_auc), years=years)

    @classmethod
    def of(cls, counts: Defaults) -> "Rankings":
        """By the grades alone, with a cohort for each year."""
        bad, good = counts.defaults, counts.obligors - counts.defaults
        auc, pooled = area_under_curve(bad, good), area_under_curve(bad.sum(0), good.sum(0))
        every = cls(np.nan, counts.years, bad.sum(1), good.sum(1), auc.area, auc.variance)
        return every.among(~np.isnan(auc.area), float(pooled.area))


def _repeated(years: Floats, more: int) -> tuple[np.ndarray, Floats]:
    """The places and the years of a history that goes on for so many years more, by repeating itself."""
    distinct, numbers = np.unique(years, return_inverse=True)
    rounds = (numbers + len(distinct) * np.arange(more + 1)[:, None]).ravel()
    kept = np.flatnonzero(rounds < len(distinct) + more)
    return kept % len(years), distinct[0] + rounds[kept]


@dataclass(frozen=True)
class Counts:
    """The first axis runs over the years, and any others over the performing grades."""

    years: Floats
    obligors: Floats


@dataclass(frozen=True)
class History:
    grades: list[str]
    outcomes: Defaults
    """Of all obligors."""
    tested: Defaults
    """Of those with a PD."""
    rankings: Rankings
    moves: Counts
    """From the grade a year before, to the grade at the year's end."""
    distribution: Counts
    months: int = 12
    """The horizon of the outcomes and the rankings."""
    exits: float = np.nan
    """From the cohorts of the outcomes. NaN where their ends are not seen."""
    why_unseen: str = ""
    """Why its defaults cannot be seen, if they cannot."""
    unranked_defaults: int = 0
    """Those of obligors who lack the PD or the score that ranks the others."""

    def since(self, year: float) -> "History":
        """With the outcomes and the rankings of that year and the later ones."""
        outcomes, tested = (own.among(own.years >= year) for own in (self.outcomes, self.tested))
        pooled = np.nan if np.isnan(self.rankings.pooled_auc) else Rankings.of(outcomes).pooled_auc
        rankings = self.rankings.among(self.rankings.years >= year, pooled)
        return replace(self, outcomes=outcomes, tested=tested, rankings=rankings)
