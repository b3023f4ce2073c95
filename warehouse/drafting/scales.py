"""Drafts a scale for a column of labels. Its order comes from a vocabulary, the PDs or the defaults."""

from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import pandas as pd

from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.panel import Panel, risk_z, trend_of
from warehouse.drafting.vocabularies import Ladder, split
from warehouse.errors import InputError, quoted
from warehouse.settings.base import as_list
from warehouse.settings.scale import MOST_GRADES
from warehouse.settings.scales import BUILT_IN, built_in
from warehouse.spelling import fold

CLEAR = 2.5
"""Standard errors, from which default rates show an order."""


@dataclass(frozen=True)
class Evidence:
    """For each row: its label, its PD, whether it is flagged as in default, and whether a default follows it."""

    labels: pd.Series
    pds: pd.Series
    in_default: pd.Series
    defaults_next: pd.Series
    panel: Panel
    has_other_defaults: bool
    """Whether defaults are recorded apart from the labels."""

    @classmethod
    def of_labels(cls, labels: pd.Series, pds: pd.Series, has_other_defaults: bool) -> "Evidence":
        nobody = pd.Series(False, labels.index)
        strangers = Panel.of_strangers(pd.Series(pd.Timestamp(0), labels.index))
        return cls(labels, pds, nobody, nobody, strangers, has_other_defaults)


def draft_scale(draft: Draft, ladder: Ladder | None, counts: pd.Series, evidence: Evidence) -> None:
    """It has no keys where a built-in scale fits as it is."""
    if draft["scale"] in BUILT_IN and not draft["grades"]:
        return
    if len(counts) > 2 * MOST_GRADES:
        raise InputError(f"The rating has {len(counts):,} labels, which is too many for grades. Name it as the score.")
    if grades := draft["grades"]:
        others = split(counts.drop(list(map(str, as_list(grades))), errors="ignore"))
        for key, labels in [("defaults", others.defaults), ("exits", others.exits)]:
            draft.guess({key: labels or None}, "Their words say so.")
        return
    # With one row a loan, a letter whose loans do not all default is a grade, even if it is an agency's D.
    rates = evidence.defaults_next.groupby(evidence.labels).mean() if evidence.defaults_next.any() else {}
    letters = [own for own in ladder.defaults if len(own) < 3] if ladder and not evidence.panel.repeats else []
    if any(rates.get(own, 1) < 0.9 for own in letters):
        ladder = None
    if ladder and ladder.built_in and not draft["defaults"]:
        _agency(draft, ladder, counts)
        return
    known = _settle_defaults(draft, ladder if ladder and not ladder.built_in else split(counts), evidence)
    if known.source and not known.strays:
        draft.guess({"grades": known.grades}, f"These are {known.source}.")
    elif len(grades := known.grades + known.strays) < 2:
        draft.guess({"grades": grades}, "Add any others, from best to worst.")
    else:
        _settle_order(draft, grades, bool(ladder and not ladder.built_in and not known.strays), evidence)
    is_dotted = evidence.labels.isna().any() and "." in counts
    reason = "A dot is a missing rating, so the obligor is not rated then." if is_dotted else "These end a rating."
    draft.guess({"exits": known.exits or None}, reason)


def _agency(draft: Draft, ladder: Ladder, counts: pd.Series) -> None:
    agency, letters = built_in("agency"), built_in("agency_letter")
    if ladder.built_in == "agency" and len(ladder.grades) == len(set(map(letters.read, ladder.grades))) >= 5:
        labels = {agency.read(label): label for label in counts.index[::-1]}
        reason = 'Each letter has one label, so a step here is a letter. For notches, use scale = "agency" instead.'
        grades = [labels[grade] for grade in ladder.grades]
        draft.guess({"grades": grades, "defaults": ladder.defaults, "exits": ladder.exits}, reason)
        return
    draft.guess({"scale": ladder.built_in}, "The labels are an agency's.")
    aliases = dict.fromkeys(ladder.defaults, "D") | dict.fromkeys((own for own in ladder.exits if own != "N/A"), "NR")
    if aliases := {label: state for label, state in aliases.items() if not agency.read(label)}:
        draft.guess({"aliases": aliases}, "These look like a default or the end of a rating.")


