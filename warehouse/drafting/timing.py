"""What a table's dates say of its kind of history."""

import pandas as pd

from warehouse.drafting import columns, headings
from warehouse.drafting.draft import Draft
from warehouse.drafting.sample import Sample
from warehouse.settings.portfolio import MONTHS_IN
from warehouse.sources.dates import AmbiguousDatesError, form_of, orders_shown, read_dates

HALF_YEAR = 6


def months_of(sample: Sample, draft: Draft) -> pd.Series | None:
    """Each row's month as a number, or None if the user must choose a date_format."""
    texts = sample.rows[draft.values["columns"]["date"]]
    choices = columns.short_year_formats(texts)
    if len(choices) == 1:
        draft.guess("date_format", choices.pop(), "The years have two digits. 69 to 99 are read as 1969 to 1999.")
    if not choices:
        try:
            days = read_dates(texts.value_counts().to_dict(), draft.values.get("date_format")).dates
            return texts.map({text: 12 * day.year + day.month for text, day in days.items()})
        except AmbiguousDatesError:
            if orders_shown(texts.dropna().unique()):
                return None
            mark = next(letter for text in texts.dropna() for letter in text if letter in "/.- ")
            choices = [form.replace("/", mark) for form in ("%d/%m/%Y", "%m/%d/%Y")]
    reason = "CHOOSE ONE: the dates do not show whether the day or the month comes first."
    draft.offer(reason, *(("date_format", choice) for choice in choices))
    return None


def draft_history(sample: Sample, draft: Draft) -> None:
    roles, months = draft.values["columns"], months_of(sample, draft)
    if "entity" not in roles:
        draft.guess("history", "counts", "The rows count obligors by grade.")
        step = next(step for step in MONTHS_IN.values() if months is None or (months.dropna() % step).nunique() == 1)
    elif (step := 0 if months is None else _step(sample, roles, months)) in MONTHS_IN.values():
        reason = 'Obligors have a row in every period, so one who is absent has left. Otherwise use "events".'
        if months is not None and (months % step == 0).mean() < 0.5:
            reason += " A row counts at the end of its period. If it describes the period before, set grace_days."
        draft.guess("history", "snapshots", reason)
    else:
        reason = 'A rating holds until its obligor\'s next row. If each date lists the whole book, use "snapshots".'
        draft.guess("history", "events", reason)
        if step == HALF_YEAR:
            draft.offer(
                "CHECK: obligors have a row every half year, but as events one who is absent never leaves. If each "
                'date lists the whole book, use history = "snapshots", and keep only the rows of December.'
            )
        _offer_until(sample, draft)
    for spacing in ("quarter", "month"):
        if step == MONTHS_IN[spacing]:
            draft.guess("snapshot_every", spacing, "From the dates.")


def _step(sample: Sample, roles: dict[str, str], months: pd.Series) -> int:
    """The months between dates that list the whole book, or 0. Yearly reviews on each obligor's own date are events."""
    seen = sample.rows[[roles[role] for role in ("entity", "rater") if role in roles]].assign(_month=months)
    seen = seen.dropna().drop_duplicates().sort_values("_month")
    gaps = seen.groupby(list(seen.columns[:-1]))._month.diff().dropna()
    for step in (*MONTHS_IN.values(), HALF_YEAR):
        if (gaps == step).mean() > 0.85 and (seen._month % step).value_counts(normalize=True).max() > 0.9:
            return step
    return 0


def _offer_until(sample: Sample, draft: Draft) -> None:
    for name in sample.named(*headings.END_DATES):
        if name not in draft.values["columns"].values() and columns.share(sample.rows[name], form_of) > 0.3:
            draft.offer(f'CHECK: if a rating ends on the date in "{name}", add until = "{name}" to columns.')
