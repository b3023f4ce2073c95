"""Whether a breach of a threshold survives sampling noise, the swing between years, and the number of tests."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from analytics.findings.ratings import TESTS
from analytics.frames import RATER, Tables
from analytics.supervisory.binomial import binomial_p_value
from analytics.years import Yearly

BORNE_OUT_BY = {
    "jeffreys_overall": ["pds_too_low", "latest_defaults"],
    "jeffreys_grade": ["pds_too_low", "latest_defaults", "grade_defaults"],
    "accuracy_ratio": ["weak_accuracy", "very_weak_accuracy", "latest_accuracy"],
    "auc_against_initial": ["very_weak_accuracy", "latest_accuracy"],
    "concentration_against_initial": ["latest_distribution"],
    "population_stability": ["latest_distribution"],
    "large_changes": ["latest_movement"],
    "reversals": ["latest_movement"],
}
"""The assessments' tests that look for the same fault, with years as their units."""
LEVELS = {test.name: test for test in TESTS if test.name.endswith(("bandwidth", "herfindahl", "changes", "reversals"))}
"""Their thresholds are on the figure itself."""
OWN_P_VALUE = ("momentum", "cycle_dependence", "reversed_scale", "reversed_score")
FEWEST_YEARS = 3


def beyond_chance(findings: pd.DataFrame, tables: Tables, significance: float) -> pd.Series:
    """NULL for a finding that is no breach, or whose chance cannot be told.

    The assessments' red tests use up half of `significance`. A rater's findings share the other half equally.
    """
    owners = [findings.portfolio, findings.rater.fillna("")]
    tests_made = (findings.status.notna() & (findings.study != "data")).groupby(owners).transform("sum").clip(lower=1)
    evidence, answers = _Evidence(tables), pd.Series(None, findings.index, object)
    for row in findings[findings.status.isin(["amber", "red"])].itertuples():
        if p_values := list(evidence.p_values(row)):
            answers[row.Index] = bool(np.nanmin([*p_values, 1]) * tests_made[row.Index] < significance / 2)
    return answers


class _Evidence:
    def __init__(self, tables: Tables) -> None:
        self.tables, self.places = tables, cache(lambda name: tables[name].groupby(RATER).indices)

    def p_values(self, finding: Any) -> Iterator[float]:
        """Each would show the breach to be real. It is 0 for a fact, and where an assessment has found that fault."""
        test = finding.test
        if test in OWN_P_VALUE:
            yield finding.value
        elif finding.study == "data":
            yield 0
        elif finding.study == "benchmarking":
            yield from self._benchmark(finding)
        elif test == "matrix_stability":
            yield self._disorder(finding)
        elif test in LEVELS:
            yield from self._level(finding)
        grade = finding.subject.removeprefix(f"{finding.rater}, grade ")
        if test.startswith("jeffreys"):
            rows = self._own(finding.source_table, finding)
            rows = rows[rows.grade == grade] if "grade" in rows else rows
            yield rows.correlated_p_value.iloc[-1]
        for row in self._own("assessment_tests", finding).itertuples() if test in BORNE_OUT_BY else []:
            if row.test in BORNE_OUT_BY[test] and (row.test != "grade_defaults" or row.grade == grade):
                yield row.p_value if row.status == "green" else 0

    def _own(self, table: str, finding: Any) -> pd.DataFrame:
        return self.tables[table].iloc[self.places(table).get((finding.portfolio, finding.rater), [])]

    def _level(self, finding: Any) -> Iterator[float]:
        """The figure is beyond the threshold year after year, or the latest year breaks with the earlier ones."""
        rows = self._own(finding.source_table, finding)
        if len((yearly := _yearly(rows, rows[LEVELS[finding.test].column])).years) >= FEWEST_YEARS:
            yield yearly.mean().p_above(finding.amber_threshold)
        if not yearly.among(np.arange(len(yearly.years) - 1)).is_short and np.ptp(yearly.values[:-1]):
            yield yearly.latest_change().p_above()

    def _disorder(self, finding: Any) -> float:
        """An exact test in place of the supervisor's normal one, which fails on a row of a few obligors."""
        cells = self._own(finding.source_table, finding)
        latest = cells[cells.cohort_date == cells.cohort_date.max()].dropna(subset="p_value")
        far, near = ((latest[own] * latest.row_obligors).round() for own in ("probability", "neighbour_probability"))
        return float(binomial_p_value(far + near, far, 0.5).min() * len(latest))

    def _benchmark(self, finding: Any) -> Iterator[float]:
        rows = self.tables["benchmark_metrics"]
        level, figure = ("letter", "mad") if finding.test == "benchmark_mad" else ("notch", "bias")
        rows = rows[(rows.segment_type == "all") & (rows.level == level)]
        for row in rows[rows.benchmark + " against " + rows.against == finding.subject].itertuples():
            nearest = max(getattr(row, f"{figure}_ci_low"), -getattr(row, f"{figure}_ci_high"))
            yield 0 if nearest > finding.amber_threshold else 1


def _yearly(rows: pd.DataFrame, values: pd.Series) -> Yearly:
    """The values a whole number of years before the latest."""
    days = rows.cohort_date if "cohort_date" in rows else rows.period_end
    is_kept = (days.dt.month == days.max().month) & values.notna()
    return Yearly(days.dt.year[is_kept].to_numpy(float), values[is_kept].to_numpy(float), np.zeros(is_kept.sum()))
