"""The rating histories that agencies disclose under SEC Rule 17g-7(b).

One download mixes obligors with instruments, and several types of rating for each.
"""

from collections.abc import Iterator

import pandas as pd

from warehouse.drafting.column import Column
from warehouse.drafting.sample import Sample
from warehouse.drafting.table import Table
from warehouse.drafting.timing import draft_date_style
from warehouse.errors import InputError
from warehouse.settings.scales import built_in

ACTIONS = {"WD": "D", "WE": "PIF", "WO": "WO"}
TYPES = ("object_type_rated", "rating_type", "rating_sub_type", "rating_type_term")
IDS = ("obligor_identifier", "obligor_name", "issuer_identifier", "issuer_name", "legal_entity_identifier")
MOST_OFFERED = 5


def is_disclosure(sample: Sample) -> bool:
    return bool(sample.find("rating") and sample.find("rating_action_date") and any(map(sample.find, IDS)))


def draft_disclosure(table: Table) -> None:
    sample, draft = table.sample, table.draft

    def held(heading: str) -> str | None:
        return column.name if (column := sample.find(heading)) and column.distinct else None

    rating = table.require(sample.find("rating"), "the rating").name
    rows = pd.DataFrame({own.name: own.values for own in sample.columns})
    # An obligor's own ratings name no instrument. An extract without those columns may still have the type.
    if instrument := held("object_type_rated") or held("instrument_name"):
        rows = rows[rows[instrument].isna()]
    elif (kind := held("rating_type")) and (rows[kind] == "Organization").any():
        rows = rows[rows[kind] == "Organization"]
    ids = [name for name in map(held, IDS) if name and rows[name].notna().any()]
    entity = max(ids, key=lambda name: rows[name].count(), default="")
    keys = list(dict.fromkeys(name for name in [instrument, *map(held, TYPES)] if name))
    choices = sorted(_long_term_types(rows, keys, rating, entity), key=lambda choice: -choice[0]) if entity else []
    if not choices:
        raise InputError(f"{sample.names[0]} has no long-term ratings of obligors. Use the agency's file of obligors.")
    columns = {"entity": entity, "rater": held("rating_agency_name"), "date": held("rating_action_date")}
    columns |= {"rating": rating, "action": (action := held("rating_action_class"))}
    roles = {f"columns.{role}": name for role, name in columns.items() if name}
    draft.guess(roles | {"scale": "agency"}, "This is an SEC Rule 17g-7 history.")
    draft_date_style(table, table.require(table["date"], "the date"))
    (obligors, keep, kept), *others = choices
    if keep:
        draft.guess({"keep": keep}, f"Of the long-term types of rating, it has the most obligors ({obligors:,}).")
    for count, other, _ in others[:MOST_OFFERED]:
        draft.offer(f"Or, with {count:,} obligors:", {"keep": other})
    if action:
        graded = kept[action].isin(ACTIONS) & kept[rating].map(_is_grade, na_action="ignore").eq(True)
        doubt = f" The class overrules a grade on {graded.sum():,} rows." * bool(graded.any())
        draft.guess({"actions": ACTIONS}, f"Withdrawn after default, as paid off, and for another reason.{doubt}")


def _is_grade(label: str) -> bool:
    return built_in("agency").read(label) in built_in("agency").ranks


def _long_term_types(
    rows: pd.DataFrame, keys: list[str], rating: str, entity: str
) -> Iterator[tuple[int, dict[str, str | list[str]], pd.DataFrame]]:
    """Each one's number of obligors, the `keep` that selects it, and its rows."""
    agency = built_in("agency")
    for values, own in rows.fillna(dict.fromkeys(keys, "")).groupby(keys) if keys else [((), rows)]:
        keep: dict[str, str | list[str]] = dict(zip(keys, values, strict=True))
        # Where the columns do not tell Moody's probability of default ratings from its others, the labels do.
        is_pd = own[rating].str.contains("-PD", regex=False, na=False)
        if is_pd.any() and own[rating][~is_pd].map(_is_grade, na_action="ignore").eq(True).any():
            keep[rating], own = ["*-PD", "*-PD/LD"], own[is_pd]
        labels = Column(rating, own[rating])
        if labels.share(_is_grade) > 4 * labels.share(lambda label: not agency.read(label)):
            yield own[entity].nunique(), keep, own
