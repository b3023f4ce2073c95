"""Vintage curves, cures, and the roll-rate forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.frames import SEGMENT
from analytics.report.blocks import Block, Cell, Chart, Section, Table, Text, aside, cell, place_of, table
from analytics.report.sections import figures as f
from analytics.report.sections.assessments import Own
from analytics.report.sections.lookup import WHOLE_BOOK
from analytics.report.sections.views import View, views
from analytics.wording import amount, plural

WEIGHTS = {"Number of loans": "cumulative_default_rate", "Amount lent": "cumulative_amount_rate"}
MOST_SEGMENTS, MOST_VINTAGES, MOST_CURVES, OLDEST_AGE = 100, 40, 12, 120
FEWEST_LOANS = 30
AGES = [6, 12, 18, 24, 36, 48, 60, 84, 120]


def of_rater(own: Own, every: str) -> Iterator[Block]:
    """`every` is the portfolio's vintage_every."""
    parts = {
        "Vintages": _vintages(own, every),
        "Cures": _cures(own("cure_rates")),
        "Roll rates": _roll_rates(own("roll_rate_forecasts")),
    }
    sections = (Section(title, list(blocks), False) for title, blocks in parts.items())
    return (section for section in sections if section.blocks)


def at_a_glance(own: Own, every: str, name: str) -> Iterator[Block]:
    """For the first page of a tape, whose one-year default rates say little."""
    if (book := own("vintage_curves")).defaults.isna().all():
        return
    seen = book[book.loans >= FEWEST_LOANS].dropna(subset="defaults").drop_duplicates("vintage", keep="last")
    for row in seen[seen.defaults > 0].nlargest(1, "cumulative_default_rate").itertuples():
        yield Text(
            f"In {name}, the vintage of {_name(row.vintage, every)} has done worst so far: "
            f"{row.cumulative_default_rate:.1%} of its {row.loans:,.0f} loans defaulted within {row.months_on_book} "
            "months. Younger vintages have had less time to default.",
            links={"See all vintages.": place_of(row.portfolio, row.rater, "Vintages")},
        )
    if chart := _view(book, name, next(iter(WEIGHTS)), every)[1]:
        yield chart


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
    weights = [name for name, column in WEIGHTS.items() if book[column].notna().any()]
    yield views({"Segment": list(cuts), "Weight": weights}, lambda cut, weight: _view(cuts[cut], cut, weight, every))
    yield from _backtest(book)
    if survivors := book.vintage[book.loans.isna()].nunique():
        yield Text(f"The history starts too late for {plural(survivors, 'older vintage')}, which have no curve.")
    if too_many:
        yield aside(f"The curves by {', '.join(too_many)} are too many for this page. See segment_vintage_curves.")


def _name(vintage: pd.Timestamp, every: str) -> str:
    part = {"year": "", "half_year": f" H{(vintage.month + 5) // 6}", "quarter": f" Q{vintage.quarter}"}
    return f"{vintage.year}{part.get(every, f'-{vintage.month:02}')}"


def _view(rows: pd.DataFrame, cut: str, weight: str, every: str) -> View:
    rows, column = rows[(rows.loans > 0) & (rows.months_on_book <= OLDEST_AGE)], WEIGHTS[weight]
    is_by_number = column == "cumulative_default_rate"
    seen = rows.pivot(index="vintage", columns="months_on_book", values=column).astype(float).tail(MOST_VINTAGES)
    completed = rows.pivot(index="vintage", columns="months_on_book", values="completed_rate").astype(float)
    completed = completed.loc[seen.index] * (1 if is_by_number else np.nan)
    sizes = rows.groupby("vintage")["loans" if is_by_number else "amount"].first()
    ages = [age for age in AGES if age in seen.columns]
    head = [Cell("Vintage"), Cell("Loans" if is_by_number else "Amount", "number")]

    def rate(vintage: pd.Timestamp, age: int) -> Cell:
        if np.isnan(known := seen.at[vintage, age]) and not np.isnan(likely := completed.at[vintage, age]):
            return Cell(f"({likely:.1%})", "number estimate")
        return cell(known, ".1%")

    lines = [
        [
            Cell(_name(own, every)),
            cell(sizes[own], ",.0f" if is_by_number else "amount"),
            *(rate(own, at) for at in ages),
        ]
        for own in seen.index
    ]
    what = "loans" if is_by_number else "amount lent"
    share = f"The share of each vintage's {what} that has defaulted so far. Loans that were repaid stay in the total."
    estimated = " are estimates: the chain ladder lets a young vintage go on as the older ones did."
    shown = Table(
        f"Cumulative default rate by months on book: {cut}",
        "A dash is an age that not every loan has reached." + f" Figures in brackets{estimated}" * is_by_number,
        [*head, *(Cell(f"{age} months", "number") for age in ages)],
        lines,
    )
    latest, traces = seen.dropna(how="all").tail(MOST_CURVES), []
    for (vintage, curve), colour in zip(latest.iterrows(), f.in_order(len(latest))[::-1], strict=True):
        name, known = _name(vintage, every), curve.dropna()
        traces.append(f.line(name, known.index, known, colour, mode="lines", legendgroup=name))
        if len(ahead := completed.loc[vintage, known.index.max() :].dropna()) > 1:
            more = {"mode": "lines", "legendgroup": name, "showlegend": False}
            traces.append(f.line(f"{name}, estimated", ahead.index, ahead, colour, "dot", **more))
    axes = f.axis("Months on book", dtick=12), f.axis("Defaulted so far", ".1~%", rangemode="tozero")
    figure = f.figure(traces, *axes, **f.side_legend(MOST_CURVES) | {"height": 380, "showlegend": True})
    reading = share + f" Dotted lines{estimated}" * is_by_number
    reading += f" These are the latest {MOST_CURVES} vintages." * (len(seen) > MOST_CURVES)
    return shown, Chart(f"Vintage curves: {cut}, by {weight.lower()}", reading, figure, "full")


def _backtest(book: pd.DataFrame) -> Iterator[Block]:
    rows = book.dropna(subset="backtest_rate").drop_duplicates("vintage", keep="last")
    before = book.assign(months_on_book=book.months_on_book + 12)[["vintage", "months_on_book", "defaults"]]
    rows = rows.merge(before, on=["vintage", "months_on_book"], suffixes=("", "_before"))
    if len(rows):
        expected = (rows.backtest_rate * rows.loans - rows.defaults_before).sum()
        actual = (rows.defaults - rows.defaults_before).sum()
        yield Text(
            f"A year earlier, the chain ladder would have expected {expected:,.0f} more defaults in "
            f"{plural(len(rows), 'vintage')} over the following twelve months. There were {actual:,.0f}."
        )


def _cures(rows: pd.DataFrame) -> Iterator[Block]:
    if len(rows := rows[rows.defaults > 0]):
        reading = (
            "A cure is a default that ends with the obligor performing again. Each row counts only the defaults, and "
            "the cures, that have been followed for so many months."
        )
        columns = {"horizon_months": "Within months|,", "defaults": "Defaults|,", "cure_rate": "Cured|.1%"}
        columns |= {"followed_cures": "Cures|,", "redefault_rate": "Defaulted again|.1%"}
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
