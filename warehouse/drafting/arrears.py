"""Recognises a count of days or of months past due, and drafts its buckets."""

from math import inf

from warehouse.drafting import headings
from warehouse.drafting.column import Column
from warehouse.drafting.draft import Candidate, Draft, candidates_for
from warehouse.drafting.panel import Panel
from warehouse.errors import quoted

Bands = dict[str, float]
"""Each bucket's highest value. The last is default."""
DAYS: Bands = {"Current": 0, "1-30": 30, "31-60": 60, "61-90": 90, "90+": inf}
MONTHS: Bands = {"Current": 0, "1 month": 1, "2 months": 2, "3+ months": inf}


def is_days_late(column: Column) -> bool:
    if not column.is_whole or (days := column.numbers).min() < 0 or days.max() <= 12:
        return False
    is_mostly_current = (days == 0).mean() > 0.3 and not column.says(headings.MEASURE)
    return column.says(headings.LATE_DAYS) or bool(is_mostly_current and 60 < days.max() < 4000)


def arrears_bands(column: Column, panel: Panel) -> Bands | None:
    """Months late are mostly 0, and rise by one a month. None for any other column."""
    if column.is_whole and (column.numbers == 0).mean() > 0.5 and column.numbers.max() >= 3:
        before, after = panel.steps(column.numbers)
        rises, (earlier, later) = (after - before)[after > before], panel.steps(panel.months)
        if (later - earlier).median() == 1 and (rises == 1).mean() > 0.9 and (after > before)[before > 1].mean() > 0.4:
            return MONTHS
    return DAYS if is_days_late(column) else None


def last_performing(bands: Bands) -> float:
    return list(bands.values())[-2]


def draft_arrears(draft: Draft, column: Column, bands: Bands) -> None:
    if draft["grades"] and not draft["bands"]:
        return
    *grades, default = bands
    reason = f"Each bucket's highest number of {'days' if bands is DAYS else 'months'} late."
    draft.guess({"bands": bands, "grades": grades, "defaults": [default]}, reason)
    if bands is DAYS and (column.numbers.dropna() % 30 == 0).mean() > 0.9 and (column.numbers == 90).any():
        offered = [Candidate({"bands": DAYS | {"61-90": 89}}, "It is."), Candidate({"bands": DAYS}, "Only more are.")]
        draft.choose("bands", f'"{column.name}" goes in steps of 30 days. Is 90 a default?', offered)
    if codes := sorted(column.values[column.numbers < 0].unique()):
        # Servicers mark a foreclosure or a prepayment with a negative number.
        choices = [codes[:1], codes[1:], codes, []] if codes[1:] else [codes, []]
        aliases = [{code: default if code in own else "Left" for code in codes} for own in choices]
        draft.guess({"exits": ["Left"]})
        draft.choose("aliases", f"What do {quoted(codes)} stand for?", candidates_for("aliases", aliases))
