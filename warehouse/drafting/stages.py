"""Finds the IFRS 9 stage of a book of snapshots, which is no rating."""

from collections.abc import Iterable

from warehouse.drafting import headings
from warehouse.drafting.column import Column, count_combinations, only
from warehouse.drafting.figures import figures_of
from warehouse.drafting.table import Table
from warehouse.intake.meanings import stage_of


def stage_columns(columns: Iterable[Column]) -> list[Column]:
    """Those that hold stages, and say so in their labels or their heading. The current one comes first."""
    found = [own for own in columns if 0 < own.distinct <= 12 and all(map(stage_of, own.counts.index))]
    found = [own for own in found if own.says(headings.STAGE) or own.share(lambda text: "stage" in text.lower())]
    return sorted(found, key=lambda own: own.says(headings.EARLIER, headings.LATER))


def draft_stage(table: Table) -> None:
    """With the columns that its backtest can use."""
    draft, found = table.draft, stage_columns(table.free)
    if draft["history"] != "snapshots" or table["rater"] or not (found or table["stage"]):
        return
    table.barred += found
    looks_ahead = table["defaults_later"] or any(
        own.says(headings.DEFAULT) and own.says(headings.DEFAULT_LATER) for own in table.free
    )
    if looks_ahead or not (draft["roll_up"] in (None, "last") or table.fill("loan", _facility(table))):
        return
    current = only(own for own in found if not own.says(headings.EARLIER, headings.LATER))
    if not (table.fill("stage", current) or table.ask("stage", "Which is the current stage?", found, "None is.")):
        draft.guess({"columns.loan": None})
        return
    for late in figures_of(table, headings.LATE_DAYS)[:1]:
        draft.offer("The backtest of staging can look at arrears:", {"columns.days_past_due": late.name})
        table.barred.append(late)
    for first in [own for own in figures_of(table, headings.PD) if own.says(headings.EARLIER, headings.MADE)][:1]:
        draft.offer("It can also try rules on the rise in the PD:", {"columns.pd_at_origination": first.name})


def _facility(table: Table) -> Column | None:
    """A column that recurs from date to date, and with which no obligor has two rows on one."""
    key, rows = (table["entity"], table["date"]), len(table.sample)
    ids = (own for own in table.free if own.filled == 1 and not own.is_fractional and not own.says(headings.MEASURE))
    found = [own for own in ids if own.distinct < rows <= count_combinations(*key, own) / 0.99]
    return only(own for own in found if own.says(headings.FACILITY)) or only(found)
