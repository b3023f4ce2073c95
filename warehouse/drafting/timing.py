"""What a table's dates say of their own form, and of its kind of history."""

import re
from datetime import date

import pandas as pd

from warehouse.drafting import headings
from warehouse.drafting.column import ORIGINS, Column
from warehouse.drafting.draft import Candidate, Draft, Values
from warehouse.drafting.panel import Panel
from warehouse.drafting.sample import Sample
from warehouse.settings.portfolio import MONTHS_IN
from warehouse.sources.dates import INSTANT, DateStyle

HORIZONS = (12, 36, 60, 120)
SPACINGS = {months: spacing for spacing, months in MONTHS_IN.items()}
LATEST_EXTRACT = 10
"""A yearly or quarterly snapshot that is dated up to this day of a period's first month describes the period before."""


def style_settings(style: DateStyle) -> Values:
    return {"date_format": style.format} if style.format else {"date_origin": style.origin} if style.origin else {}


def draft_date_style(draft: Draft, top: Draft, column: Column) -> pd.Series:
    """Returns the days. `top` is the top level of the settings."""
    styles, text = column.date_styles, column.counts.index[0]
    if column.share(re.compile(INSTANT).search) > 0.5 and "timezone" not in top.values:
        _draft_timezone(top, column)
    if styles[1:]:
        days = [column.read_as(style)[column.values == text].iloc[0] for style in styles]
        words = [f'"{text}" is {day.date() if pd.notna(day) else "no date"}' for day in days]
        words = [
            f"{own}, as in {ORIGINS[style.origin]}" if style.origin else own
            for own, style in zip(words, styles, strict=True)
        ]
        offered = list(map(Candidate, map(style_settings, styles), words))
        answer = draft.choose(
            next(iter(offered[0].settings)), f'How are the dates in "{column.name}" written?', offered
        )
        return column.read_as(next((own for own in styles if style_settings(own) == answer), styles[0]))
    if styles[0].format:
        draft.guess("date_format", styles[0].format, "The years have two digits. 69 to 99 are read as 1969 to 1999.")
    return column.days


def _draft_timezone(top: Draft, column: Column) -> None:
    """Asks if some times could fall in another month, depending on the zone."""
    moments = pd.to_datetime(column.counts.index.to_series(), utc=True, errors="coerce", format="mixed").dropna()
    if (moments.dt.month != (moments + pd.Timedelta(hours=12)).dt.month).any():
        hours = round(24 - moments.dt.hour.mode()[0]) % 24
        zones = [f"Etc/GMT-{hours}"] * (0 < hours <= 14) + ["UTC"]
        offered = [Candidate({"timezone": zone}, 'Or the name of yours, such as "Europe/Paris".') for zone in zones]
        top.choose("timezone", f'In which zone do times such as "{column.counts.index[0]}" fall on their day?', offered)


def draft_history(draft: Draft, panel: Panel, is_listed: pd.Series) -> None:
    """`is_listed` is false for the rows that could stand between snapshots, which are those of defaults."""
    listed = Panel(panel.obligors[is_listed.to_numpy()], panel.days[is_listed].reset_index(drop=True))
    step, regularity = _step(listed)
    snapshots = {"history": "snapshots"} | ({"snapshot_every": SPACINGS[step]} if step != 12 else {})
    if said := draft.settled.get("history"):
        draft.values |= snapshots if said == "snapshots" else {"history": said}
    elif regularity > 0.85:
        draft.values |= snapshots
        draft.guesses["history"] = (
            'Obligors have a row in every period, so one who is absent has left. Otherwise use "events".'
        )
    elif regularity > 0.6:
        offered = [Candidate(snapshots, "Each date lists the whole book, and one who is absent has left.")]
        offered.append(Candidate({"history": "events"}, "A rating holds until its obligor's next row."))
        draft.choose("history", "Obligors have a row in most periods, but not in all. What does a gap mean?", offered)
    else:
        reason = 'A rating holds until its obligor\'s next row. If each date lists the whole book, use "snapshots".'
        draft.guess("history", "events", reason)
    days = listed.days.dropna()
    if (
        regularity > 0.85
        and step > 1
        and said != "events"
        and ((days.dt.month % step == 1) & (days.dt.day <= LATEST_EXTRACT)).all()
    ):
        draft.guess(
            "grace_days", int(days.dt.day.max()), "The rows are dated just after the period that they describe."
        )


