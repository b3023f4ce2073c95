"""Gathers a rater's history from the warehouse's counts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.accuracy.auc import area_under_curve
from analytics.frames import Rows, as_array, performing_grades, ratio
from analytics.weights import SQUARES, rounded, sums_in, unit
from analytics.yearly.history import Counts, Defaults, History, Rankings

COUNTED = ["default_rates", "calibration_tests", "rating_accuracy", "rating_moves", "grade_counts", "default_evidence"]
"""With `portfolios` and `grades`, the tables that `history_of` reads."""
EFFECTIVE = ["effective_defaults", "effective_survivors"]


def in_years(rows: pd.DataFrame, apart: int, later: int, dated: str = "cohort_date") -> pd.DataFrame:
    """One rater's rows of dates at least `apart` months apart, so that no default counts twice, with their `year`.

    Years are counted back from the last date, and named by the calendar year that is `later` months on.
    """
    months = rows[dated].to_numpy().astype("datetime64[M]").astype(int)
    kept = spaced(months[rows.obligors.to_numpy() > 0], apart)
    last = kept[0] if kept else 0
    return rows.assign(year=1970 + (last + later) // 12 - (last - months) // 12)[np.isin(months, kept)]


def spaced(months: np.ndarray, apart: int) -> list[int]:
    """The last of the months, and going back from it each that lies so many before the one kept last."""
    kept: list[int] = []
    for month in np.unique(months)[::-1]:
        if not kept or kept[-1] - month >= apart:
            kept.append(month)
    return kept


def yearly_outcomes(default_rates: pd.DataFrame, grades: list[str], is_sample: bool) -> tuple[Defaults, int]:
    """One rater's defaults by year and grade, and the months within which they fall."""
    rates, months, _ = _yearly_rates(default_rates, is_sample)
    return _defaults(rates, grades), months


def _yearly_rates(default_rates: pd.DataFrame, is_sample: bool) -> tuple[pd.DataFrame, int, int]:
    """The rows, their horizon, and the months between their cohorts."""
    months = chosen_horizon(default_rates)
    # Each cohort of a sample has obligors of its own, so all of them count.
    apart = 0 if is_sample else months
    rates = in_years(default_rates[default_rates.horizon_months == months], apart, months)
    return rates.assign(expected=np.nan), months, apart


def chosen_horizon(rows: pd.DataFrame) -> int:
    """Twelve months, or failing that the shortest."""
    horizons = set(rows.horizon_months)
    return 12 if 12 in horizons else int(min(horizons, default=12))


def history_of(rows: Rows) -> History:
    portfolio = rows("portfolios").iloc[0]
    grades, accuracy = performing_grades(rows("grades"), portfolio.portfolio), rows("rating_accuracy")
    rates, months, apart = _yearly_rates(rows("default_rates"), portfolio.history in ("sample", "loans"))
    accuracy = in_years(accuracy[accuracy.horizon_months == months], apart, months)
    outcomes, tests = _defaults(rates, grades), in_years(rows("calibration_tests"), apart, 12)
    ranks = range(1, len(grades) + 1)
    tests = tests[tests.tested_obligors > 0]
    tested = tests.assign(**sums_in(tests, "tested_"), expected=tests.pd * tests.tested_obligors)
    ranked, bad = accuracy.dropna(subset="auc"), outcomes.defaults.sum(0)
    survivors = ranked.ranked_obligors - ranked.ranked_defaults
    columns = ranked.year, ranked.ranked_defaults, survivors, ranked.auc, ranked.auc_se**2
    effective = None if outcomes.squares is None else ranked[EFFECTIVE].to_numpy(float).T
    pooled = float(area_under_curve(bad, outcomes.obligors.sum(0) - bad).area) if grades[1:] else np.nan
    pairs, mixes = rows("rating_moves").dropna(subset="rank_year_before"), rows("grade_counts")
    moves, mixes = in_years(pairs, 12, 0, "period_end"), in_years(mixes, 12 * bool(apart), 0, "period_end")
    return History(
        grades,
        outcomes,
        _defaults(tested, grades),
        replace(Rankings(pooled, *(column.to_numpy(float) for column in columns)), effective_sizes=effective),
        _counts(moves, rank_year_before=ranks, grade_rank=ranks),
        _effective_mix(mixes, grades),
        months,
        float(rates.exits.astype(float).sum(min_count=1)),
        "".join(rows("default_evidence").note.dropna()),
        float(rounded((accuracy.defaults - accuracy.ranked_defaults).sum())) * bool(accuracy.ranked_obligors.any()),
    )


def _counts(rows: pd.DataFrame, figure: str = "obligors", **axes: object) -> Counts:
    years = np.unique(rows.year)
    return Counts(years.astype(float), as_array(rows, figure, year=years, **axes))


def _defaults(rows: pd.DataFrame, grades: list[str]) -> Defaults:
    obligors, defaults, expected = (_counts(rows, own, grade=grades) for own in ("obligors", "defaults", "expected"))
    sums, pds = rows.assign(**sums_in(rows)), ratio(expected.obligors, obligors.obligors)
    is_weighted = sums.weight_squares.any()
    squares = np.array([_counts(sums, own, grade=grades).obligors for own in SQUARES]) if is_weighted else None
    return Defaults(obligors.years, obligors.obligors, defaults.obligors, pds, squares)


def _effective_mix(grade_counts: pd.DataFrame, grades: list[str]) -> Counts:
    """Each year's obligors by grade. In a weighted sample, they are scaled to the year's effective number."""
    rows = grade_counts.assign(**sums_in(grade_counts))
    mix, squares = (_counts(rows, own, grade=grades) for own in ("obligors", "weight_squares"))
    return Counts(mix.years, mix.obligors / unit(mix.obligors.sum(1), 0, squares.obligors.sum(1), 0)[:, None])
