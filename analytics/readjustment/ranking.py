"""Ranks the models, recommends one, and says whether it beats doing nothing."""

from typing import Any

import pandas as pd

from analytics.frames import joined_notes, ratio
from analytics.readjustment.forecasts import NAIVE, PROTOCOLS


def ranked(models: pd.DataFrame, screens: pd.DataFrame, errors: pd.DataFrame) -> pd.DataFrame:
    models = models.sort_values("model").reset_index(drop=True)
    failed = {} if screens.empty else screens[screens.passed.eq(False)].groupby("model").screen.agg(", ".join)
    models["failed_screens"] = models.model.map(failed)
    models["is_plausible"] = models.converged & models.failed_screens.isna()
    models["nested_mad"] = models.model.map(_mads(errors, "readjusted"))
    # Models that span the same space differ only by rounding, and then rank by name.
    models["nested_rank"] = models.nested_mad.round(10).rank(method="first")
    models["deviance_rank"] = models.deviance.round(6).rank(method="first")
    passing = models[models.is_plausible]
    best = (
        ["pca"]
        if "pca" in set(passing.model)
        else passing.dropna(subset="nested_rank").nsmallest(1, "nested_rank").model
    )
    missing = ["It has no nested error." if is_missing else None for is_missing in models.nested_mad.isna()]
    notes = [note if isinstance(note, str) else None for note in models.note]
    return models.assign(is_recommended=models.model.isin(best), note=list(map(joined_notes, notes, missing)))


def conclusion(models: pd.DataFrame, errors: pd.DataFrame) -> dict[str, Any]:
    naive = _mads(errors, "observed")[list(NAIVE)]
    years = int(errors[errors.protocol == "nested"].years.max())
    row = {"models": len(models), "plausible_models": int(models.is_plausible.sum()), "nested_years": years}
    row |= {f"{name}_mad": mad for name, mad in naive.items()}
    if not models.is_recommended.any():
        why = "passes the plausibility screens" + (" and has a nested error" if models.is_plausible.any() else "")
        why = why if models.converged.any() else "could be fitted"
        return row | {"sentence": f"No model is recommended: none of the {len(models)} {why}."}
    [chosen] = models[models.is_recommended].itertuples()
    found: dict[str, Any] = row | {"recommended_model": chosen.model, "nested_mad": chosen.nested_mad}
    found["observed_history_mad"] = _mads(errors, "observed")[chosen.model]
    gains, own_test = _against_observed_history(errors, chosen.model)
    found, opening = found | gains, f"The recommended model is {chosen.model}."
    if pd.isna(chosen.nested_mad):
        unvalidated = "It is not validated: the anchor years give it no nested forecast."
        return found | {"sentence": joined_notes(opening, unvalidated, own_test)}
    rivals = " and ".join(f"{100 * mad:.2f} for {NAIVE[name]}" for name, mad in naive.items())
    beats = bool(chosen.nested_mad < naive.min())
    sentence = joined_notes(
        opening,
        f"It {'beats' if beats else 'does not beat'} the better naive benchmark: over {years} "
        f"year{'s' * (years > 1)} its nested forecasts miss a grade's share by {100 * chosen.nested_mad:.2f} points "
        f"on average, against {rivals}.",
        "It was chosen by that same error, which flatters it." if chosen.model != "pca" else None,
        own_test,
    )
    return found | {"beats_benchmarks": beats, "sentence": sentence}


def _against_observed_history(errors: pd.DataFrame, model: str) -> tuple[dict[str, Any], str | None]:
    """The method's own test: how many times larger a model's error is without the readjustment. Also in words."""
    observed = {protocol: _mads(errors, "observed", protocol) for protocol in PROTOCOLS}
    readjusted = {protocol: _mads(errors, "readjusted", protocol)[model] for protocol in PROTOCOLS}
    gains = {protocol: float(ratio(observed[protocol][model], readjusted[protocol])) for protocol in PROTOCOLS}
    row = {f"{protocol}_gain": gain for protocol, gain in gains.items()}
    row |= {f"published_{name}_mad": observed["published"][name] for name in NAIVE}
    row |= {"published_mad": readjusted["published"], "published_observed_history_mad": observed["published"][model]}
    if not (known := [f"{gain:.1f} under the {name} protocol" for name, gain in gains.items() if pd.notna(gain)]):
        return row, None
    return row, (
        f"Its error on observed history, over that on readjusted history, is {' and '.join(known)}. "
        "Series of pure noise also bring that above 1, since any model removes the break in level."
    )


def _mads(errors: pd.DataFrame, history: str, protocol: str = "nested") -> pd.Series:
    return errors[(errors.protocol == protocol) & (errors.history == history)].set_index("model").mad
