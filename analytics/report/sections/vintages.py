"""Vintage curves, cures, and the roll-rate forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.frames import SEGMENT, ratio
from analytics.report.blocks import Block, Cell, Chart, Section, Table, Text, aside, cell, place_of, table
from analytics.report.sections import figures as f
from analytics.report.sections.assessments import Own
from analytics.report.sections.lookup import WHOLE_BOOK
from analytics.report.sections.views import View, views
from analytics.vintages.chain_ladder import BACKTEST_MONTHS, FEWEST_DEFAULTS, YOUNGEST
from analytics.wording import amount, plural, sentences

BY_NUMBER = "Number of loans"
WEIGHTS = {BY_NUMBER: ("cumulative_default_rate", "loans"), "Amount lent": ("cumulative_amount_rate", "amount")}
"""The columns of each weight's rate, and of the size that it is a share of."""
MOST_SEGMENTS, MOST_VINTAGES, MOST_CURVES, OLDEST_AGE = 100, 40, 12, 120
FEWEST_LOANS = 30
AGES = [6, 12, 18, 24, 36, 48, 60, 84, 120]
ESTIMATED = (
    "are estimates: the chain ladder lets a young vintage go on as the older ones did, once it has "
    f"{YOUNGEST} months on book and a default, or in a segment {FEWEST_DEFAULTS}."
)


def of_rater(own: Own, every: str) -> Iterator[Block]:
    """`every` is the portfolio's vintage_every."""
    parts = {
        "Vintages": _vintages(own, every),
        "Cures": _cures(own("cure_rates")),
        "Roll rates": _roll_rates(own("roll_rate_forecasts")),
    }
    sections = (Section(title, list(blocks), title == "Vintages") for title, blocks in parts.items())
    return (section for section in sections if section.blocks)


def at_a_glance(own: Own, every: str, name: str) -> Iterator[Block]:
    """For the first page of a tape, whose one-year default rates say little."""
    if (book := own("vintage_curves")).defaults.isna().all():
        return
    if worst := _worst(book, name, BY_NUMBER, every):
        yield Text(worst, links={"See all vintages.": place_of(book.portfolio.iloc[0], book.rater.iloc[0], "Vintages")})
    yield _chart(book, name, BY_NUMBER, every)


def _vintages(own: Own, every: str) -> Iterator[Block]:
    if (book := own("vintage_curves")).empty:
        return
    if book.defaults.isna().all():
        yield aside(f"There is no vintage curve. {book.note.iloc[-1]}")
        return
    cuts, segments = {WHOLE_BOOK: book}, own("segment_vintage_curves").dropna(subset="loans")
    sizes = segments.groupby("segment_type").segment.nunique().sort_values(kind="stable")
    too_many = list(sizes.index[sizes.cumsum() > MOST_SEGMENTS])
    for (kind, segment), rows in segments[~segments.segment_type.isin(too_many)].groupby(SEGMENT):
        cuts[f"{kind}: {segment}"] = rows
    weights = [name for name, (column, _) in WEIGHTS.items() if book[column].notna().any()]
    yield views({"Segment": list(cuts), "Weight": weights}, lambda cut, weight: _view(cuts[cut], cut, weight, every))
    if survivors := book.vintage[book.loans.isna()].nunique():
        yield Text(f"The history starts too late for {plural(survivors, 'older vintage')}, which have no curve.")
    if too_many:
        yield aside(f"The curves by {', '.join(too_many)} are too many for this page. See segment_vintage_curves.")


def _name(vintage: pd.Timestamp, every: str) -> str:
    part = {"year": "", "half_year": f" H{(vintage.month + 5) // 6}", "quarter": f" Q{vintage.quarter}"}
    return f"{vintage.year}{part.get(every, f'-{vintage.month:02}')}"


