"""What a table's dates say of their own form, and of its kind of history."""

import re
from datetime import date

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import ORIGINS, Column, joined, only
from warehouse.drafting.draft import Candidate, Draft, Values
from warehouse.drafting.panel import Panel
from warehouse.drafting.table import Table
from warehouse.errors import InputError
from warehouse.settings.portfolio import MONTHS_IN
from warehouse.sources.dates import INSTANT, DateStyle, counts_as_excel
from warehouse.sources.partitions import FILE_DATE

HORIZONS = (12, 36, 60, 120)
SPACINGS = {months: spacing for spacing, months in MONTHS_IN.items()}
LATEST_EXTRACT = 10
"""A yearly or quarterly snapshot that is dated up to this day of a period's first month describes the period before."""


def date_columns(table: Table) -> list[Column]:
    """Those that could date nearly every row. A year is joined to its month, and the files' names are a last resort."""
    next_year = pd.Timestamp(date.today().year + 2, 1, 1)
    found = [own for own in table.free if own.could_be_dates and (own.days < next_year).mean() > 0.8]
    year = only(own for own in found if own.date_form == "year" and own.is_named(headings.YEAR))
    period = only(own for own in table.free if own.is_named(headings.MONTH, headings.QUARTER) and own.distinct <= 12)
    if year and period and period not in found:
        whole = joined([year, period, *(own for own in table.free if own.is_named(headings.DAY) and own.is_whole)])
        found = [whole if own is year and whole.has_written_dates else own for own in found]
    by_name = table.sample.find(FILE_DATE)
    return [by_name, *found] if by_name and not any(own.is_named(headings.DATE) for own in found) else found


def no_days(table: Table) -> pd.Series:
    return pd.Series(pd.Timestamp(0), range(len(table.sample)))


def style_settings(style: DateStyle) -> Values:
    return {"date_format": style.format} if style.format else {"date_origin": style.origin} if style.origin else {}


def days_of(draft: Draft, column: Column) -> pd.Series:
    """In the style that is settled, if that reads the column."""
    style = DateStyle(draft["date_format"], draft["date_origin"])
    return column.read_as(style) if style in column.date_styles else column.days


def draft_date_style(table: Table, column: Column) -> pd.Series:
    """Returns the days. Day numbers become dates only when the user says so."""
    draft, styles = table.draft, column.date_styles
    if not styles:
        raise InputError(f"{table.sample.names[0]}: {column.described} If those are dates, set date_format.")
    text = column.values[column.days.notna()].iloc[0]
    if column.share(re.compile(INSTANT).search) > 0.5:
        _draft_timezone(draft, column)
    is_excels = column.date_form == "serial" and counts_as_excel(column.counts.index)
    if is_excels and table.is_settled("date", "originated"):
        return column.days
    if styles[1:] or (styles[0].origin and styles[0] != column.stated_style):
        offered = [Candidate(style_settings(style), _example(column, text, style)) for style in styles]
        draft.choose(next(iter(offered[0].settings)), f'How are the dates in "{column.name}" written?', offered)
    elif styles[0].format:
        draft.guess({"date_format": styles[0].format}, _example(column, text, styles[0]))
    return days_of(draft, column)


def _example(column: Column, text: str, style: DateStyle) -> str:
    day = column.read_as(style)[column.values == text].iloc[0]
    source = f", as in {ORIGINS[style.origin]}" if style.origin else ""
    return f'"{text}" is {day.date() if pd.notna(day) else "no date"}{source}.'


def _draft_timezone(draft: Draft, column: Column) -> None:
    """Asks if some times could fall in another month, depending on the zone."""
    moments = pd.to_datetime(column.counts.index.to_series(), utc=True, errors="coerce", format="mixed").dropna()
    if (moments.dt.month != (moments + pd.Timedelta(hours=12)).dt.month).any():
        hours = round(24 - moments.dt.hour.mode()[0]) % 24
        zones = [f"Etc/GMT-{hours}"] * (0 < hours <= 14) + ["UTC"]
        offered = [Candidate({"timezone": zone}, 'Or the name of yours, such as "Europe/Paris".') for zone in zones]
        words = f'In which zone do times such as "{column.counts.index[0]}" fall on their day?'
        draft.choose("timezone", words, offered)


def draft_cohort_date(table: Table) -> pd.Series:
    ends = [date(date.today().year - back, 12, 31) for back in (2, 3)]
    offered = [Candidate({"cohort_date": day}, "Or any other date.") for day in ends]
    table.draft.choose("cohort_date", "The rows have no date. On which day were these obligors rated?", offered)
    return no_days(table)


