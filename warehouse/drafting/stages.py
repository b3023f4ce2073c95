"""Finds the IFRS 9 stage of a book of snapshots, which is no rating."""

from warehouse.drafting import headings
from warehouse.drafting.column import Column, count_combinations
from warehouse.drafting.draft import Draft
from warehouse.drafting.figures import named_figures
from warehouse.drafting.sample import Sample
from warehouse.intake.meanings import stage_of


def stage_columns(sample: Sample) -> list[Column]:
    """Those that hold stages, and say so in their labels or their heading. The current one comes first."""
    found = [own for own in sample.columns if own.distinct <= 12 and all(map(stage_of, own.counts.index))]
    found = [own for own in found if own.says(headings.STAGE) or own.share(lambda text: "stage" in text.lower())]
    return sorted(found, key=lambda own: own.says(headings.EARLIER, headings.LATER))


def draft_stage(sample: Sample, draft: Draft, stage: Column) -> None:
    """With the columns that its backtest can use."""
    if "columns.defaults_later" in draft.values:
        return
    if draft.values.get("roll_up", "last") != "last":
        if not (loan := _facility(sample, draft)):
            return
        draft.guess("columns.loan", loan.name, "It tells an obligor's facilities apart, and each has its own stage.")
    draft.guess("columns.stage", stage.name, f"It holds the IFRS 9 stage: {stage.described}.")
    if late := next(iter(named_figures(sample, draft, headings.LATE_DAYS)), None):
        draft.offer("The backtest of staging can look at arrears:", {"columns.days_past_due": late.name})
    first = [own for own in sample.columns if own.says(headings.PD) and own.says(headings.FIRST)]
    if first and "columns.pd" in draft.values and first[0].numbers.max() <= 1:
        draft.offer("It can also try rules on the rise in the PD:", {"columns.pd_at_origination": first[0].name})


def _facility(sample: Sample, draft: Draft) -> Column | None:
    """A column that recurs from date to date, and with which no obligor has two rows on one."""
    named = [draft.values[f"columns.{role}"] for role in ("entity", "date")]
    key = [sample[name] for own in named for name in ([own] if isinstance(own, str) else own)]
    found = [
        own
        for own in sample.columns
        if own.name not in draft.columns and own.filled == 1 and not own.is_fractional
        if own.distinct < len(sample.rows) <= count_combinations(*key, own) / 0.99
    ]
    return next(iter([own for own in found if own.says(headings.FACILITY)] or found * (len(found) == 1)), None)
