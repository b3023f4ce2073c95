"""Finds the PD, the score, the exposure and a sample's weight. Nothing but a heading tells them from other numbers."""

import re

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import Column, only
from warehouse.drafting.draft import Candidate, candidates_for
from warehouse.drafting.headings import Topic
from warehouse.drafting.panel import risk_z, trend_of
from warehouse.drafting.table import MOST_CANDIDATES, Table

RANKING = ("rating", "pd", "score")
_CODE = re.compile(r"0|-1|-?9+[0-9]?")


def figures_of(table: Table, *topics: Topic) -> list[Column]:
    """The free columns of numbers, or those that mention one of the topics."""
    numeric = (own for own in table.free if own.is_numeric and own.flags is None and not own.could_be_dates)
    return [own for own in numeric if own.says(*topics) or not topics]


def draft_figure(table: Table, role: str, topic: Topic, reason: str) -> Column | None:
    """Fills the role if one column is headed so, and otherwise only offers the first that comes near."""
    found = figures_of(table, topic)
    if not table.fill(role, only(own for own in found if own.is_named(topic)), reason) and found:
        table.draft.offer(f"It could be meant as the {role}. {found[0].described}", {f"columns.{role}": found[0].name})
    return table[role]


def draft_exposure(table: Table) -> None:
    if table.draft["history"] == "loans":
        draft_figure(table, "amount", headings.AMOUNT, "It weighs the vintage curves by the amount that was lent.")
    else:
        draft_figure(table, "exposure", headings.EXPOSURE, "It weighs the results by exposure.")


def ask_ranking(table: Table, ratings: list[Column], is_bad: pd.Series) -> None:
    """For a table in which no column is sure to rank the obligors. Those that tell the defaults best come first."""
    numbers = [own for own in figures_of(table) if own.distinct > 10]
    pds = [own for own in numbers if own.says(headings.PD) or own.numbers.dropna().between(0, 1).all()]
    if is_bad.any():
        ratings = [own for own in ratings if own not in numbers or own.says(headings.RATING, headings.STATE)]
    roles = {"rating": ratings, "pd": pds, "score": [own for own in numbers if own not in pds]}
    topics = {"rating": [headings.RATING], "pd": [headings.PD, headings.PROBABILITY], "score": [headings.SCORE]}
    topics["score"] += topics["rating"]

    def merit(reading: tuple[str, Column]) -> tuple[bool, float]:
        role, column = reading
        ranks = column.numbers if column.is_numeric else column.values.rank(method="dense")
        is_first = role == "rating" and not is_bad.any() and column is ratings[0]
        return not (column.says(*topics[role]) or is_first), -abs(risk_z(ranks, is_bad))

    found = sorted(((role, own) for role in RANKING if not table.is_settled(role) for own in roles[role]), key=merit)
    first = found[: MOST_CANDIDATES + 2]
    offered = [Candidate({f"columns.{role}": own.name}, f"As the {role}: {own.described}") for role, own in first]
    if offered:
        words = "Which column holds the rating, the PD or the score that is to be validated?"
        table.draft.choose(f"columns.{found[0][0]}", words, offered)


def draft_pd_unit(table: Table) -> pd.Series:
    """Returns each row's PD as a fraction, or NaN."""
    if not (column := table["pd"]):
        return pd.Series(float("nan"), range(len(table.sample)))
    units = {100: "percent", 10_000: "basis points"}
    said = [100] * column.says(headings.PERCENT) + [10_000] * column.says(headings.BASIS_POINTS)
    is_typed = column.share(lambda text: text.endswith("%")) > 0 or bool(column.sources)
    if not is_typed and (column.numbers.quantile(0.9) > 1 or (said and not table.is_settled("pd"))):
        readings = [
            Candidate(
                {"columns.pd": "pd_fraction", "derived.pd_fraction": column.divided_by(unit)}, f"In {units[unit]}."
            )
            for unit in said or units
        ]
        if said and not table.is_settled("pd"):
            table.draft.guess(readings[0].settings, f'"{column.name}" is in {units[said[0]]}.')
        else:
            words = f'In which unit is "{column.name}", which goes up to {column.numbers.max():g}?'
            table.draft.choose("derived.pd_fraction", words, readings)
    return (table["pd"] or column).numbers


def draft_score(table: Table, is_bad: pd.Series, risk: pd.Series) -> None:
    """Its codes for no score, and which end is good. `risk` rises with the risk, or is NaN."""
    if not (score := table["score"]):
        return
    draft = table.draft
    if codes := special_codes(score):
        rows, usual = score.numbers.isin(codes).sum(), score.numbers[~score.numbers.isin(codes)]
        words = f'"{score.name}" lies between {usual.min():g} and {usual.max():g}, but is {codes} on {rows:,} rows.'
        offered = [Candidate({"missing_codes": codes}, "These rows have no score."), Candidate({}, "It is a score.")]
        draft.choose("missing_codes", f"{words} What does that mean?", offered)
    scores = score.numbers.mask(score.numbers.isin(list(map(float, draft["missing_codes"] or []))))
    z, trend = risk_z(scores, is_bad), trend_of(scores, risk)
    # A few values off the scale can turn the whole round, so the middle must not say otherwise.
    is_clear = abs(z) > 2.5 and z * risk_z(scores.where(scores.between(*scores.quantile([0.1, 0.9]))), is_bad) > abs(z)
    if is_clear or abs(trend) > 0.5:
        is_low_best = z > 0 if is_clear else trend > 0
        draft.guess({"score_best": "low" if is_low_best else "high"}, "The risk falls towards that end of the score.")
    elif (table["rating"] or table["pd"]) and not table.is_settled("score") and not draft["missing_codes"]:
        draft.guess({"columns.score": None})
        draft.offer("The score is left out, since it does not seem to follow the risk.", {"columns.score": score.name})
    else:
        ends = candidates_for("score_best", ("high", "low"))
        draft.choose("score_best", f'Which end of "{score.name}" is good?', ends)


def special_codes(score: Column) -> list[int]:
    """The values such as 0 or 9999 that lie further from the rest than half of its whole range."""
    values = score.numbers.dropna()
    codes = [int(own) for own in values[values % 1 == 0].unique() if _CODE.fullmatch(str(int(own)))]
    usual = values[~values.isin(codes)]
    low, high = usual.min(), usual.max()
    return sorted(own for own in codes if usual.nunique() > 10 and max(low - own, own - high) > (high - low) / 2)


def draft_weight(table: Table) -> None:
    found = [own for own in figures_of(table, headings.WEIGHT) if own.numbers.min() > 0 and own.distinct > 1]
    if not table.fill("weight", only(own for own in found if own.is_named(headings.WEIGHT))):
        table.ask("weight", "Does a column say how many obligors each row stands for?", found, "Each row is one.")
