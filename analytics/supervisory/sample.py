"""The ECB's sample, without ratings over twelve months old, excluded obligors, and those without exposure."""

import pandas as pd

from analytics.frames import RATER, ratio, with_zeros

COHORT = [*RATER, "cohort_date", "horizon_months"]


def rates_without(default_rates: pd.DataFrame, stale: pd.DataFrame) -> pd.DataFrame:
    """The one-year rows, with their `stale_obligors`. Those are taken out where they are left out."""
    counts = pd.DataFrame({"stale_obligors": stale.obligors, "left_out": _left_out(stale)})
    counts["defaults_left_out"] = counts.left_out * (stale.to_state == "DEFAULT")
    sums = counts.groupby([*(stale[own] for own in COHORT), stale.from_grade.rename("grade")]).sum().reset_index()
    rows = with_zeros(default_rates[default_rates.horizon_months == 12], sums, [*COHORT, "grade"])
    obligors, defaults = rows.obligors - rows.left_out, rows.defaults - rows.defaults_left_out
    return rows.assign(
        obligors=obligors, defaults=defaults, default_rate=ratio(defaults, obligors * rows.default_rate.notna())
    )


def counts_without(counts: pd.DataFrame, stale: pd.DataFrame) -> pd.DataFrame:
    """Regulatory transitions or exits, with a negative row for each count that is left out."""
    left_out = stale[stale.is_left_out]
    if left_out.empty:
        return counts
    return pd.concat([counts, left_out.assign(obligors=-_left_out(left_out))], ignore_index=True)


def _left_out(stale: pd.DataFrame) -> pd.Series:
    return (stale.obligors + stale.unexposed_obligors + stale.excluded_obligors) * stale.is_left_out
