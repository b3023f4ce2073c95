"""Comparisons with the initial cohort: discrimination, concentration and population stability."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from analytics.frames import Floats, first_note, joined_notes, ratio
from analytics.weights import sums_in, units

BEFORE_INITIAL = "There is no initial cohort on or before this date."


def initial_cohort(obligors: pd.Series, stated: date | None) -> pd.Timestamp:
    """The first cohort with obligors on or after the stated date, or NaT. `obligors` is by cohort date."""
    filled = obligors.index[obligors > 0]
    return filled[filled >= pd.Timestamp(stated)].min() if stated else filled.min()


def auc_tests(accuracy: pd.DataFrame, stated: date | None, stated_auc: float | None) -> pd.DataFrame:
    """For one rater's one-year cohorts."""
    by_date = accuracy.set_index("cohort_date")
    initial = initial_cohort(by_date.obligors, stated)
    initial_auc = stated_auc or by_date.auc.get(initial, np.nan)
    is_due = (accuracy.cohort_date >= initial).to_numpy()
    statistic = ratio(initial_auc - accuracy.auc, accuracy.auc_se * is_due * (accuracy.auc_se > 1e-10))
    notes = first_note(
        (~is_due, BEFORE_INITIAL),
        (is_due & np.isnan(initial_auc), "The initial cohort has no AUC. Set initial_cohort or initial_auc."),
    )
    return accuracy.assign(
        initial_cohort=initial,
        initial_auc=initial_auc,
        statistic=statistic,
        p_value=ndtr(-statistic),
        note=pd.Series(notes, accuracy.index).fillna(accuracy.note),
    )


def coefficient_of_variation(amounts: Floats) -> Floats:
    """Over the last axis, which holds the K performing grades."""
    grades = amounts.shape[-1]
    return np.asarray(np.sqrt(grades * ((ratio(amounts, amounts.sum(-1, keepdims=True)) - 1 / grades) ** 2).sum(-1)))


def herfindahl(amounts: Floats) -> Floats:
    grades = amounts.shape[-1]
    return np.asarray(1 + np.log((coefficient_of_variation(amounts) ** 2 + 1) / grades) / np.log(grades))


def concentration_p_value(cv: Floats, initial_cv: float, grades: int) -> Floats:
    return np.asarray(ndtr(-ratio(np.sqrt(grades - 1) * (cv - initial_cv), np.sqrt(cv**2 * (0.5 + cv**2)))))


def concentration(by_grade: pd.DataFrame, stated: date | None, significance: float) -> pd.DataFrame:
    """For one rater's cohorts, with the sums of `calibration.with_pds`."""
    wide = by_grade.pivot(
        index="cohort_date", columns="grade_rank", values=["obligors", "with_exposure", "exposure_sum"]
    )
    counts, exposures = wide.obligors.to_numpy(float), wide.exposure_sum.to_numpy(float)
    obligors, with_exposure, grades = wide.obligors.sum(axis=1), wide.with_exposure.sum(axis=1), counts.shape[1]
    initial, cv = initial_cohort(obligors, stated), coefficient_of_variation(counts)
    initial_cv = pd.Series(cv, wide.index).get(initial, np.nan)
    is_due, is_negative = wide.index >= initial, (exposures < 0).any(axis=1)
    p_value = np.where(is_due, concentration_p_value(cv, initial_cv, grades), np.nan)
    attainable = np.linspace(0, np.sqrt(grades - 1), 10_001)[1:]
    can_reject = bool((concentration_p_value(attainable, initial_cv, grades) < significance).any())
    on_test = first_note(
        (obligors == 0, "No obligor was performing at the cohort date."),
        (~is_due, BEFORE_INITIAL),
        (np.isnan(p_value), "All grades hold as many obligors, so the statistic is undefined."),
        (
            is_due & (not can_reject),
            "This test cannot fail here: no later concentration would be significantly above the initial one.",
        ),
    )
    on_exposure = first_note(
        ((obligors > 0) & (exposures == 0).all(axis=1), "There are no exposures."),
        (is_negative, "A grade's exposure is negative."),
        (with_exposure < obligors, "Obligors without an exposure are left out of exposure_herfindahl."),
    )
    return wide.index.to_frame(index=False).assign(
        obligors=obligors.to_numpy(),
        cv=cv,
        herfindahl=herfindahl(counts),
        exposure_herfindahl=np.where(is_negative, np.nan, herfindahl(exposures)),
        initial_cohort=initial,
        initial_cv=initial_cv,
        p_value=p_value,
        can_reject=np.where(is_due, np.array(can_reject, object), np.array(None)),
        note=list(map(joined_notes, on_test, on_exposure)),
    )


def stability_index(initial: Floats, current: Floats) -> dict[str, Any]:
    """A grade that only one side fills would make it infinite, so the other side counts half an obligor there."""
    if not current.any():
        return {"note": "No obligor was performing at the cohort date."}
    counts = np.array([initial, current])[:, initial + current > 0]
    before, now = np.maximum(counts, 0.5) / counts.sum(axis=1, keepdims=True)
    note = None if counts.all() else "A grade that only one of the cohorts fills counts half an obligor in the other."
    return {"grades": counts.shape[1], "psi": ((now - before) * np.log(now / before)).sum(), "note": note}


def population_stability(by_grade: pd.DataFrame, stated: date | None) -> pd.DataFrame:
    counts = by_grade.pivot(index="cohort_date", columns="grade_rank", values="obligors").astype(float)
    counts = counts.div(units(sums_in(by_grade).groupby(by_grade.cohort_date).sum()), axis="index")
    initial, rows = initial_cohort(counts.sum(axis=1), stated), []
    for day, current in zip(counts.index, counts.to_numpy(), strict=True):
        found = stability_index(counts.loc[initial].to_numpy(), current) if day >= initial else {"note": BEFORE_INITIAL}
        rows.append({"cohort_date": day, "initial_cohort": initial, "grades": None, "psi": None} | found)
    return pd.DataFrame(rows)
