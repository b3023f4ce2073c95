"""Finds the PD, the exposure and the score. Nothing but a heading tells them from other numbers."""

import re

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.keys import candidates, stated
from warehouse.drafting.ratings import risk_z
from warehouse.drafting.sample import Sample


def named_figures(sample: Sample, draft: Draft, heading: re.Pattern[str]) -> list[Column]:
    found = [own for own in sample.columns if own.says(heading) and own.name not in draft.columns]
    found = [own for own in found if own.is_numeric and own.flags is None and not own.date_styles]
    return [own for own in found if not own.says(headings.OTHER_PD)] or found


def draft_pd(sample: Sample, draft: Draft, ranks: pd.Series | None) -> pd.Series:
    """Returns each row's PD as a fraction, or NaN. `ranks` is None where the order of the grades is not known."""
    nothing = pd.Series(float("nan"), sample.rows.index)
    if column := stated(sample, draft, "pd"):
        draft.values["columns.pd"] = column.name
        return column.numbers
    found = [own for own in named_figures(sample, draft, headings.PD) if own.numbers.min() >= 0]
    if not found:
        return nothing
    column, pds = found[0], found[0].numbers
    is_unrelated = (
        ranks is not None
        and ranks.count() >= 50
        and min(pds.nunique(), ranks.nunique()) > 1
        and not abs(pds.rank().corr(ranks.rank())) > 0.3
    )
    if is_unrelated or (found[1:] and ranks is not None):
        why = "it does not follow the ratings" if is_unrelated else "there are several"
        draft.offer(f"No PD is named, since {why}.", {"columns.pd": column.name})
        return nothing
    if found[1:]:
        column = sample[draft.choose("columns.pd", "Which is the one-year PD?", candidates("pd", found))["columns.pd"]]
        return column.numbers
    has_sign = column.share(lambda text: text.endswith("%")) > 0
    units = (
        [10_000] if column.says(headings.BASIS_POINTS) else [100] if column.says(headings.PERCENT) else [100, 10_000]
    )
    if has_sign or (pds.max() <= 1 and units[1:]):
        draft.guess("columns.pd", column.name, "It is taken for a one-year PD.")
        return pds
    cell = column.in_sql
    choices = [
        {"derived.pd_fraction": f"replace({cell}, ',', '.')::double / {unit}", "columns.pd": "pd_fraction"}
        for unit in units
    ]
    if units[1:] and pds.max() != 100:
        offered = [Candidate(*own) for own in zip(choices, ["In percent.", "In basis points."], strict=True)]
        draft.choose("columns.pd", f'In which unit is "{column.name}", which goes up to {pds.max():g}?', offered)
    else:
        draft.values |= choices[0]
        draft.guesses["columns.pd"] = f'"{column.name}" is in {"percent" if units[0] == 100 else "basis points"}.'
    return pds / units[0]


def draft_exposure(sample: Sample, draft: Draft) -> None:
    found = list(filter(None, [stated(sample, draft, "exposure")])) or named_figures(sample, draft, headings.EXPOSURE)
    if len(found) == 1:
        draft.guess("columns.exposure", found[0].name, "It weighs the matrices by exposure.")
    elif found:
        draft.offer(
            "Several columns could be the exposure. Name one to get matrices by it:",
            {"columns.exposure": found[0].name},
        )


def draft_score(sample: Sample, draft: Draft, is_needed: bool) -> Column | None:
    found = list(filter(None, [stated(sample, draft, "score")])) or named_figures(sample, draft, headings.SCORE)
    if len(found) == 1:
        draft.values["columns.score"] = found[0].name
        return found[0]
    if is_needed and (
        found := found
        or [own for own in sample.columns if own.is_numeric and own.distinct > 10 and own.name not in draft.columns]
    ):
        return sample[
            draft.choose("columns.score", "Which column ranks the obligors?", candidates("score", found[:6]))[
                "columns.score"
            ]
        ]
    return None


def draft_score_direction(draft: Draft, score: Column, is_bad: pd.Series, risk: pd.Series) -> None:
    """`risk` rises with the risk where the grades or the PDs show that, and is NaN elsewhere."""
    z = risk_z(score.numbers, is_bad)
    trend = score.numbers.rank().corr(risk.rank()) if min(risk.nunique(), score.distinct) > 1 else 0
    if abs(trend) > 0.5 or abs(z) > 2.5:
        is_low_best = trend > 0 if abs(trend) > 0.5 else z > 0
        draft.guess("score_best", "low" if is_low_best else "high", "The risk falls towards that end of the score.")
    elif {"columns.rating", "columns.pd"} & draft.values.keys() and "columns.score" not in draft.stated:
        draft.offer(
            "The score is left out, since it does not seem to follow the risk.",
            {"columns.score": draft.values.pop("columns.score")},
        )
    else:
        draft.choose(
            "score_best", "Which end of the score is best?", [Candidate({"score_best": end}) for end in ("high", "low")]
        )
