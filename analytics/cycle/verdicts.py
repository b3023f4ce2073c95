"""One verdict for each rater, from the slopes of its measures on the GDP gap."""

from typing import Any

import numpy as np
import pandas as pd

from analytics.frames import RATER
from analytics.wording import listed, p_words, plural

WORDS = {
    "ratvol": "rating volatility",
    "ratvol_up": "volatility from upgrades",
    "ratvol_down": "volatility from downgrades",
    "large_change_rate": "the share of large changes",
    "reversal_rate": "the share of reversals",
    "accuracy_ratio": "the accuracy ratio",
}
SHORT_HISTORY = 15


def verdicts(
    regressions: pd.DataFrame, periods: pd.DataFrame, portfolios: pd.DataFrame, significance: float
) -> pd.DataFrame:
    """A row for every rater of a portfolio that has an economy."""
    raters = periods[RATER].drop_duplicates().merge(portfolios.dropna(subset="economy"), on="portfolio")
    slopes = regressions.query("specification == 'gap' and method == 'ols' and term == 'gdp_gap'")
    rows = []
    for rater in raters.to_dict("records"):
        own = slopes[(slopes.portfolio == rater["portfolio"]) & (slopes.rater == rater["rater"])]
        rows.append(rater | verdict(own, significance))
        if rater["history"] == "counts" and pd.isna(rater["outcome_months"]):
            rows[-1]["sentence"] = (
                "Counts by grade show no rating changes, so dependence on the cycle cannot be tested."
            )
    return pd.DataFrame(rows)


def verdict(slopes: pd.DataFrame, significance: float) -> dict[str, Any]:
    tested = slopes.dropna(subset="p_value")
    years = int((slopes if tested.empty else tested).observations.to_numpy().max(initial=0))
    row = {"years": years, "outcomes_tested": len(tested), "dependent_outcomes": None, "adjusted_p_value": None}
    if tested.empty:
        sentence = (
            f"There is too little to judge: {years} years have both a measure and a GDP gap, "
            "and a test needs five in which a measure varies."
        )
        return row | {"verdict": "too_little_data", "sentence": sentence}
    # Plain errors are too small when a measure persists, and Newey-West errors when the years are few.
    cautious = tested[["p_value", "newey_west_p_value"]].astype(float).max(axis="columns")
    cautious = cautious.sort_values(kind="stable")
    # Holm's correction. statsmodels' version collects garbage on every call, at a fifth of a second each.
    tested = tested.loc[cautious.index].assign(
        adjusted=(cautious * np.arange(len(cautious), 0, -1)).cummax().clip(upper=1)
    )
    found, lowest = tested[tested.adjusted < significance], tested.adjusted.iloc[0]
    row["adjusted_p_value"] = lowest
    correction = f"after Holm's correction for {plural(len(tested), 'measure')}"
    if found.empty:
        caveat = "So few years would miss all but a strong dependence" if years < SHORT_HISTORY else None
        sentence = (
            f"Over {years} years, no measure moves clearly with the GDP gap (lowest {p_words(lowest)} {correction}). "
            f"{caveat or 'That does not prove that the ratings look through the cycle'}."
        )
        return row | {"verdict": "no_evidence", "sentence": sentence}
    moves = [
        f"{WORDS[own.outcome]} is {'higher' if own.estimate < 0 else 'lower'} ({p_words(own.adjusted)})"
        for own in found.itertuples()
    ]
    sentence = (
        f"Over {years} years, the ratings follow the cycle: when GDP is below trend, {listed(moves)}. "
        f"{'Each' if moves[1:] else 'The'} p-value is {correction}."
    )
    return row | {"verdict": "cycle_dependent", "dependent_outcomes": ", ".join(found.outcome), "sentence": sentence}
