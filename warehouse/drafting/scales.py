"""Drafts a scale for a column of labels. Its order comes from a vocabulary, the PDs or the defaults."""

from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import pandas as pd

from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import risk_z
from warehouse.drafting.vocabularies import Ladder, split
from warehouse.errors import quoted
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


def draft_scale(draft: Draft, scale: Draft, ladder: Ladder | None, counts: pd.Series, evidence: Evidence) -> None:
    """`scale` stays empty where a built-in scale fits as it is."""
    if (said := draft.settled.get("scale")) in BUILT_IN and "grades" not in scale.stated:
        draft.values["scale"], scale.title = said, f"scales.{said}"
        return
    if grades := scale.settled.get("grades"):
        others = split(counts.drop(list(map(str, grades)), errors="ignore"))
        draft.values["scale"] = scale.title.removeprefix("scales.")
        for key, labels in [("defaults", others.defaults), ("exits", others.exits)]:
            if labels:
                scale.guess(key, labels, "Their words say so.")
        return
    if ladder and ladder.built_in:
        _agency(draft, scale, ladder, counts)
        return
    draft.values["scale"] = scale.title.removeprefix("scales.")
    known = _settle_defaults(scale, ladder or split(counts), evidence)
    if known.source:
        scale.guess("grades", known.grades, f"These are {known.source}.")
    elif len(known.grades) < 2:
        scale.guess("grades", known.grades, "Add the others, from best to worst.")
    else:
        _settle_order(scale, known, bool(ladder), evidence)
    if known.exits and "exits" not in scale.values:
        scale.guess("exits", known.exits, "These look like the end of a rating.")
    if evidence.labels.isna().any() and "." in counts:
        scale.guesses["exits"] = "A dot is a missing rating, so the obligor is not rated then."


def _agency(draft: Draft, scale: Draft, ladder: Ladder, counts: pd.Series) -> None:
    agency, letters = built_in("agency"), built_in("agency_letter")
    if ladder.built_in == "agency" and len(ladder.grades) == len(set(map(letters.read, ladder.grades))) >= 5:
        labels = {agency.read(label): label for label in counts.index[::-1]}
        draft.values["scale"] = scale.title.removeprefix("scales.")
        reason = 'Each letter has one label, so a step here is a letter. For notches, use scale = "agency" instead.'
        scale.guess("grades", [labels[grade] for grade in ladder.grades], reason)
        scale.values |= {"defaults": ladder.defaults, "exits": ladder.exits}
        return
    draft.guess("scale", ladder.built_in, "The labels are an agency's.")
    scale.title = f"scales.{ladder.built_in}"
    aliases = dict.fromkeys(ladder.defaults, "D") | dict.fromkeys((own for own in ladder.exits if own != "N/A"), "NR")
    if aliases := {label: state for label, state in aliases.items() if not agency.read(label)}:
        scale.guess("aliases", aliases, "These look like a default or the end of a rating.")


