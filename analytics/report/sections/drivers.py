"""Why a rater's figures move: its risk drivers, and the mix of its book."""

from collections.abc import Iterator

import pandas as pd

from analytics.report.blocks import Block, Chart, Tabs, Text
from analytics.report.sections import figures as f
from analytics.report.sections.assessments import Own
from analytics.report.sections.lookup import ALL, lookup

MOST_CHARTED = 4


def of_rater(own: Own) -> Iterator[Block]:
    if len(rows := own("risk_driver_monitoring")):
        yield from _drivers(rows)
    if len(changes := own("default_rate_changes")):
        changes = changes[changes.cohort_date.dt.month == changes.cohort_date.max().month]
        parts = sorted(changes.groupby("segment_type"), key=lambda own: own[0] != "grade")
        yield Tabs({f"By {kind}": _mix_and_rate(kind, part) for kind, part in parts})


def _drivers(rows: pd.DataFrame) -> Iterator[Block]:
    latest = rows.drop_duplicates("risk_driver", keep="last")
    for driver in latest[latest.sentence.notna()].head(MOST_CHARTED).itertuples():
        yield _stale(rows[rows.risk_driver == driver.risk_driver], driver.sentence)
    for driver in latest[latest.is_psi_unusual].itertuples():
        yield Text(f"The distribution of {driver.risk_driver} moved more in the latest year than it used to.")
    reading = (
        "The PSI measures how far a driver's distribution has moved since the initial cohort. Unchanged is among the "
        "obligors with a value both then and a year before. The information value and the AUC show how well it "
        "told defaulters apart, and an AUC under 0.5 means that higher values default less."
    )
    columns = {"risk_driver": "Driver", "cohort": "Cohort", "obligors": "Obligors|,", "psi": "PSI|.3f"}
    columns |= {"missing_share": "Missing|.1%", "unchanged_share": "Unchanged|.1%"}
    columns |= {"information_value": "Information value|.3f", "auc": "AUC|.3f", "warning": "Warning|wrap"}
    rows = rows.assign(cohort=rows.cohort_date.dt.strftime("%Y-%m-%d"))
    first = rows.cohort[rows.information_value.notna()] if rows.information_value.notna().any() else rows.cohort
    empty = "The files have no value of {risk_driver} for {cohort}."
    yield lookup("Risk drivers", reading, rows, {"risk_driver": ALL, "cohort": first.max()}, empty, **columns)


def _stale(rows: pd.DataFrame, sentence: str) -> Chart:
    x = f.periods(rows.cohort_date)
    traces = [
        f.line("Missing", x, rows.missing_share, f.BLUE),
        f.line("Unchanged in a year", x, rows.unchanged_share, f.ORANGE, "dash"),
    ]
    axes = f.time_axis("Cohort", x), f.axis("Share of obligors", ".0%", rangemode="tozero")
    return Chart(f"{rows.risk_driver.iloc[0]} is not kept up to date", sentence, f.figure(traces, *axes), "full")


def _mix_and_rate(kind: str, rows: pd.DataFrame) -> Chart:
    sums = rows.groupby("cohort_date", as_index=False)[["mix_effect", "rate_effect"]].sum()
    x = f.periods(sums.cohort_date + pd.offsets.MonthEnd(int(rows.horizon_months.iloc[0])))
    traces = [
        f.bars("The mix of the book", x, sums.mix_effect, f.BLUE),
        f.bars("The rates within it", x, sums.rate_effect, f.ORANGE),
        f.points("Change in the default rate", x, sums.mix_effect + sums.rate_effect, f.BLACK, "diamond"),
    ]
    reading = (
        f"Each year's change in the default rate. The mix is the part that comes from obligors being spread "
        f"differently by {kind}. The rest comes from the same {kind} defaulting more or less often."
    )
    axes = f.time_axis("Year of the defaults", x), f.axis("Percentage points", "+.2~%")
    return Chart("Why the default rate changed", reading, f.figure(traces, *axes, barmode="relative"), "full")