def _view(rows: pd.DataFrame, cut: str, weight: str, every: str) -> View:
    """All of it comes from `rows`, which are those of one cut."""
    worst = _worst(rows, "the whole book" if cut == WHOLE_BOOK else cut, weight, every)
    return View(_table(rows, cut, weight, every), _chart(rows, cut, weight, every), worst)


def _worst(rows: pd.DataFrame, whose: str, weight: str, every: str) -> str:
    """A sentence on the vintage whose rate lies furthest above the others' at one of the table's ages, if any does.

    Rates at different ages would always blame an old vintage.
    """
    rate, size = WEIGHTS[weight]
    is_small = rows.loans.between(1, FEWEST_LOANS - 1)
    rows = rows[~is_small & rows.months_on_book.isin(AGES)].dropna(subset=rate)
    rows = rows.assign(rate=rows[rate], total=rows[size], defaulted=rows[rate] * rows[size])
    ages = rows.groupby("months_on_book")
    others = ages[["defaulted", "total"]].transform("sum") - rows[["defaulted", "total"]]
    rows = rows.assign(usual=ratio(others.defaulted.clip(lower=0), others.total))[
        rows.rate == ages.rate.transform("max")
    ]
    rows = rows.assign(excess=rows.rate - rows.usual)
    for row in rows[rows.excess > 1e-9].nlargest(1, "excess").itertuples():
        what = f"its {row.total:,.0f} loans" if weight == BY_NUMBER else f"the {amount(row.total)} that it lent"
        return sentences(
            f"In {whose}, the vintage of {_name(row.vintage, every)} has done worst for its age: "
            f"{row.rate:.1%} of {what} defaulted within {row.months_on_book} months, "
            f"against {row.usual:.1%} in the other vintages.",
            f"Those of under {FEWEST_LOANS} loans are not compared." * bool(is_small.any()),
        )
    return ""


