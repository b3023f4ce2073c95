"""Monitors each risk driver over the cohorts: its distribution, its gaps, whether it moves, and what it predicts."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from analytics.accuracy.auc import area_under_curve
from analytics.diagnosis.bins import DRIVER, MISSING_BIN, OTHER_BIN
from analytics.diagnosis.jumps import jump_in
from analytics.frames import RATER, Floats, as_array, first_note, joined_notes, ratio, stacked
from analytics.years import Yearly

SUMS = ["obligors", "defaults", "compared", "unchanged"]
LEVEL = 0.005
SMALLEST_PSI, PSI_LEVEL = 0.1, 0.01
PSI_SWING, LEAST_PSI_SWING = 0.08, 0.03
"""Of a year's change in the square root of the PSI."""
FAULTS = {"missing_share": "has been missing", "unchanged_share": "has stopped changing"}


def by_bin(counts: pd.DataFrame, bins: pd.DataFrame) -> pd.DataFrame:
    """int_driver_counts summed over the grades. `bins` are labelled."""
    key = [*DRIVER, "cohort_date", "bin", "is_yearly", "horizon_months"]
    sums = counts.groupby(key, as_index=False, dropna=False)[SUMS].sum().merge(bins, on=[*DRIVER, "bin"])
    return sums.assign(defaults=sums.defaults.where(sums.horizon_months.notna()))


def monitoring(rows: pd.DataFrame, missing_marks: Collection[str]) -> pd.DataFrame:
    """For one rater's rows of `by_bin`. Among numbers, a text that is one of the marks counts as missing."""
    drivers = [_of_driver(own, missing_marks) for _, own in rows.groupby("risk_driver")]
    tests = sum(len(jumps) for _, jumps in drivers)
    return stacked(_with_faults(figures, jumps, tests) for figures, jumps in drivers)


def population_stability(actual: Floats, initial: Floats) -> Floats:
    """Over the last axis. Where only one side has a bin, the other gets half an obligor there."""
    return _divergence(actual, np.broadcast_to(initial, actual.shape))


def information_value(survivors: Floats, defaulters: Floats) -> Floats:
    """Over the last axis. A bin without defaulters, or without survivors, gets half of one."""
    return _divergence(survivors, defaulters)


def _divergence(first: Floats, second: Floats) -> Floats:
    is_filled = first + second > 0
    shares = [ratio(np.where(own > 0, own, 0.5), own.sum(-1, keepdims=True)) for own in (first, second)]
    return np.asarray((is_filled * (shares[0] - shares[1]) * np.log(shares[0] / shares[1])).sum(-1))


def _of_driver(rows: pd.DataFrame, missing_marks: Collection[str]) -> tuple[pd.DataFrame, dict[str, Any]]:
    cohorts, bins = rows.drop_duplicates("cohort_date").sort_values("cohort_date"), rows.drop_duplicates("bin")
    bins, dates = bins.sort_values("bin"), pd.DatetimeIndex(cohorts.cohort_date)
    axes = {"cohort_date": dates, "bin": bins.bin}
    obligors, defaults, compared, unchanged = (as_array(rows, figure, **axes) for figure in SUMS)
    is_number, texts = bins.number_value.notna().to_numpy(), bins.text_value.fillna("").str.lower()
    is_mark = (texts.isin(missing_marks) | texts.str.startswith("#")).to_numpy() & is_number.any()
    is_missing, initial = (bins.bin == MISSING_BIN).to_numpy() | is_mark, cohorts.initial_cohort.iloc[0]
    sizes, pairs, is_known = obligors.sum(1), compared[:, ~is_missing].sum(1), cohorts.horizon_months.notna().to_numpy()
    defaults = np.nan_to_num(defaults)
    survivors, is_ranked = obligors - defaults, is_known & defaults.any(1) & (obligors - defaults).any(1)
    auc = area_under_curve(defaults[:, is_number], survivors[:, is_number]).area
    figures = pd.DataFrame(
        {
            **{own: cohorts[own].to_numpy() for own in [*RATER, "risk_driver", "cohort_date", "initial_cohort"]},
            "obligors": sizes,
            "defaults": np.where(is_known, defaults.sum(1), np.nan),
            "psi": np.where(dates >= initial, population_stability(obligors, obligors[dates.get_loc(initial)]), np.nan),
            "missing_share": obligors[:, is_missing].sum(1) / sizes,
            "unchanged_share": ratio(unchanged[:, ~is_missing].sum(1), pairs),
            "information_value": np.where(is_ranked, information_value(survivors, defaults), np.nan),
            "auc": np.where(is_known & (is_number.sum() > 1), auc, np.nan),
            "warning": (warning := _warning(bins, obligors.sum(0), is_number, is_missing)),
        }
    )
    is_yearly = cohorts.is_yearly.to_numpy()
    figures["is_psi_unusual"] = (dates == dates[-1]) & _is_unusual(figures.psi[is_yearly].dropna().to_numpy())
    reasons = [
        first_note((dates < initial, "This is before the initial cohort, so it has no PSI.")),
        first_note((pairs == 0, "No obligor has a value both now and a year before.")),
        first_note(
            (~is_known, "Its defaults are not known yet."),
            (~is_ranked, "It lacks defaulters or survivors."),
            (figures.auc.isna(), "An AUC needs defaulters and survivors, and numbers that differ."),
        ),
    ]
    figures["note"] = [joined_notes(warning, *own) for own in zip(*reasons, strict=True)]
    bases = {"missing_share": sizes * is_yearly, "unchanged_share": pairs * is_yearly}
    return figures, {name: jump for name in FAULTS if (jump := jump_in(figures[name].to_numpy(), bases[name]))}