def _step(panel: Panel) -> tuple[int, float]:
    """The months between dates that list the whole book, and how regularly obligors have a row on each."""
    before, after = panel.steps(panel.months)
    gaps = (after - before)[after > before]
    # Yearly reviews on each obligor's own date are events.
    on_grid = [
        step for step in SPACINGS if len(gaps) and (panel.months % step).value_counts(normalize=True).max() > 0.9
    ]
    regularity = {step: float((gaps == step).mean()) for step in on_grid}
    # A period that is missing for everybody is a lost file, and no irregularity.
    for step in on_grid:
        present = panel.months.dropna().drop_duplicates().sort_values()
        is_next = after == before.map(dict(zip(present, present.shift(-1), strict=True)))
        if regularity[step] > 0.5 and len(panel.days) > 10 * len(present):
            regularity[step] = max(regularity[step], float(is_next[after > before].mean()))
    return max(regularity.items(), key=lambda pair: pair[1], default=(12, 0.0))


def draft_horizons(draft: Draft, days: pd.Series, is_arrears: bool) -> None:
    """Keeps the usual horizons that fit the history, and turns to shorter cohorts where no year does."""
    counted = (days - pd.Timedelta(days=draft.values.get("grace_days", 0))).dropna()
    first, last = (day.year * 12 + day.month for day in (counted.min(), counted.max()))
    is_events = draft.values["history"] == "events"
    draft.values |= {key: own for key, own in draft.settled.items() if key == "snapshot_every"}
    step = 1 if is_events else MONTHS_IN[draft.values.get("snapshot_every", "year")]
    last = last - (not counted.max().is_month_end) if is_events else -(-last // step) * step

    def span(spacing: int) -> int:
        return int(last + (-first // spacing) * spacing)

    spacings = [step] if is_arrears and not is_events else [12, 3, 1] if is_events else [12, step]
    spacings = [MONTHS_IN[said]] if (said := draft.settled.get("cohort_every")) in MONTHS_IN else spacings
    spacing = next((own for own in spacings if span(own) >= (12 if own == 12 else own)), None)
    if spacing is None:
        return
    horizons = sorted({months for months in (*HORIZONS, spacing) if months <= span(spacing)})
    if spacing != 12:
        draft.guess("cohort_every", SPACINGS[spacing], "For roll rates." if is_arrears else "The history is short.")
    if horizons != list(HORIZONS):
        draft.guess("horizons_months", horizons, "These fit the history. Add longer ones as it grows.")


def draft_until(sample: Sample, draft: Draft, panel: Panel, date_column: Column) -> None:
    """Takes a date for the end of a spell if the obligor's next row usually starts straight after it."""
    for column in (own for own in sample.columns if own.date_styles and own.name not in draft.columns):
        if (column.days < panel.days).mean() > 0.02:
            continue
        gaps = (panel.following(panel.days) - column.days).dt.days.dropna()
        period = {"year": 366, "quarter": 92, "month": 31}.get(str(date_column.date_form), 1)
        if len(gaps) and gaps.between(0, period).mean() >= 0.5 and not column.says(headings.OTHER_DATE):
            draft.guess("columns.until", column.name, "The next rating usually starts straight after it.")
            return
        if column.says(headings.END_DATE):
            offered = [Candidate({"columns.until": column.name}, column.described), Candidate({}, "It does not.")]
            draft.choose("columns.until", f'Does a rating end on the date in "{column.name}"?', offered)
            return


def draft_cohort_date(draft: Draft) -> None:
    ends = [date(date.today().year - back, 12, 31) for back in (2, 3)]
    offered = [Candidate({"cohort_date": day}, "Or any other date.") for day in ends]
    draft.choose("cohort_date", "The rows have no date. On which day were these obligors rated?", offered)