def _settle_defaults(draft: Draft, ladder: Ladder, evidence: Evidence) -> Ladder:
    """Finds the default grades that no word gives away, and asks about the labels that fit nowhere.

    The strays that are left are grades.
    """
    folded, labels = evidence.labels.map(fold, na_action="ignore"), [*ladder.grades, *ladder.strays]
    pds, flagged = evidence.pds.groupby(folded).min(), evidence.in_default.groupby(folded).agg(["mean", "sum"])
    sure = [own for own in labels if pds.get(fold(own), 0) >= 0.999 and pds.min() < 0.999]
    is_flagged = (flagged["mean"] == 1) & (flagged["sum"] > flagged["sum"].sum() / 2)
    defaults = list(dict.fromkeys([*ladder.defaults, *sure, *(own for own in labels if is_flagged.get(fold(own)))]))
    grades, strays = ([own for own in listed if own not in defaults] for listed in (ladder.grades, ladder.strays))
    # One whose PD is above those of all the grades, and under that of a default, needs no question.
    is_worse = all(pds.get(fold(own), 0) > pds.reindex(list(map(fold, grades))).max() for own in strays)
    final = [own for own in grades if not ladder.source and is_final(own, evidence.labels, evidence.panel)]
    if strays and not is_worse and (evidence.panel.repeats or not evidence.defaults_next.any()):
        readings = [(strays, [], "They are defaults."), ([], strays, "They end a rating.")][:: -1 if defaults else 1]
        readings.insert(2 if evidence.panel.repeats else 0, ([], [], "They are grades."))
        readings += [([own], [s for s in strays if s != own], f'"{own}" is default.') for own in strays if strays[1:]]
        offered = [
            Candidate({"defaults": defaults + bad, "exits": ladder.exits + gone}, words)
            for bad, gone, words in readings
        ]
        draft.choose("defaults", f"What do {quoted(strays)} stand for?", offered)
    elif not defaults and not ladder.source and (final or not evidence.has_other_defaults):
        ends = [grades[-1], grades[0]] if len(grades) > 2 else []
        none = Candidate({"defaults": []}, "None of them. Without defaults from elsewhere there are no default rates.")
        named = [Candidate({"defaults": [own]}) for own in dict.fromkeys(final + ends)]
        is_likely = (final or ends[:1] == ["D"]) and not evidence.has_other_defaults
        draft.choose("defaults", "Which label stands for default?", [*named, none] if is_likely else [none, *named])
    reason = "Move here any other grade that is one, or its defaults are not counted."
    draft.guess({"defaults": defaults or None}, reason)
    left = [str(label) for key in ("defaults", "exits") for label in as_list(draft[key] or [])]
    grades, strays = ([own for own in listed if own not in left] for listed in (grades, strays))
    return replace(ladder, grades=grades, strays=strays, exits=[own for own in ladder.exits if own not in left])


def is_final(label: str, labels: pd.Series, panel: Panel) -> bool:
    """Whether obligors reach the label and hardly ever go on to another."""
    before, after = panel.steps(labels)
    arrivals, departures = ((before != label) & (after == label)).sum(), ((before == label) & (after != label)).sum()
    return bool(arrivals >= 3 and departures < arrivals / 10)


def _settle_order(draft: Draft, grades: list[str], is_numbered: bool, evidence: Evidence) -> None:
    ranks, places = Ladder(grades).ranks(evidence.labels).mask(evidence.in_default), range(1, len(grades) + 1)
    pds = evidence.pds.groupby(ranks).mean().reindex(places).set_axis(grades)
    if pds.notna().all() and pds.is_unique and trend_of(evidence.pds, evidence.labels.map(pds)) > 0.5:
        # A thin grade's mean PD can fall out of line by chance.
        trend = pds.rank().corr(pd.Series(places, grades)) if is_numbered else 0
        order = grades if trend > 0.9 else grades[::-1] if trend < -0.9 else list(pds.sort_values().index)
        draft.guess({"grades": order}, "The order is that of the mean PDs.")
        return
    is_default = evidence.labels.isin(list(map(str, as_list(draft["defaults"] or [])))) | evidence.in_default
    is_bad = evidence.defaults_next | evidence.panel.following(is_default).eq(True)
    rates = is_bad.groupby(ranks).mean().reindex(places).sort_values(kind="stable")

    def rises(better: int, worse: int) -> float:
        return risk_z(ranks.map({better: 0, worse: 1}), is_bad)

    z, by_rate = risk_z(ranks, is_bad), [grades[rank - 1] for rank in rates.index]
    is_orderly = is_numbered and not any(rises(*pair) * z < -3.5 * abs(z) for pair in combinations(places[:25], 2))
    if is_orderly and (z > 1.5 or z < -CLEAR):
        draft.guess({"grades": grades if z > 0 else grades[::-1]}, "The default rates rise in this order.")
    elif all(rises(*pair) > CLEAR for pair in pairwise(rates.index)):
        draft.guess({"grades": by_rate}, "The order is that of the default rates.")
    else:
        orders = [(grades, "As they are numbered."), (grades[::-1], "The other way round.")][:: -1 if z < -CLEAR else 1]
        orders *= is_numbered
        orders.append((by_rate, "By their default rates." if is_bad.any() else "In no order: put them in yours."))
        choices = {tuple(order): Candidate({"grades": order}, words) for order, words in reversed(orders)}
        ordered = [choices[key] for key in dict.fromkeys(tuple(order) for order, _ in orders)]
        draft.choose("grades", "In which order do the grades run, from best to worst?", ordered[: 2 + (not is_orderly)])