def _settle_defaults(scale: Draft, ladder: Ladder, evidence: Evidence) -> Ladder:
    """Finds the default grades that no word gives away, and asks about the labels that fit nowhere."""
    folded, labels = evidence.labels.map(fold, na_action="ignore"), [*ladder.grades, *ladder.strays]
    pds, flagged = evidence.pds.groupby(folded).min(), evidence.in_default.groupby(folded).agg(["mean", "sum"])
    sure = [own for own in labels if pds.get(fold(own), 0) >= 0.999 and pds.min() < 0.999]
    sure += [
        own
        for own in labels
        if flagged["mean"].get(fold(own)) == 1 and flagged["sum"][fold(own)] > flagged["sum"].sum() / 2
    ]
    # A stray with a PD under those of defaults is a grade after all, if it is worse than all the others.
    worst = pds[pds.index.isin(list(map(fold, ladder.grades)))].max()
    grades = [own for own in labels if own not in sure and (own in ladder.grades or pds.get(fold(own), 0) > worst)]
    strays, exits = [own for own in labels if own not in grades + sure], ladder.exits
    defaults = list(dict.fromkeys(ladder.defaults + sure))
    ends = [] if ladder.source or len(grades) < 3 else [grades[-1], grades[0]]
    # A label that is never left may be default, wherever its spelling puts it.
    ends += [
        own
        for own in grades
        if own not in ends and not ladder.source and is_final(own, evidence.labels, evidence.panel)
    ]
    if strays:
        choices = [({"defaults": defaults + strays, "exits": exits}, "They are defaults.")]
        choices.append(({"defaults": defaults, "exits": exits + strays}, "They end a rating."))
        if strays[1:]:
            choices += [
                ({"defaults": [*defaults, own], "exits": exits + [s for s in strays if s != own]}, "") for own in strays
            ]
        if defaults:
            # Default has its label already, so the others more likely end a rating.
            choices[:2] = choices[1::-1]
        answer = scale.choose("defaults", f"What do {quoted(strays)} stand for?", [Candidate(*own) for own in choices])
    elif (
        not defaults
        and not ladder.source
        and (not evidence.has_other_defaults or any(is_final(own, evidence.labels, evidence.panel) for own in ends))
    ):
        ends = sorted(ends, key=lambda own: not is_final(own, evidence.labels, evidence.panel))
        none = Candidate({"defaults": []}, "None of them. Without defaults from elsewhere there are no default rates.")
        named = [Candidate({"defaults": [own]}) for own in ends]
        is_likely = bool(ends) and (is_final(ends[0], evidence.labels, evidence.panel) or ends[0] == "D")
        answer = scale.choose(
            "defaults", "Which label stands for default?", [*named, none] if is_likely else [none, *named]
        )
    else:
        if defaults:
            scale.guess("defaults", defaults, "Move here any other grade that is one, or its defaults are not counted.")
        answer = {"defaults": defaults}
    chosen = list(map(str, scale.settled.get("defaults", answer.get("defaults")) or []))
    left = [*chosen, *map(str, scale.settled.get("exits", []))]
    return replace(ladder, grades=[own for own in grades if own not in left], defaults=chosen)


def is_final(label: str, labels: pd.Series, panel: Panel) -> bool:
    """Whether obligors reach the label and hardly ever go on to another."""
    before, after = panel.steps(labels)
    arrivals, departures = ((before != label) & (after == label)).sum(), ((before == label) & (after != label)).sum()
    return bool(arrivals >= 3 and departures < arrivals / 10)


def _settle_order(scale: Draft, ladder: Ladder, is_numbered: bool, evidence: Evidence) -> None:
    grades, ranks = ladder.grades, ladder.ranks(evidence.labels).mask(evidence.in_default)
    pds = evidence.pds.groupby(ranks).mean().reindex(range(1, len(grades) + 1)).set_axis(grades)
    if pds.notna().all() and pds.is_unique:
        by_pd = list(pds.sort_values().index)
        # A thin grade's mean PD can fall out of line by chance.
        trend = pds.rank().corr(pd.Series(range(len(grades)), grades)) if is_numbered else 0
        order = grades if trend > 0.9 else grades[::-1] if trend < -0.9 else by_pd
        scale.guess("grades", order, "The order is that of the mean PDs.")
        return
    is_default = evidence.labels.isin(ladder.defaults) | evidence.in_default
    is_bad = evidence.defaults_next | evidence.panel.following(is_default).eq(True)
    rates = is_bad.groupby(ranks).mean().reindex(range(1, len(grades) + 1)).sort_values(kind="stable")

    def rises(better: int, worse: int) -> float:
        return risk_z(ranks.map({better: 0, worse: 1}), is_bad)

    z, by_rate = risk_z(ranks, is_bad), [grades[rank - 1] for rank in rates.index]
    is_orderly = is_numbered and not any(
        rises(*pair) * z < -3.5 * abs(z) for pair in combinations(sorted(rates.index)[:25], 2)
    )
    if is_orderly and (z > 1.5 or z < -CLEAR):
        scale.guess("grades", grades if z > 0 else grades[::-1], "The default rates rise in this order.")
    elif all(rises(*pair) > CLEAR for pair in pairwise(rates.index)) and len(grades) > 1:
        scale.guess("grades", by_rate, "The order is that of the default rates.")
    else:
        orders = [(grades, "As they are numbered."), (grades[::-1], "The other way round.")] * is_numbered
        orders.append((by_rate, "By their default rates." if is_bad.any() else "In no order: put them in yours."))
        choices = {tuple(order): Candidate({"grades": order}, words) for order, words in reversed(orders)}
        ordered = [choices[key] for key in dict.fromkeys(tuple(order) for order, _ in orders)]
        scale.choose("grades", "In which order do the grades run, from best to worst?", ordered[: 2 + (not is_orderly)])