def _rates(rows: pd.DataFrame, weight: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The observed rates and the completed ones, by vintage and age. Only those by number are ever completed."""
    rows = rows[(rows.loans > 0) & (rows.months_on_book <= OLDEST_AGE)]
    seen, completed = (
        rows.pivot(index="vintage", columns="months_on_book", values=column).astype(float)
        for column in (WEIGHTS[weight][0], "completed_rate")
    )
    return seen, completed * (1 if weight == BY_NUMBER else np.nan)


def _table(rows: pd.DataFrame, cut: str, weight: str, every: str) -> Table:
    (seen, completed), is_by_number = _rates(rows, weight), weight == BY_NUMBER
    sizes = rows.groupby("vintage")[WEIGHTS[weight][1]].first()
    ages = [age for age in AGES if age in seen.columns]

    def rate(vintage: pd.Timestamp, age: int) -> Cell:
        if np.isnan(known := seen.at[vintage, age]) and not np.isnan(likely := completed.at[vintage, age]):
            return Cell(f"\u2248{likely:.1%}", "number estimate", apart={"Estimates": float(likely)})
        return cell(known, ".1%")

    form = ",.0f" if is_by_number else "amount"
    lines = [
        [Cell(_name(own, every)), cell(sizes[own], form), *(rate(own, age) for age in ages)]
        for own in seen.index[-MOST_VINTAGES:]
    ]
    head = ["Loans" if is_by_number else "Amount", *(f"{age} months" for age in ages)]
    reading = sentences(
        "A dash is an age that not every loan has reached.",
        f"These are the latest {MOST_VINTAGES} vintages." * (len(seen) > MOST_VINTAGES),
        *[f"Figures with \u2248 {ESTIMATED}", _backtest(rows)] * is_by_number,
    )
    title = f"Cumulative default rate by months on book: {cut}"
    return Table(title, reading, [Cell("Vintage"), *(Cell(own, "number") for own in head)], lines)


def _chart(rows: pd.DataFrame, cut: str, weight: str, every: str) -> Chart:
    (seen, completed), is_by_number = _rates(rows, weight), weight == BY_NUMBER
    latest, traces = seen.dropna(how="all").tail(MOST_CURVES), []
    for (vintage, curve), colour in zip(latest.iterrows(), f.in_order(len(latest)), strict=True):
        name, known = _name(vintage, every), curve.dropna()
        traces.append(f.line(name, known.index, known, colour, mode="lines", legendgroup=name))
        if len(ahead := completed.loc[vintage, known.index.max() :].dropna()) > 1:
            more = {"mode": "lines", "legendgroup": name, "showlegend": False}
            traces.append(f.line(f"{name}, estimated", ahead.index, ahead, colour, "dot", **more))
    axes = f.axis("Months on book", dtick=12), f.axis("Defaulted so far", ".1~%", rangemode="tozero")
    figure = f.figure(traces, *axes, **f.side_legend(MOST_CURVES) | {"height": 380, "showlegend": True})
    reading = sentences(
        f"The share of each vintage's {'loans' if is_by_number else 'amount lent'} that has defaulted so far.",
        "Loans that were repaid stay in the total.",
        f"Dotted lines {ESTIMATED}" * is_by_number,
        f"These are the latest {MOST_CURVES} vintages." * (len(seen) > MOST_CURVES),
    )
    return Chart(f"Vintage curves: {cut}, by {weight.lower()}", reading, figure, "full")


def _backtest(rows: pd.DataFrame) -> str:
    """A sentence on the vintages whose whole last year the chain ladder could have estimated, if there are any."""
    before = rows.assign(months_on_book=rows.months_on_book + BACKTEST_MONTHS)[
        ["vintage", "months_on_book", "defaults"]
    ]
    ends = rows.dropna(subset="backtest_rate").groupby("vintage").nth(BACKTEST_MONTHS - 1)
    if (ends := ends.merge(before, on=["vintage", "months_on_book"], suffixes=("", "_before"))).empty:
        return ""
    expected = (ends.backtest_rate * ends.loans - ends.defaults_before).sum()
    return (
        f"A year earlier, it would have expected {expected:,.0f} more defaults in {len(ends)} of these vintages over "
        f"the following twelve months. There were {(ends.defaults - ends.defaults_before).sum():,.0f}."
    )


def _cures(rows: pd.DataFrame) -> Iterator[Block]:
    if len(rows := rows[rows.defaults > 0]):
        reading = (
            "A cure is a default that ends with the obligor performing again. Each row counts only the defaults that "
            "have been followed for so many months. Re-defaults are among all cures that have been followed so long "
            "since, however long the cure took."
        )
        columns = {"horizon_months": "Within months|,", "defaults": "Defaults|,", "cures": "Cures|,"}
        columns |= {"cure_rate": "Cure rate|.1%", "followed_cures": "All cures followed so long|,"}
        columns |= {"redefaults": "Defaulted again|,", "redefault_rate": "Re-default rate|.1%"}
        yield table("Cures and re-defaults", reading, rows, **columns)


def _roll_rates(rows: pd.DataFrame) -> Iterator[Block]:
    if rows.empty:
        return
    starts = rows[rows.months_ahead == 0].groupby("start_date").balance.sum().rename("start")
    ends = rows[(rows.months_ahead == 12) & (rows.state == "DEFAULT")].join(starts, on="start_date")
    latest = ends.iloc[-1]
    if pd.isna(latest.balance):
        yield aside(f"There is no roll-rate forecast. {latest.note}")
        return
    reading = (
        f"Of the {amount(latest.start)} that was performing on {latest.start_date:%Y-%m-%d}, {amount(latest.balance)} "
        "would default within twelve months if balances kept rolling between grades as in the last twelve. The "
        "earlier rows show how that forecast has fared."
    )
    columns = {"start_date": "From", "start": "Performing|amount", "balance": "Forecast to default|amount"}
    columns |= {"actual_balance": "Did default|amount", "loss": "Forecast loss|amount"}
    yield table("Roll-rate forecast", reading, ends.iloc[::-1], **columns)
