"""One rater's figures over all its years."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.frames import Tables
from analytics.validation.heterogeneity import heterogeneity
from analytics.yearly.basis import pooled_accuracy
from analytics.yearly.history import Defaults, History
from analytics.yearly.shifts import Shifts, excess_p_values
from analytics.years import FEW_YEARS

ASSUMED = f"With under {FEW_YEARS} years, their swing is at least the one that is assumed."


def over_all_years(history: History, correlation: float, confidence: float, significance: float) -> Tables:
    if not len(history.outcomes.years):
        return {}
    tables = {"pooled_accuracy": pd.DataFrame([_accuracy(history, confidence)])}
    if history.why_unseen:
        return tables
    sums = history.outcomes.obligors.sum(0), history.outcomes.defaults.sum(0), history.outcomes.units(0)
    tables["heterogeneity_tests"] = heterogeneity(history.grades, *sums, significance).assign(
        horizon_months=history.months
    )
    if len((tested := history.tested).years):
        excess, rows = excess_p_values(Shifts(tested, correlation)), []
        for at in np.flatnonzero(tested.obligors.any(0)):
            own = tested.of_grade(int(at))
            grade = {"grade": history.grades[at], "grade_rank": at + 1, "excess_p_value": excess[at]}
            rows.append(grade | _calibration(own.among(own.obligors[:, 0] > 0), correlation))
        tables["long_run_calibration"] = pd.DataFrame(rows)
        tables["overall_long_run_calibration"] = pd.DataFrame([_calibration(tested, correlation)])
    return tables


def _calibration(counts: Defaults, correlation: float) -> dict[str, Any]:
    shifts, expected = Shifts(counts, correlation), counts.expected.sum()
    return {
        "years": len(counts.years),
        "obligors": counts.obligors.sum(),
        "defaults": counts.defaults.sum(),
        "expected_defaults": expected,
        "years_above": (shifts.observed > shifts.expected).sum(),
        "too_low_p_value": shifts.p_too_low,
        "too_high_p_value": shifts.p_too_high,
        "note": ASSUMED if shifts.yearly.is_short else None,
    }


def _accuracy(history: History, confidence: float) -> dict[str, Any]:
    counts, years = history.outcomes, len(np.unique(history.rankings.years))
    row: dict[str, Any] = dict.fromkeys(["accuracy_ratio", "year_ci_low", "year_ci_high"], np.nan)
    row |= {"horizon_months": history.months, "years": len(counts.years)}
    row |= {"obligors": counts.obligors.sum(), "defaults": counts.defaults.sum()}
    if history.why_unseen or not years:
        return row | {"note": history.why_unseen or "No cohort has both defaulters and survivors."}
    pooled = pooled_accuracy(history.rankings)
    low, high = np.clip(pooled.interval(confidence), -1, 1)
    note = ASSUMED if years < FEW_YEARS else None
    return row | {"accuracy_ratio": pooled.value, "year_ci_low": low, "year_ci_high": high, "note": note}
