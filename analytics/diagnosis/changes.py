"""Since when: the table of each rater's breaks and trends."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from analytics.assessments import breaks, discrimination
from analytics.assessments.checks import LEVELS
from analytics.assessments.history import History
from analytics.assessments.shifts import Shifts
from analytics.diagnosis.raters import Rater
from analytics.years import FEW_YEARS, Yearly

Level = Callable[[History, float, float], float]
"""A measure over the years from the first number up to, but without, the second."""
TOO_FEW = f"A break or a trend needs {FEW_YEARS} years of the model in use."
VERSION_LEVEL = 0.025
EMPTY = {"year": np.nan, "before": np.nan, "after": np.nan, "p_value": np.nan, "is_beyond_chance": None, "cause": None}


def rating_breaks(rater: Rater) -> pd.DataFrame:
    rows = [*_of_calibration(rater), *_of_accuracy(rater)] if len(rater.history.outcomes.years) else []
    return pd.DataFrame([EMPTY | {"note": None} | row for row in rows])


def _of_calibration(rater: Rater) -> Iterator[dict[str, Any]]:
    if not (basis := rater.basis):
        yield from ({"measure": own, "note": rater.why_untested} for own in ("calibration", "calibration_trend"))
        return

    def level(history: History, first: float, end: float) -> float:
        counts = history.tested.among((history.tested.years >= first) & (history.tested.years < end))
        return float(counts.defaults.sum() / counts.expected.sum()) if counts.expected.any() else np.nan

    whole = Shifts(rater.history.tested, rater.correlation).yearly
    yield {"measure": "calibration"} | _break(rater, whole, basis.found, basis.is_after_a_break, level)
    yield {"measure": "calibration_trend"} | _trend(rater, basis.shifts.yearly, LEVELS["rising_defaults"][0], level)


def _of_accuracy(rater: Rater) -> Iterator[dict[str, Any]]:
    if rater.history.why_unseen or rater.in_use.rankings.defaulters.sum() < discrimination.FEWEST_DEFAULTS:
        note = rater.history.why_unseen or f"Accuracy needs {discrimination.FEWEST_DEFAULTS} ranked defaults."
        yield from ({"measure": own, "note": note} for own in ("accuracy", "accuracy_trend"))
        return

    def level(history: History, first: float, end: float) -> float:
        cohorts = (history.rankings.years >= first) & (history.rankings.years < end)
        return discrimination.mean_accuracy(history.rankings, cohorts) if cohorts.any() else np.nan

    whole, yearly = (discrimination.yearly_accuracy(own.rankings)[0] for own in (rater.history, rater.in_use))
    is_real = bool((found := breaks.best_break(yearly)) and discrimination.is_beyond_chance(found))
    yield {"measure": "accuracy"} | _break(rater, whole, found, is_real, level)
    yield {"measure": "accuracy_trend"} | _trend(rater, yearly, LEVELS["falling_accuracy"][0] / 2, level)


def _break(rater: Rater, whole: Yearly, found: breaks.Change | None, is_real: bool, level: Level) -> dict[str, Any]:
    """A break beyond chance, or else the change of version, or else the likeliest break."""
    retired = rater.versions.retired if rater.versions else None
    if retired and not is_real and (change := breaks.at_year(whole, _takeover(rater))):
        before, after = (level(own, -np.inf, np.inf) for own in (retired.history, rater.in_use))
        note = f"It compares {retired.name} with {rater.versions.current.name if rater.versions else ''}."
        return _row(change, before, after, change.p_value < VERSION_LEVEL) | {"cause": "model_version", "note": note}
    if not found:
        return {"note": TOO_FEW}
    before, after = level(rater.in_use, -np.inf, found.year), level(rater.in_use, found.year, np.inf)
    return _row(found, before, after, is_real) | {"cause": "search"}


def _takeover(rater: Rater) -> float:
    """The first year whose cohort the versions in use mostly rated."""
    own, every = rater.in_use.outcomes, rater.history.outcomes
    sizes = dict(zip(every.years, every.obligors.sum(1), strict=True))
    shares = zip(own.years, own.obligors.sum(1), strict=True)
    return float(next((year for year, held in shares if 2 * held > sizes.get(year, np.inf)), np.inf))


def _trend(rater: Rater, yearly: Yearly, below: float, level: Level) -> dict[str, Any]:
    if not (found := breaks.trend(yearly)):
        return {"note": TOO_FEW}
    half = len(yearly.years) // 2
    before = level(rater.in_use, yearly.years[0], yearly.years[half])
    return _row(found, before, level(rater.in_use, yearly.years[-half], np.inf), found.p_value < below)


def _row(change: breaks.Change, before: float, after: float, is_real: bool) -> dict[str, Any]:
    figures = change.year, before, after, change.p_value, bool(is_real)
    return dict(zip(EMPTY, figures, strict=False))