def _warning(bins: pd.DataFrame, obligors: Floats, is_number: np.ndarray, is_missing: np.ndarray) -> str | None:
    """What makes a driver less telling than it looks, or shows that it was cut wrongly."""
    cuts, is_text = bins.up_to[bins.is_range].dropna(), bins.text_value.notna().to_numpy() & ~is_missing
    are_codes = bins.text_value[is_text].str.fullmatch(r"0\d[\d.]*").any()
    are_years = len(cuts) and ((cuts % 1 == 0) & cuts.between(1900, 2100)).all()
    if is_missing.all():
        return "It is blank throughout."
    if obligors[(bins.bin == OTHER_BIN).to_numpy()].sum() > obligors[~is_missing].sum() / 2:
        return "Most of its values are too rare for a bin of their own, and are pooled as (other)."
    if (~is_missing).sum() == 1:
        return "It has one value throughout."
    if len(cuts) and (are_years or are_codes):
        held = "codes" if are_codes else "years"
        return f"It seems to hold {held}, but was cut into deciles. List it in coded_segments."
    if is_number.any() and is_text.any() and not are_codes:
        return (
            f'It has text among its numbers, such as "{bins.text_value[is_text].iloc[0][:40]}". Each has its own bin.'
        )
    return None


def _is_unusual(psis: Floats) -> bool:
    """Two cohorts share their obligors and drift apart slowly, so the latest step is held against the earlier ones."""
    if len(steps := np.diff(np.sqrt(psis.clip(0)))) < 3 or psis[-1] < SMALLEST_PSI:
        return False
    yearly = Yearly(np.arange(len(steps), dtype=float), steps, np.zeros(len(steps)), PSI_SWING, LEAST_PSI_SWING)
    return yearly.latest_change().p_above() < PSI_LEVEL


def _with_faults(figures: pd.DataFrame, jumps: dict[str, Any], tests: int) -> pd.DataFrame:
    """The latest cohort gets the test of the jumps, and the words for any that is beyond chance."""
    p_values = {name: min(jump.p_value * tests, 1) for name, jump in jumps.items()}
    faults = {name: jumps[name] for name, p_value in p_values.items() if p_value < LEVEL}
    since = figures.cohort_date[min(jump.at for jump in faults.values())] if faults else pd.NaT
    is_latest, words = figures.index == figures.index[-1], " and ".join(_faults(figures, faults))
    return figures.assign(
        jump_p_value=np.where(is_latest, min(p_values.values(), default=np.nan), np.nan),
        stale_since=pd.Series(since, figures.index).where(is_latest),
        sentence=first_note((is_latest & bool(faults), f"{figures.risk_driver[0]} {words}.")),
    )


def _faults(figures: pd.DataFrame, faults: dict[str, Any]) -> Iterator[str]:
    for name, jump in faults.items():
        whom = "obligors" if name == "missing_share" else "those with a value"
        since = f"since {figures.cohort_date[jump.at].year}"
        yield f"{FAULTS[name]} {since} for {jump.latest:.0%} of {whom} ({jump.before:.0%} before)"
