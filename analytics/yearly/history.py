"""A rater's counts by year. The assessments see nothing else."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.accuracy.auc import area_under_curve
from analytics.frames import Floats
from analytics.weights import unit


@dataclass(frozen=True)
class Defaults:
    """Cohorts by year and grade. A year is named by the calendar year in which its outcomes end."""

    years: Floats
    obligors: Floats
    defaults: Floats
    pds: Floats
    """NaN where there is no obligor with a PD."""
    squares: Floats | None = None
    """For a weighted sample, the sums of the squared weights. The first axis has those of all and of the defaulters."""

    def among(self, years: np.ndarray) -> "Defaults":
        squares = None if self.squares is None else self.squares[:, years]
        return Defaults(self.years[years], self.obligors[years], self.defaults[years], self.pds[years], squares)

    def of_grade(self, at: int) -> "Defaults":
        squares = None if self.squares is None else self.squares[..., [at]]
        return Defaults(self.years, self.obligors[:, [at]], self.defaults[:, [at]], self.pds[:, [at]], squares)

    def units(self, summed: int | None = None) -> Floats:
        """The obligors who count as one in a test: by grade if axis 0 is `summed`, by year if 1 is, or else in all."""
        if self.squares is None:
            return np.ones_like(self.obligors.sum(summed), float)
        return unit(*(own.sum(summed) for own in (self.obligors, self.defaults, *self.squares)))

    @property
    def effective_obligors(self) -> float | None:
        """None without weights."""
        return None if self.squares is None else float(self.obligors.sum() / self.units())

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
    effective_sizes: Floats | None = None
    """For a weighted sample, the effective numbers of the defaulters and of the survivors, along the first axis."""

    @property
    def effective(self) -> Floats:
        return np.array([self.defaulters, self.survivors]) if self.effective_sizes is None else self.effective_sizes

    @property
    def effective_defaults(self) -> int:
        return int(self.effective[0].sum() + 1e-4)

    def among(self, cohorts: np.ndarray, pooled_auc: float) -> "Rankings":
        figures = self.years, self.defaulters, self.survivors, self.auc, self.auc_variance, self.effective
        return Rankings(pooled_auc, *(own[..., cohorts] for own in figures))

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
    unranked_defaults: float = 0
    """Those of obligors who lack the PD or the score that ranks the others."""

    @property
    def is_weighted(self) -> bool:
        return self.outcomes.squares is not None

    def since(self, year: float) -> "History":
        """With the outcomes and the rankings of that year and the later ones."""
        outcomes, tested = (own.among(own.years >= year) for own in (self.outcomes, self.tested))
        pooled = np.nan if np.isnan(self.rankings.pooled_auc) else Rankings.of(outcomes).pooled_auc
        rankings = self.rankings.among(self.rankings.years >= year, pooled)
        return replace(self, outcomes=outcomes, tested=tested, rankings=rankings)
