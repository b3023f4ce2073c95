"""One rater's PD curves with their margins, and the choice among them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.frames import RATER, Floats, Tables, first_note, is_among, long_frame, ratio
from analytics.projection import curves
from analytics.projection.margins import Cohorts
from analytics.years import FEW_YEARS

METHODS = ["long_run", "isotonic", "moment_matching", "most_prudent", "most_prudent_correlated"]
FEW_DEFAULTS = 20
ECB_MONTHS = (2008 - 1970) * 12, (2019 - 1970) * 12 - 1


@dataclass(frozen=True)
class Levels:
    confidence: float
    correlation: float
    margin_multiple: float


def pd_curves(cohorts: Cohorts, grades: list[str], in_use: Floats, why_unseen: str, levels: Levels) -> Tables:
    rates, once = cohorts.long_run, cohorts.once
    obligors, defaults, years = once.obligors.sum(0), once.defaults.sum(0), len(np.unique(cohorts.once.years))
    correlation, matched = once.correlation_of_sum(levels.correlation), None if why_unseen else _matched(cohorts)
    is_filled = ~np.isnan(rates)
    is_inside = np.logical_or.accumulate(is_filled) & np.logical_or.accumulate(is_filled[::-1])[::-1]
    found = [
        rates,
        curves.isotonic(rates, cohorts.obligors.sum(0)),
        np.where(is_inside, matched.pds if matched else np.nan, np.nan),
        curves.most_prudent(obligors, defaults, levels.confidence),
        curves.most_prudent(obligors, defaults, levels.confidence, correlation),
    ]
    pds = dict(zip(METHODS, found, strict=True))
    chosen, why = (None, why_unseen) if why_unseen else _choice(pds, int(defaults.sum()), grades)
    errors = np.array([cohorts.standard_error(at, levels.correlation) for at in range(len(grades))])
    margins = np.where(rates == 1, 0, levels.margin_multiple * errors)
    margins[rates == 0] = np.fmin(pds["most_prudent_correlated"], _own_bounds(cohorts, levels))[rates == 0]
    is_bound = np.char.startswith(METHODS, "most_prudent")[:, None]
    is_ecb = (ECB_MONTHS[0] <= cohorts.months) & (cohorts.months <= ECB_MONTHS[1])
    figures = {
        "pd": found,
        "standard_error": errors,
        "margin": margins,
        "pd_with_margin": np.where(is_bound, np.fmax(found, rates + margins), found + margins).clip(0, 1),
        "long_run_default_rate": rates,
        "last_five_years_rate": cohorts.among(cohorts.years > -5).long_run,
        "ecb_period_rate": cohorts.among(is_ecb).long_run,
    }
    rows = long_frame(
        {"method": METHODS, "grade": grades},
        grade_rank=np.arange(1, len(grades) + 1),
        obligors=obligors,
        defaults=defaults,
        pd_in_use=in_use,
        **(dict.fromkeys(figures, np.nan) if why_unseen else figures),
    )
    rows = rows.assign(is_chosen=rows.method == chosen, note=why_unseen or _notes(rows))
    if years < FEW_YEARS and chosen:
        why += f" It rests on {years} year{'s' * (years > 1)}, and under {FEW_YEARS} are hardly a long run."
    choice: dict[str, object] = {"method": chosen, "years": years}
    choice["ecb_period_years"] = len(np.unique(cohorts.months[is_ecb] // 12))
    choice |= {"obligors": obligors.sum(), "defaults": defaults.sum(), "note": why}
    choice |= {"a": matched.a, "b": matched.b} if matched and chosen else {"a": np.nan, "b": np.nan}
    return {"pd_curves": rows, "pd_curve_choices": pd.DataFrame([choice])}


def without_cohorts(raters: pd.DataFrame, rates: pd.DataFrame) -> Tables:
    """The choices of those raters that have no one-year rates, and so no curve."""
    note = "No cohort has been followed over one year, so there are no PD curves."
    rows = raters.loc[~is_among(raters, rates, RATER), RATER].assign(method=None, a=None, b=None, note=note)
    return {"pd_curve_choices": rows.assign(years=0, ecb_period_years=0, obligors=0, defaults=0)}


def _matched(cohorts: Cohorts) -> curves.Matched | None:
    mean_pd = ratio(cohorts.defaults.sum(1), cohorts.obligors.sum(1)).mean()
    return curves.moment_matching(cohorts.obligors.sum(0), cohorts.defaults.sum(0), mean_pd)


def _own_bounds(cohorts: Cohorts, levels: Levels) -> Floats:
    """For each grade without defaults, the bound from its own obligors. A good grade's is far below the pooled one."""
    once = cohorts.once
    obligors = np.maximum(once.obligors.sum(0), cohorts.obligors.max(0)) * (cohorts.long_run == 0)
    return curves.upper_bound(obligors, 0 * obligors, levels.confidence, once.correlation_of_sum(levels.correlation))


def _choice(pds: dict[str, Floats], defaults: int, grades: list[str]) -> tuple[str, str]:
    """The plainest method that gives each grade a PD above zero and no worse grade a lower one, and why."""
    is_filled = ~np.isnan(pds["long_run"])
    rates, names = pds["long_run"][is_filled], np.array(grades)[is_filled]
    if defaults < FEW_DEFAULTS:
        few = f"The defaults ({defaults}) are too few for rates, which need {FEW_DEFAULTS}"
        return "most_prudent_correlated", f"{few}, so each grade gets the most prudent bound, with correlation."
    if rates[0] == 0:
        fault = f"The best grade, {names[0]}, has no defaults, so its rate of 0 is no PD"
        if np.isnan(pds["moment_matching"]).all():
            return "most_prudent_correlated", f"{fault}, and no smooth curve fits. The most prudent bounds stand in."
        return "moment_matching", f"{fault}. A smooth curve keeps the long-run mean and the accuracy ratio."
    if (falls := np.flatnonzero(np.diff(rates) < 0)).size:
        fault = f"{names[falls[0] + 1]} has a lower long-run rate than the better grade {names[falls[0]]}"
        return "isotonic", f"{fault}, so grades that are out of order are pooled."
    return "long_run", "Each grade has defaults and the long-run rates are in order, so they serve as they are."


def _notes(rows: pd.DataFrame) -> np.ndarray:
    is_empty, is_matched = rows.long_run_default_rate.isna(), rows.method == "moment_matching"
    is_bound = rows.method.str.startswith("most_prudent")
    is_falling = rows.pd < rows.groupby("method").pd.cummax()
    return first_note(
        (is_empty & rows.pd.isna(), "No cohort has obligors in this grade."),
        (is_matched & rows.pd.isna(), "No such curve has this accuracy ratio, which must lie above 0 and below 1."),
        (rows.pd.isna(), "No cohort of those a year apart has obligors in this grade or a worse one."),
        (is_empty, "No cohort has obligors in this grade, so its PD rests on the others and has no margin."),
        (is_falling, "This is below the PD of a better grade."),
        (rows.long_run_default_rate == 0, "This grade has no defaults, so its margin is a prudent bound."),
        (is_bound & (rows.defaults.sum() / len(METHODS) >= FEW_DEFAULTS), "This bound is meant for few defaults."),
    )
