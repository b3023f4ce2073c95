"""Runs the product's own tests and standings on a simulated history."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.assessments import running_year, verdicts
from analytics.checks.records import About, Result, limits_in, run
from analytics.checks.verdicts import Verdict
from analytics.diagnosis.raters import Policy, Rater, Setup
from analytics.frames import Floats, long_frame
from analytics.yearly.history import Defaults, History
from analytics.yearly.versions import Versions
from warehouse.settings.root import Methods
from warehouse.settings.thresholds import Thresholds

METHODS = Methods()
POLICY = Policy(
    METHODS.asset_correlation,
    METHODS.confidence,
    METHODS.smallest_cohort,
    METHODS.significance,
    limits_in(Thresholds()),
)
QUARTER_SWING = 0.15
"""Of the log of a quarter's share of its year's defaults."""


def as_rater(
    history: History, versions: Versions | None = None, setup: Setup | None = None, **tables: pd.DataFrame
) -> Rater:
    return Rater(
        "book", "book", defaultdict(pd.DataFrame, tables).__getitem__, POLICY, setup or Setup(), history, versions
    )


def tests_of(rater: Rater) -> list[Result]:
    """Those for which it has the tables."""
    checks = [check for check in verdicts.OF_RATERS if all(len(rater.rows(table)) for table in check.reads)]
    return list(verdicts.run_tests(rater, checks))


def judge(rater: Rater, results: Iterable[Result] | None = None) -> dict[str, Verdict]:
    found = verdicts.verdicts_on(rater, list(tests_of(rater) if results is None else results))
    return {verdict.question.name: verdict for verdict in found}


def by_month(defaults: Floats, random: np.random.Generator, seasons: Iterable[float] = (1, 1, 1, 1)) -> Floats:
    """Spreads defaults by year and grade over the months. Each year's quarters have shares of their own."""
    weights = np.repeat(np.fromiter(seasons, float) * random.lognormal(0, QUARTER_SWING, (len(defaults), 4)), 3, axis=1)
    return np.asarray(
        random.multinomial(defaults.astype(int), (weights / weights.sum(1, keepdims=True))[:, None]), float
    )


def running_tests(rater: Rater, years: Defaults, monthly: Floats, month: int) -> list[Result]:
    """At the end of that month of the last of the `years`, whose defaults are `monthly`."""
    known = monthly * (np.arange(12) < np.where(years.years == years.years[-1], month, 12)[:, None, None])
    obligors = np.dstack([known, years.obligors - known.sum(2)])
    axes = {
        "cohort_date": [pd.Timestamp(int(year) - 1, 12, 31) for year in years.years],
        "pd_band": range(obligors.shape[1]),
        "default_month": [*range(1, 13), np.nan],
    }
    rows = long_frame(axes, obligors=obligors, pd_sum=obligors * np.nan_to_num(years.pds)[..., None])
    setup = Setup(
        "snapshots", months_apart=1, followed_to=pd.Timestamp(int(years.years[-1]), month, 1) + pd.offsets.MonthEnd()
    )
    subject = replace(rater, setup=setup, rows=lambda _: rows)
    return list(run(running_year.CHECKS, subject, About("book", "book"), POLICY.limits))
