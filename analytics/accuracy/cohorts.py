"""Accuracy ratios and CAP curves of regulatory cohorts, in which exits count as survivors."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from analytics.accuracy.auc import Auc, area_under_curve
from analytics.frames import RATER, SEGMENT, first_note, ratio
from analytics.weights import SIZES, SQUARES, effective_number, sums_in, units


def accuracy(default_rates: pd.DataFrame, confidence: float, exact: pd.DataFrame | None = None) -> pd.DataFrame:
    """One row for each cohort, and each segment if the rates are by segment.

    `exact` is score_accuracy. It gives the figures of books without grades, whose PDs or else scores do the ranking.
    """
    cohort = _cohort_key(default_rates)
    if default_rates.empty:
        return pd.DataFrame()
    sums = sums_in(default_rates)
    # A row without a weight has one of 1.
    sums[SQUARES] = np.where(sums[["weight_squares"]] > 0, sums[SQUARES], sums[SIZES])
    wide = default_rates.assign(**sums).pivot(index=cohort, columns="grade_rank", values=list(sums))
    wide = wide.sort_index(axis="columns").fillna(0)
    has_rate = default_rates.groupby(cohort).default_rate.count().reindex(wide.index) > 0
    bad, good = wide.defaults.to_numpy(), (wide.obligors - wide.defaults).to_numpy()
    squares = wide.default_weight_squares.to_numpy(), (wide.weight_squares - wide.default_weight_squares).to_numpy()
    auc, totals = area_under_curve(bad, good, squares), pd.DataFrame({own: wide[own].sum(axis=1) for own in sums})
    is_ungraded = default_rates.groupby(cohort).size().reindex(wide.index).to_numpy() == 1
    is_unranked = is_partly_ranked = np.zeros(len(wide), bool)
    obligors, defaults = totals.obligors, totals.defaults
    sample = {
        "ranked_obligors": obligors.to_numpy(),
        "ranked_defaults": defaults.to_numpy(),
        "effective_defaults": effective_number(bad.sum(1), squares[0].sum(1)),
        "effective_survivors": effective_number(good.sum(1), squares[1].sum(1)),
    }
    if exact is not None:
        ranked = exact.sort_values("measure").drop_duplicates(cohort).set_index(cohort).reindex(wide.index)
        auc = Auc(np.where(is_ungraded, ranked.auc, auc.area), np.where(is_ungraded, ranked.auc_se**2, auc.variance))
        is_unranked, is_partly_ranked = is_ungraded & ranked.auc.isna(), is_ungraded & (ranked.without_value > 0)
        survivors = ranked.effective_survivors.fillna(ranked.obligors - ranked.defaults)
        counts = ranked.obligors, ranked.defaults, ranked.effective_defaults.fillna(ranked.defaults), survivors
        for name, counted in zip(list(sample), counts, strict=True):
            sample[name] = np.where(is_ungraded, counted.astype(float).fillna(0), sample[name])
    accuracy_ratio = 2 * auc.area - 1
    # When the ranking is perfect or all ties, the estimated variance is zero and no interval follows.
    has_spread = auc.variance > 1e-20
    margin = np.where(has_spread, 2 * ndtri((1 + confidence) / 2) * np.sqrt(auc.variance), np.nan)
    fewer = np.minimum(sample["effective_defaults"], sample["effective_survivors"]).round(4)
    return wide.index.to_frame(index=False).assign(
        obligors=obligors.to_numpy(),
        defaults=defaults.to_numpy(),
        default_rate=ratio(defaults, obligors * has_rate),
        accuracy_ratio=accuracy_ratio,
        ci_low=np.maximum(accuracy_ratio - margin, -1),
        ci_high=np.minimum(accuracy_ratio + margin, 1),
        auc=auc.area,
        auc_se=np.sqrt(auc.variance),
        effective_obligors=obligors.to_numpy() / units(totals),
        **sample,
        note=first_note(
            (obligors == 0, "No obligor was performing at the cohort date."),
            (~has_rate, default_rates[default_rates.obligors > 0].groupby(cohort).note.first().reindex(wide.index)),
            (defaults == 0, "No obligor defaulted."),
            (defaults == obligors, "No obligor survived."),
            (is_unranked, "No defaulter, or no survivor, has a PD or a score."),
            (is_partly_ranked, "Obligors without a PD or a score are left out of the ranking."),
            (fewer == 1, "A standard error needs two defaulters and two survivors."),
            (~has_spread, "The sample shows no variance, so there is no interval."),
            (fewer < 10, "With under ten defaulters or survivors, the interval is a rough guide."),
        ),
    )


def cap_curves(default_rates: pd.DataFrame) -> pd.DataFrame:
    """The shares of obligors and of defaulters in each grade or a worse one."""
    worst_first = default_rates.sort_values("grade_rank", ascending=False)
    counts = worst_first.groupby(_cohort_key(default_rates))[["obligors", "defaults"]]
    so_far, total = counts.cumsum(), counts.transform("sum")
    return worst_first.assign(
        obligor_share=ratio(so_far.obligors, total.obligors),
        default_share=ratio(so_far.defaults, total.defaults),
        note=first_note(
            (total.obligors == 0, "No obligor was performing at the cohort date."),
            (total.defaults == 0, "No obligor defaulted."),
        ),
    )


def _cohort_key(default_rates: pd.DataFrame) -> list[str]:
    return [*RATER, *default_rates.columns.intersection(SEGMENT), "cohort_date", "horizon_months"]