def common_step(days: pd.Series) -> int:
    """The longest period by whose multiples all the dates differ, in months."""
    return next(own for own in SPACINGS if ((days.dt.year * 12 + days.dt.month) % own).nunique() <= 1)


def spacing_of(panel: Panel) -> tuple[int, float]:
    """The months between dates that list the whole book, and how regularly obligors have a row on each."""
    before, after = panel.steps(panel.months)
    gaps = (after - before)[after > before]
    # Yearly reviews on each obligor's own date are events.
    on_grid = [own for own in SPACINGS if len(gaps) and (panel.months % own).value_counts(normalize=True).max() > 0.9]
    regularity = {step: float((gaps == step).mean()) for step in on_grid}
    # A period that is missing for everybody is a lost file, and no irregularity.
    present = panel.months.dropna().drop_duplicates().sort_values()
    is_next = after == before.map(dict(zip(present, present.shift(-1), strict=True)))
    for step in (own for own in on_grid if regularity[own] > 0.5 and len(panel.days) > 10 * len(present)):
        regularity[step] = max(regularity[step], float(is_next[after > before].mean()))
    return max(regularity.items(), key=lambda pair: pair[1], default=(common_step(panel.days), 0.0))


def history_of(panel: Panel) -> str:
    return "snapshots" if spacing_of(panel)[1] > 0.6 else "events"


def draft_history(draft: Draft, panel: Panel, is_listed: pd.Series) -> None:
    """`is_listed` is false for the rows that could stand between snapshots, which are those of defaults."""
    listed = Panel(panel.obligors[is_listed.to_numpy()], panel.days[is_listed].reset_index(drop=True))
    step, regularity = spacing_of(listed)
    snapshots = Candidate({"history": "snapshots"}, "Each date lists the whole book, so one who is absent has left.")
    events = Candidate({"history": "events"}, "A rating holds until its obligor's next row.")
    if 0.6 < regularity <= 0.85:
        words = "Obligors have a row in most periods, but not in all. What does a gap mean?"
        draft.choose("history", words, [snapshots, events])
    likely, other = (snapshots, "events") if regularity > 0.6 else (events, "snapshots")
    draft.guess(likely.settings, f'{likely.words} Otherwise use "{other}".')
    if draft["history"] == "snapshots":
        draft.guess({"snapshot_every": SPACINGS[step]} if step != 12 else {})
        days = listed.days
        if regularity > 0.85 and step > 1 and ((days.dt.month % step == 1) & (days.dt.day <= LATEST_EXTRACT)).all():
            reason = "The rows are dated just after the period that they describe."
            draft.guess({"grace_days": int(days.dt.day.max())}, reason)


def draft_horizons(draft: Draft, days: pd.Series, is_arrears: bool) -> None:
    """Keeps the usual horizons that fit the history, and turns to shorter cohorts where no year does."""
    counted = (days - pd.Timedelta(days=draft["grace_days"] or 0)).dropna()
    first, last = (day.year * 12 + day.month for day in (counted.min(), counted.max()))
    is_events = draft["history"] == "events"
    step = 1 if is_events else MONTHS_IN.get(draft["snapshot_every"], 12)
    last = last - (not counted.max().is_month_end) if is_events else -(-last // step) * step

    def span(spacing: int) -> int:
        return int(last + (-first // spacing) * spacing)

    spacings = [step] if is_arrears and not is_events else [12, 3, 1] if is_events else [12, step]
    spacings = [MONTHS_IN[said]] if (said := draft["cohort_every"]) in MONTHS_IN else spacings
    if not (spacing := next((own for own in spacings if span(own) >= own), None)):
        return
    horizons = sorted({months for months in (*HORIZONS, spacing) if months <= span(spacing)})
    if spacing != 12:
        draft.guess({"cohort_every": SPACINGS[spacing]}, "For roll rates." if is_arrears else "The history is short.")
    if horizons != list(HORIZONS):
        draft.guess({"horizons_months": horizons}, "These fit the history. Add longer ones as it grows.")


def draft_until(table: Table, panel: Panel, start: Column) -> None:
    """Takes a date for the end of a spell if the obligor's next row usually starts straight after it."""
    for column in (own for own in table.free if own.could_be_dates and (own.days < panel.days).mean() <= 0.02):
        gaps = (panel.following(panel.days) - column.days).dt.days.dropna()
        period = {"year": 366, "quarter": 92, "month": 31}.get(str(start.date_form), 1)
        if len(gaps) and gaps.between(0, period).mean() >= 0.5 and not column.says(headings.OTHER_DATE):
            table.fill("until", column, "The next rating usually starts straight after it.")
            return
        if column.says(headings.END_DATE):
            table.ask("until", f'Does a rating end on the date in "{column.name}"?', [column], "It does not.")
            return
