"""Drafts a table with a row for each obligor and a column of ratings for each period."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate
from warehouse.drafting.loans import loan_column
from warehouse.drafting.panel import Panel
from warehouse.drafting.ratings import ladder_of
from warehouse.drafting.scales import Evidence, draft_scale
from warehouse.drafting.table import Table
from warehouse.drafting.timing import SPACINGS, common_step, draft_horizons
from warehouse.drafting.vocabularies import known_ladder
from warehouse.settings.scale import MOST_GRADES
from warehouse.sources.dates import AmbiguousDatesError, read_dates

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_PERIOD = re.compile(
    rf"(?:\d\d?[-/.]){{0,2}}(?:(?:[qh]\d|{_MONTH})[-_ ]?)?(?:19|20)\d\d(?:[-_/ ]?[qhm]?\d\d?){{0,2}}", re.IGNORECASE
)


def draft_periods_across(table: Table) -> bool:
    """False unless two columns of labels are headed by periods, and hold the ratings."""
    draft, sample = table.draft, table.sample
    families: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in (own for own in table.free if own.distinct <= MOST_GRADES and not own.is_fractional):
        if period := _PERIOD.search(column.name):
            families[column.name.replace(period[0], "")][period[0].replace("_", "-")] = column
    found = [(_stacked(rest, own.values()), days) for rest, own in families.items() if len(days := _dated(own)) > 1]
    found = [pair for pair in found if pair[0].flags is None and not table.is_settled("rating", "date")]
    sure = [days for own, days in found if own.is_named(headings.RATING) or known_ladder(own.counts)]
    if len(sure) == 1:
        draft.guess({"period_columns": sure[0]}, "Each of these columns holds the ratings of one date.")
    elif found and draft["history"] in (None, "snapshots"):
        offered = [Candidate({"period_columns": days}, own.described) for own, days in found]
        offered.append(Candidate({}, "They do not."))
        draft.choose("period_columns", "Do columns hold the ratings of one date each?", offered)
    columns = {own: day for name, day in (draft["period_columns"] or {}).items() if (own := sample.find(name))}
    if not columns:
        return False
    table.barred += columns
    table.fill("entity", loan_column(table.free), "No value of it repeats.")
    rating, dates = _stacked("", columns), pd.Series(pd.to_datetime(list(columns.values())).repeat(len(sample)))
    draft.guess({"history": "snapshots"})
    if (step := common_step(dates)) != 12:
        draft.guess({"snapshot_every": SPACINGS[step]}, "From the headings.")
    draft_horizons(draft, dates, is_arrears=False)
    panel, nobody = Panel(np.tile(np.arange(len(sample)), len(columns)), dates), pd.Series(False, dates.index)
    evidence = Evidence(rating.values, nobody * np.nan, nobody, nobody, panel, has_other_defaults=False)
    draft_scale(draft, ladder_of(rating, rating.counts), rating.counts, evidence)
    return True


def _dated(family: dict[str, Column]) -> dict[str, date]:
    """Each column's name with its date, in the family's order. Empty unless every heading gives one."""
    try:
        days = read_dates(dict.fromkeys(family, 1)).dates
    except AmbiguousDatesError:
        return {}
    return {column.name: days[text] for text, column in family.items()} if len(days) == len(family) else {}


def _stacked(name: str, columns: Iterable[Column]) -> Column:
    return Column(name, pd.concat([column.values for column in columns], ignore_index=True))
