"""Drafts a table with a row for each obligor and a column of ratings for each period."""

import re
from collections import defaultdict
from datetime import date

import numpy as np
import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate, Draft
from warehouse.drafting.keys import name_merit
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import ladder_of
from warehouse.drafting.sample import Sample
from warehouse.drafting.scales import Evidence, draft_scale
from warehouse.drafting.timing import SPACINGS, draft_horizons
from warehouse.settings.scale import MOST_GRADES
from warehouse.sources.dates import AmbiguousDatesError, read_dates

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_PERIOD = re.compile(
    rf"(?:\d\d?[-/.]){{0,2}}(?:(?:[qh]\d|{_MONTH})[-_ ]?)?(?:19|20)\d\d(?:[-_/ ]?[qhm]?\d\d?){{0,2}}", re.IGNORECASE
)


def draft_periods_across(sample: Sample, draft: Draft, scale: Draft) -> bool:
    """False if no two columns of labels are headed by periods."""
    families: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in (own for own in sample.columns if own.distinct <= MOST_GRADES and not own.is_fractional):
        if period := _PERIOD.search(column.name):
            families[column.name.replace(period[0], "")][period[0].replace("_", "-")] = column
    found = [(_stacked(rest, own), days) for rest, own in families.items() if len(days := _dated(own)) > 1]
    if not found:
        return False
    found.sort(key=lambda pair: (not ladder_of(pair[0], pair[0].counts), not pair[0].says(headings.RATING)))
    offered = [Candidate({"period_columns": days}, own.described) for own, days in found]
    if found[1:] and not (found[0][0].says(headings.RATING) and not found[1][0].says(headings.RATING)):
        answer = draft.choose("period_columns", "Which columns hold the ratings?", offered)
        found = [pair for pair in found if pair[1] == answer["period_columns"]] or found
    else:
        draft.guess("period_columns", found[0][1], "Each of these columns holds the ratings of one date.")
    rating, days = found[0]
    ids = [
        own
        for own in sample.columns
        if own.name not in days and own.distinct == len(sample.rows) and not own.is_fractional
    ]
    if ids:
        draft.values["columns.entity"] = max(ids, key=name_merit).name
    draft.values["history"] = "snapshots"
    step = next(own for own in SPACINGS if len({day.month % own for day in days.values()}) == 1)
    if step != 12:
        draft.guess("snapshot_every", SPACINGS[step], "From the headings.")
    dates = pd.Series(pd.to_datetime(list(days.values())).repeat(len(sample.rows)))
    draft_horizons(draft, dates, is_arrears=False)
    panel, nothing = Panel(np.tile(np.arange(len(sample.rows)), len(days)), dates), pd.Series(False, dates.index)
    evidence = Evidence(rating.values, nothing * np.nan, nothing, nothing, panel, has_other_defaults=False)
    draft_scale(draft, scale, ladder_of(rating, rating.counts), rating.counts, evidence)
    return True


def _dated(family: dict[str, Column]) -> dict[str, date]:
    """Each column's name with its date, in the family's order. Empty unless every heading gives one."""
    try:
        days = read_dates(dict.fromkeys(family, 1)).dates
    except AmbiguousDatesError:
        return {}
    return {column.name: days[text] for text, column in family.items()} if len(days) == len(family) else {}


def _stacked(name: str, family: dict[str, Column]) -> Column:
    return Column(name, pd.concat([column.values for column in family.values()], ignore_index=True))
