"""Since when: the table of each rater's breaks and trends."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from analytics.assessments.calibration import rising_defaults
from analytics.diagnosis.raters import Rater
from analytics.wording import listed
from analytics.yearly import breaks
from analytics.yearly.basis import ACCURACY_BREAK_BELOW, FEWEST_DEFAULTS, mean_accuracy, yearly_accuracy
from analytics.yearly.history import History
from analytics.yearly.shifts import Shifts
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
    if rater.lacks_defaults or not (basis := rater.in_use.calibration) or not basis.shifts.counts.expected.any():
        note = "Defaults seem to be missing." if rater.lacks_defaults else rater.in_use.why_untested or "Every PD is 0."
        yield from ({"measure": own, "note": note} for own in ("calibration", "calibration_trend"))
        return

    def level(history: History, first: float, end: float) -> float:
        counts = history.tested.among((history.tested.years >= first) & (history.tested.years < end))
        return float(counts.defaults.sum() / counts.expected.sum()) if counts.expected.any() else np.nan

    whole = Shifts(rater.history.tested, rater.policy.asset_correlation).yearly
    yield {"measure": "calibration"} | _break(rater, whole, basis.found, basis.is_after_a_break, level)
    yield {"measure": "calibration_trend"} | _trend(rater, basis.shifts.yearly, rising_defaults.amber_below, level)


def _of_accuracy(rater: Rater) -> Iterator[dict[str, Any]]:
    if not (basis := rater.in_use.accuracy):
        note = rater.history.why_unseen or f"Accuracy needs {FEWEST_DEFAULTS} ranked defaults."
        yield from ({"measure": own, "note": note} for own in ("accuracy", "accuracy_trend"))
        return

    def level(history: History, first: float, end: float) -> float:
        cohorts = (history.rankings.years >= first) & (history.rankings.years < end)
        return mean_accuracy(history.rankings, cohorts) if cohorts.any() else np.nan

    whole, yearly = (yearly_accuracy(own)[0] for own in (rater.history.rankings, basis.every_year))
    yield {"measure": "accuracy"} | _break(rater, whole, basis.found, basis.is_after_a_break, level)
    yield {"measure": "accuracy_trend"} | _trend(rater, yearly, ACCURACY_BREAK_BELOW, level)


def _break(rater: Rater, whole: Yearly, found: breaks.Change | None, is_real: bool, level: Level) -> dict[str, Any]:
    """A break beyond chance, or else the change of version, or else the likeliest break."""
    versions, earlier, in_use = rater.versions, rater.in_use.earlier, rater.in_use.history
    if versions and earlier and not is_real and (change := breaks.at_year(whole, rater.takeover)):
        before, after = (level(own, -np.inf, np.inf) for own in (earlier, in_use))
        note = f"It compares {listed(versions.retired)} with {listed(list(versions.in_use))}."
        return _row(change, before, after, change.p_value < VERSION_LEVEL) | {"cause": "model_version", "note": note}
    if not found:
        return {"note": TOO_FEW}
    before, after = level(in_use, -np.inf, found.year), level(in_use, found.year, np.inf)
    return _row(found, before, after, is_real) | {"cause": "search"}


def _trend(rater: Rater, yearly: Yearly, below: float, level: Level) -> dict[str, Any]:
    if not (found := breaks.trend(yearly)):
        return {"note": TOO_FEW}
    half = len(yearly.years) // 2
    before = level(rater.in_use.history, yearly.years[0], yearly.years[half])
    return _row(found, before, level(rater.in_use.history, yearly.years[-half], np.inf), found.p_value < below)


def _row(change: breaks.Change, before: float, after: float, is_real: bool) -> dict[str, Any]:
    figures = change.year, before, after, change.p_value, bool(is_real)
    return dict(zip(EMPTY, figures, strict=False))
