"""One readjustment, from prepared series to a recommendation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import comb
from typing import Any

import numpy as np
import pandas as pd

from analytics.frames import Floats, Tables, combined
from analytics.readjustment import fits, forecasts, per_grade, ranking, restatement
from analytics.readjustment.candidates import candidates, choose_size, on_components
from analytics.readjustment.history import History
from analytics.readjustment.screens import Limits, screens

MOST_MODELS = 5000
FEWEST_ANCHOR_YEARS = 3
SUMMARY_FIGURES = [
    *["first_year", "last_year", "components", "models", "plausible_models", "recommended_model", "nested_years"],
    *["nested_mad", "observed_history_mad", "last_year_mad", "anchor_mean_mad", "beats_benchmarks"],
    *["nested_gain", "published_gain", "published_mad", "published_observed_history_mad"],
    *["published_last_year_mad", "published_anchor_mean_mad"],
]


class SearchError(ValueError):
    """The search cannot be run as it is set up."""


@dataclass(frozen=True)
class Plan:
    anchor_from: int
    variance_share: float
    highest_p_value: float
    confidence: float
    limits: Limits
    components: int | None = None
    other_components: Sequence[int] = ()
    restate_with: str | None = None


def readjust(counts: pd.DataFrame, performing: list[str], inputs: pd.DataFrame, gap: pd.Series, plan: Plan) -> Tables:
    """`counts` is year by grade, `inputs` has the prepared series, and `gap` is the GDP gap by year."""
    macro = inputs.pivot(index="year", columns="series", values="value").reindex(counts.index)
    years, by_grade = counts.index.to_numpy(), counts[performing].to_numpy(float)
    history = History(years, performing, by_grade, plan.anchor_from, list(macro.columns), macro.to_numpy(float))
    summary: dict[str, Any] = dict.fromkeys(SUMMARY_FIGURES) | {"anchor_from": plan.anchor_from}
    summary |= {"first_year": years[0], "last_year": years[-1]} if len(years) else {}
    if obstacle := _obstacle(history, plan):
        return {"readjustments": pd.DataFrame([summary | {"models": 0, "sentence": f"Not run: {obstacle}"}])}
    sizes = _sizes(history, plan)
    tables, designs = _search(history, counts, gap.reindex(years).to_numpy(float), sizes, plan.limits)
    models = ranking.ranked(tables["readjustment_models"], tables["readjustment_screens"], tables["forecast_errors"])
    summary |= {"components": sizes[0]} | ranking.conclusion(models, tables["forecast_errors"])

    shares, chosen = tables["readjusted_distribution"], summary["recommended_model"]
    tables["readjusted_distribution"] = _with_bands(shares, history, chosen, designs, plan.confidence)
    if restating := plan.restate_with or chosen:
        if restating not in set(models.model[models.converged]):
            raise SearchError(f'restate_with names "{restating}", which is not a model that could be fitted.')
        tables["readjustment_mapping"] = restatement.mapping(shares[shares.model == restating])
    return tables | {"readjustment_models": models, "readjustments": pd.DataFrame([summary])}


def _obstacle(history: History, plan: Plan) -> str | None:
    anchors, needed = int(history.is_anchor.sum()), max(FEWEST_ANCHOR_YEARS, (plan.components or 0) + 1)
    if anchors < needed:
        return f"{anchors} year ends from {plan.anchor_from} on have ratings, and {needed} are needed."
    if not history.is_early.any():
        return f"no year end before {plan.anchor_from} has ratings to restate."
    if len(history.series) < (plan.components or 1):
        return f"{len(history.series)} macro series can be used, which is too few. readjustment_series says why."
    return None


def _sizes(history: History, plan: Plan) -> list[int]:
    own = plan.components or choose_size(history, plan.variance_share, plan.highest_p_value)
    sizes = [own, *sorted({k for k in plan.other_components if k != own and k <= len(history.series)})]
    if (models := sum(comb(len(history.series), k) + 1 for k in sizes)) > MOST_MODELS:
        raise SearchError(
            f"Sets of {' and '.join(map(str, sizes))} among {len(history.series)} series make {models:,} models, and "
            f"the limit is {MOST_MODELS:,}. List fewer in series, or set components to a smaller number."
        )
    return sizes


def _search(
    history: History, counts: pd.DataFrame, gap: Floats, sizes: list[int], limits: Limits
) -> tuple[Tables, dict[str, Floats]]:
    parts, every_year = [forecasts.validate(history, None, max(sizes))], np.ones(len(history.years), bool)
    designs: dict[str, Floats] = {}
    for batch in candidates(history, sizes):
        x = batch.design(every_year)
        fitted, tables = fits.fit_anchor(history, batch, x)
        tables["readjusted_distribution"] = restatement.distribution(history, counts, batch.names, fitted)
        tables["readjustment_screens"] = screens(history, batch, x, fitted, gap, limits)
        parts.append(tables | forecasts.validate(history, batch, max(sizes)))
        designs |= dict(zip(batch.names, x, strict=True))
    by_grade = replace(on_components(history, sizes[0], "pca_by_grade"), shares=per_grade.continuation_ratio)
    parts += [forecasts.validate(history, by_grade, max(sizes)), _per_grade(history, counts, designs["pca"])]
    return combined(parts), designs


def _per_grade(history: History, counts: pd.DataFrame, x: Floats) -> Tables:
    fitted = per_grade.continuation_ratio(history.anchor_counts, x)[None]
    test = per_grade.score_test(history.counts[history.is_anchor], x[history.is_anchor])
    test["per_grade_deviance"] = fits.Goodness.of(history, fitted).deviance[0]
    if np.isnan(test["per_grade_deviance"]):
        test["note"] = test["note"] or "The model with slopes for each grade cannot be fitted."
    return {
        "per_grade_coefficients": per_grade.coefficients(history, x),
        "per_grade_distribution": restatement.distribution(history, counts, ["pca_by_grade"], fitted),
        "proportional_odds_tests": pd.DataFrame([test]),
    }


def _with_bands(
    shares: pd.DataFrame, history: History, model: str | None, designs: dict[str, Floats], confidence: float
) -> pd.DataFrame:
    if model is None:
        return shares.assign(band_low=np.nan, band_high=np.nan)
    bands = fits.bootstrap_bands(history, designs[model], confidence).assign(model=model)
    shares = shares.merge(bands, how="left", on=["model", "year", "grade"])
    ends = {end: shares[end] * shares.performing_share for end in ("band_low", "band_high")}
    return shares.assign(**ends, note=shares.note.astype(object).combine_first(shares.band_note.astype(object)))
