"""IFRS 9 stages: the year's transfers, and how well stage 2 foresaw defaults."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from analytics.frames import months_before
from analytics.report.blocks import MISSING, Block, Cell, Chart, Table, Text, cell, table
from analytics.report.sections import figures as f
from analytics.report.sections.views import View, views
from analytics.report.source import Source
from analytics.wording import plural, sentences

NAMES = {"1": "Stage 1", "2": "Stage 2", "3": "Stage 3", "POCI": "POCI", "none": "No stage"}
LINES = {
    "opening": ("Opening", 1),
    "transfers_in": ("Transfers in", 1),
    "transfers_out": ("Transfers out", -1),
    "new_lending": ("New loans", 1),
    "derecognised": ("Derecognised", -1),
    "other_change": ("Drawings, repayments and other arrivals", 1),
    "closing": ("Closing", 1),
}


def of_portfolio(source: Source, portfolio: str) -> Iterator[Block]:
    if len(backtests := source("staging_backtests", portfolio=portfolio)):
        yield from _backtest(backtests)
    moves, amounts = (source(name, portfolio=portfolio) for name in ("stage_transfers", "stage_reconciliations"))
    if years := {f"{end:%Y-%m-%d}": rows for end, rows in moves.groupby("period_end")}:
        ends, year_on = {"Twelve months to": list(years)[::-1]}, months_before(moves.period_end, -12)
        yield views(ends, lambda end: _transfers(years[end], end))
        yield views(
            ends,
            lambda end: _reconciliation(years[end], moves[year_on == end], amounts[amounts.period_end == end], end),
        )


def _figure(loans: float, exposure: float | None) -> Cell:
    """An exposure above its number of loans, or in a book without exposures that number alone."""
    if exposure is None:
        return cell(loans + 0, ",.0f")
    count, number = (MISSING, None) if pd.isna(loans) else (plural(loans + 0, "loan"), float(loans + 0))
    return Cell(f"{exposure + 0:,.2f}", "number", count, number=float(exposure + 0), apart={"Loans": number})


def _transfers(rows: pd.DataFrame, end: str) -> View:
    stages = [own for own in NAMES if own in {*rows.from_stage, *rows.to_stage}]
    has_exposure = rows.closing_exposure.notna().any()

    def summed(own: pd.DataFrame) -> Cell:
        figure = _figure(own.loans.sum(), own.closing_exposure.sum() if has_exposure else None)
        return figure if len(own) else replace(figure, text=MISSING, count="")

    starts = {NAMES[own]: rows[rows.from_stage == own] for own in stages} | {"Total": rows}
    lines = [
        [Cell(name), *(summed(own[own.to_stage == stage]) for stage in stages), summed(own)]
        for name, own in starts.items()
    ]
    head = [Cell("From"), *(Cell(f"To {NAMES[own].replace('S', 's').replace('N', 'n')}", "number") for own in stages)]
    reading = (
        f"{'The closing exposure of the loans' if has_exposure else 'The loans'} on the books, by their stage twelve "
        "months before. A new loan starts in the stage in which it was first seen. So a row's loans are the stage's "
        "opening ones, less those derecognised, plus those that arrived, as the next table shows."
    )
    return View(Table(f"Transfers between stages to {end}", reading, [*head, Cell("Total", "number")], lines))


def _loans(moves: pd.DataFrame, before: pd.DataFrame, stages: list[str]) -> pd.DataFrame:
    """The loans in each of LINES, by stage. The opening is the closing of the year `before`, if there is one."""

    def summed(rows: pd.DataFrame, stage: str, figure: str = "loans") -> pd.Series:
        return rows.groupby(stage)[figure].sum(skipna=False).reindex(stages, fill_value=0).astype(float)

    moved = moves[moves.from_stage != moves.to_stage]
    opening = summed(before, "to_stage") * (1 if len(before) else float("nan"))
    started, held, new = (summed(moves, "from_stage", figure) for figure in ("loans", "held_loans", "new_loans"))
    lines = {
        "opening": opening,
        "transfers_in": summed(moved, "to_stage"),
        "transfers_out": summed(moved, "from_stage"),
    }
    lines |= {"new_lending": new, "derecognised": opening - held, "other_change": started - held - new}
    return pd.DataFrame(lines | {"closing": summed(moves, "to_stage")})


def _reconciliation(moves: pd.DataFrame, before: pd.DataFrame, amounts: pd.DataFrame, end: str) -> View:
    stages = [own for own in NAMES if own in {*moves.from_stage, *moves.to_stage, *before.to_stage, *amounts.stage}]
    loans, exposures = (
        _loans(moves, before, stages),
        amounts.set_index("stage")[list(LINES)].reindex(stages, fill_value=0),
    )

    def summed(line: str, sign: int, among: list[str]) -> Cell:
        exposure = sign * exposures.loc[among, line].sum() if len(amounts) else None
        return _figure(sign * loans.loc[among, line].sum(skipna=False), exposure)

    lines = [
        [Cell(name, "wrap"), *(summed(line, sign, [own]) for own in stages), summed(line, sign, stages)]
        for line, (name, sign) in LINES.items()
    ]
    head = [Cell("Exposure" if len(amounts) else "Loans"), *(Cell(NAMES[own], "number") for own in stages)]
    reading = sentences(
        "Each column adds up to its closing.",
        "Other arrivals are loans that return, or that are not new when first seen.",
        "Transfers and new loans are at their closing exposure." * (not amounts.empty),
        "The opening loans are counted at the closing of the year before, which these twelve months lack."
        * before.empty,
    )
    return View(Table(f"From opening to closing, to {end}", reading, [*head, Cell("Total", "number")], lines))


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
