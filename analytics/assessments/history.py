"""A rater's counts by year. The assessments see nothing else."""

from dataclasses import dataclass

import numpy as np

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
