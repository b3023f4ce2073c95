"""IFRS 9 stages: the year's transfers, and how well stage 2 foresaw defaults."""

from collections.abc import Callable, Iterator

import pandas as pd

from analytics.report.blocks import MISSING, Block, Cell, Chart, Table, Text, table
from analytics.report.sections import figures as f
from analytics.report.sections.views import View, views
from analytics.report.source import Source
from analytics.wording import plural

NAMES = {"1": "Stage 1", "2": "Stage 2", "3": "Stage 3", "POCI": "POCI", "none": "No stage"}
LINES = {
    "opening": ("Opening", 1),
    "transfers_in": ("Transfers in", 1),
    "transfers_out": ("Transfers out", -1),
    "new_lending": ("New loans", 1),
    "derecognised": ("Derecognised", -1),
    "other_change": ("Drawings, repayments and other", 1),
    "closing": ("Closing", 1),
}


def of_portfolio(source: Source, portfolio: str) -> Iterator[Block]:
    if len(backtests := source("staging_backtests", portfolio=portfolio)):
        yield from _backtest(backtests)
    yield from _by_year(source("stage_transfers", portfolio=portfolio), _transfers)
    yield from _by_year(source("stage_reconciliations", portfolio=portfolio), _reconciliation)


def _by_year(rows: pd.DataFrame, view: Callable[[pd.DataFrame, str], View]) -> Iterator[Block]:
    if years := {f"{end:%Y-%m-%d}": own for end, own in rows.groupby("period_end")}:
        yield views({"Twelve months to": list(years)[::-1]}, lambda end: view(years[end], end))


def _money(value: float, loans: str = "") -> Cell:
    return Cell(f"{value + 0:,.2f}", "number", loans, number=value + 0)


def _transfers(rows: pd.DataFrame, end: str) -> View:
    stages = [own for own in NAMES if own in {*rows.from_stage, *rows.to_stage}]
    has_exposure = rows.closing_exposure.notna().any()

    def summed(own: pd.DataFrame) -> Cell:
        loans = int(own.loans.sum())
        if not (loans and has_exposure):
            return Cell(f"{loans:,}" if loans else MISSING, "number", number=loans)
        return _money(own.closing_exposure.sum(), plural(loans, "loan"))

    starts = {NAMES[own]: rows[rows.from_stage == own] for own in stages} | {"Total": rows}
    lines = [
        [Cell(name), *(summed(own[own.to_stage == stage]) for stage in stages), summed(own)]
        for name, own in starts.items()
    ]
    head = [Cell("From"), *(Cell(f"To {NAMES[own].replace('S', 's').replace('N', 'n')}", "number") for own in stages)]
    reading = (
        f"{'The closing exposure of the loans' if has_exposure else 'The loans'} on the books, by their stage twelve "
        "months before. A new loan starts in the stage in which it was first seen."
    )
    return Table(f"Transfers between stages to {end}", reading, [*head, Cell("Total", "number")], lines), None


def _reconciliation(rows: pd.DataFrame, end: str) -> View:
    lines = [
        [Cell(name), *(_money(sign * value) for value in [*rows[line], rows[line].sum()])]
        for line, (name, sign) in LINES.items()
    ]
    head = [Cell("Exposure"), *(Cell(NAMES[own], "number") for own in rows.stage), Cell("Total", "number")]
    reading = "Each column adds up to its closing exposure. Transfers and new loans are at their closing exposure."
    return Table(f"From opening to closing, to {end}", reading, head, lines), None


def _backtest(rows: pd.DataFrame) -> Iterator[Block]:
    """Cohorts a whole number of years apart are added up, so that no default counts twice."""
    rows = rows[rows.cohort_date.dt.month == rows.cohort_date.max().month]
    own = rows[rows.rule == "own"]
    shared = rows[rows.cohort_date.isin(rows.cohort_date[rows.rule != "own"])] if len(rows) > len(own) else rows
    sums = shared.groupby("rule")[["loans", "defaults", "stage_2_loans", "stage_2_defaults"]].sum()
    if sums.defaults["own"]:
        sums = sums.assign(held=sums.stage_2_loans / sums.loans, capture=sums.stage_2_defaults / sums.defaults)
        yield from _capture(sums, shared.cohort_date.nunique())
    reading = (
        "Capture is the share of the next twelve months' defaults that stage 2 held. Months in stage 2 are those "
        "before a default that came from it. No regulator fixes these definitions."
    )
    columns = {"cohort_date": "Cohort", "defaults": "Defaults|,", "stage_2_share": "Size of stage 2|.1%"}
    columns |= {"capture_rate": "Capture|.1%", "hit_rate": "Stage 2 that defaulted|.1%"}
    columns |= {
        "direct_moves": "Defaults straight from stage 1|,.0f",
        "mean_months_in_stage_2": "Months in stage 2|.1f",
    }
    columns |= {
        "return_rate": "Back in stage 1 in six months|.1%",
        "not_in_arrears_share": "Stage 2 not in arrears|.1%",
    }
    columns |= {"overdue_in_stage_1": "Over 30 days late in stage 1|,.0f"}
    columns = {name: spec for name, spec in columns.items() if own[name].notna().any()}
    yield table("The bank's own staging, year by year", reading, own, **columns)


def _capture(sums: pd.DataFrame, years: int) -> Iterator[Block]:
    own, rules = sums.loc["own"], sums.drop("own").sort_index(key=lambda rules: rules.astype(float))
    words = (
        f"Over {plural(years, 'year')}, stage 2 held {own.capture:.0%} of the {own.defaults:,.0f} loans that defaulted "
        f"within the next twelve months, and {own.held:.1%} of all performing loans."
    )
    better = rules[(rules.held <= own.held) & (rules.capture > own.capture)]
    if len(better):
        best = better.loc[better.capture.idxmax()]
        words += (
            f" Moving a loan to stage 2 once its PD is {best.name} times that at origination would have held "
            f"{best.capture:.0%} of them, with {best.held:.1%} of the loans."
        )
    elif len(rules):
        words += " No rule on the rise in the PD would have held more defaults without a larger stage 2."
    yield Text(words, "lead")
    largest = min(1.15 * sums.held.max(), 1)
    traces = [f.line("Chosen at random", [0, largest], [0, largest], f.GREY, "dot", mode="lines")]
    reading = "A better rule lies higher and further left: it holds more of the coming defaults in a smaller stage 2."
    if len(rules):
        # On a coarse scale, several ratios choose the same loans.
        alike = rules.reset_index().groupby(["held", "capture"], sort=False).rule.agg(", ".join)
        labels: f.Trace = {"text": [f"{own}\u00d7" for own in alike], "textposition": "bottom right"}
        rules = alike.reset_index()
        name = "PD at least so many times that at origination"
        traces.append(f.line(name, rules.held, rules.capture, f.BLUE, mode="lines+markers+text", **labels))
        reading += (
            " A 200% increase is three times. These rules compare one-year PDs, where IFRS 9 compares lifetime PDs, "
            "and they have no backstop for arrears."
        )
    mark = f.points("The bank's own staging", [own.held], [own.capture], f.RED)
    traces.append(mark | {"marker": {"size": 12, "color": f.RED, "symbol": "diamond"}})
    axes = (
        f.axis("Share of loans in stage 2", ".0%", rangemode="tozero"),
        f.axis("Defaults held", ".0%", rangemode="tozero"),
    )
    yield Chart("Defaults that stage 2 held, against its size", reading, f.figure(traces, *axes, height=340), "full")
