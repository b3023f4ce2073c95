"""How far the regressors of the multivariate fits repeat one another. That needs no outcome, and few years."""

from itertools import permutations

import numpy as np
import pandas as pd

from analytics.cycle.estimators import pruned, variance_inflation
from analytics.cycle.outcomes import correlation, each_rater
from analytics.cycle.regressors import compared_series, controls_for, usable
from analytics.frames import Tables, combined, first_note, is_constant, labelled

REGRESSORS = {"stability": "ratvol", "accuracy": "accuracy_ratio"}
"""Each set of regressors, with an outcome that it is used for."""


def collinearity(outcomes: pd.DataFrame, macro_annual: pd.DataFrame, max_vif: float) -> Tables:
    parts = []
    for rater, years in each_rater(outcomes):
        for name, outcome in REGRESSORS.items():
            factors = _factors(controls_for(outcome, years, macro_annual), max_vif)
            parts.append(labelled({"cycle_vifs": factors}, **rater, regressors=name))
        series = compared_series(years, macro_annual).items()
        rows = [{"term": a, "other_term": b} | correlation(x, y) for (a, x), (b, y) in permutations(series, 2)]
        parts.append(labelled({"cycle_regressor_correlations": pd.DataFrame(rows)}, **rater))
    return combined(parts)


def _factors(controls: pd.DataFrame, max_vif: float) -> pd.DataFrame:
    x, left_out = usable(controls)
    rows = pd.DataFrame({"term": controls.columns, "observations": len(x)})
    why_left_out = rows.term.map(left_out).map("Left out: {}.".format, na_action="ignore")
    if len(x) < 3 or is_constant(x.gdp_gap):
        note = why_left_out.astype(object).fillna("It needs three years with every regressor, and a gap that varies.")
        return rows.assign(vif=np.nan, pruned_vif=np.nan, is_kept=None, note=note)
    kept = pruned(x, max_vif)
    before, after = (rows.term.map(dict(zip(own, variance_inflation(x[own]), strict=True))) for own in (list(x), kept))
    why_infinite = f"The other regressors determine it in these {len(x)} years, so its factor is infinite."
    return rows.assign(
        vif=before.replace(np.inf, np.nan),
        pruned_vif=after.replace(np.inf, np.nan),
        is_kept=rows.term.isin(kept),
        note=first_note((why_left_out.notna(), why_left_out), (np.isinf(before), why_infinite)),
    )
