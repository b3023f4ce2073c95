"""Where a rater's model fails, since when, and what that costs."""

from collections.abc import Iterator

import pandas as pd

from analytics.diagnosis.telling import name_of, what_was_searched
from analytics.frames import SEGMENT
from analytics.report.blocks import Block, Chart, Table, Text, table
from analytics.report.sections import figures as f
from analytics.report.sections.assessments import Own, with_comments

MOST_CHARTED = 12
MEASURES = {
    "calibration": "Defaults over expected, break",
    "calibration_trend": "Defaults over expected, trend",
    "accuracy": "Accuracy ratio, break",
    "accuracy_trend": "Accuracy ratio, trend",
}


def of_rater(own: Own, interval: str) -> Iterator[Block]:
    if len(spots := own("weak_spots")):
        yield from _weak_spots(spots, interval)
    if len(stakes := own("capital_at_stake")):
        yield _at_stake(stakes, interval)
    if len(changes := own("rating_breaks").dropna(subset="p_value")):
        reading = (
            "A break is a change of model, or else the year in which the figure most likely changed. A trend compares "
            "the first half of the years with the second. The p-values allow for good and bad years."
        )
        columns = {"measure": "Figure|wrap", "year": "From|.0f", "before": "Before|.2f", "after": "After|.2f"}
        columns |= {"p_value": "p|p", "is_beyond_chance": "Too large to be chance", "note": "Note|wrap"}
        yield table("Breaks and trends", reading, changes.assign(measure=changes.measure.map(MEASURES)), **columns)


def _weak_spots(spots: pd.DataFrame, interval: str) -> Iterator[Block]:
    if (tested := spots.dropna(subset="p_value")).empty:
        yield Text(f"No part of the book could be searched for weak spots. {spots.note.iloc[0]}")
        return
    ranked = tested.sort_values(["is_leading", "is_named", "p_value"], ascending=[False, False, True], kind="stable")
    ranked = ranked.drop_duplicates(SEGMENT)
    names = map(name_of, ranked.segment_type, ranked.segment)
    ranked = ranked.assign(name=[f"{name}, since {year}" for name, year in zip(names, ranked.first_year, strict=True)])
    if not tested.is_named.any():
        yield Text(what_was_searched(spots))
    if len(rows := ranked[ranked.is_named | ranked.comment.notna()]):
        rows = with_comments(rows.assign(sentence=rows.sentence.fillna(rows.name + " is no weak spot.")))
        columns = {"status": "Status|status", "sentence": "What was found|wrap", "obligors": "Obligor-years|,"}
        columns |= {"ratio": "Times expected|.2f", "adjusted_p_value": "p after the search|p", "note": "Note|wrap"}
        reading = (
            "Times expected compares a part's defaults with those that it would have had if it did as well as the "
            "whole "
            "book in each year. The command notchwork explain --weak-spot lists them, with their source rows."
        )
        yield table("Weak spots", reading, rows, **columns)
    yield _strongest(ranked.head(MOST_CHARTED)[::-1], len(ranked), interval)


def _strongest(rows: pd.DataFrame, searched: int, interval: str) -> Chart:
    traces = []
    for name, colour, symbol, own in [
        ("Weak spot", f.RED, "diamond", rows[rows.is_named]),
        ("Within chance", f.GREY, "circle", rows[~rows.is_named]),
    ]:
        if len(own):
            errors = f.interval(own.ratio, own.ci_low, own.ci_high, colour)
            traces.append(f.points(name, own.ratio, own.name, colour, symbol, error_x=errors))
    x = f.axis("Times the expected defaults", rangemode="tozero")
    y = f.categories("", categoryorder="array", categoryarray=f.values(rows.name), automargin=True)
    one = {"type": "line", "x0": 1, "x1": 1, "y0": 0, "y1": 1, "yref": "paper", "line": {"width": 1, "dash": "dot"}}
    reading = (
        "Right of the dotted line, a part has more defaults than the rest of the book leads one to expect. These are "
        "the "
        f"{len(rows)} most suspect of {searched:,} parts, each with its {interval}. A few lie above 1 by chance alone."
    )
    figure = f.figure(traces, x, y, height=130 + 22 * len(rows), shapes=[one], showlegend=True, hovermode="closest")
    return Chart("The parts of the book with the clearest excess", reading, figure, "full")


def _at_stake(stakes: pd.DataFrame, interval: str) -> Table:
    is_book = (stakes.segment_type == "all") & (stakes.segment == "all")
    names = pd.Series(list(map(name_of, stakes.segment_type, stakes.segment)), stakes.index).mask(is_book, "Whole book")
    rows = stakes.assign(name=names).loc[is_book.sort_values(ascending=False, kind="stable").index]
    columns = {"name": "Part|wrap", "exposure": "Exposure|amount"}
    reading = (
        f"The book of {rows.book_date.iloc[0]:%Y-%m-%d}, with its PDs shifted to match the defaults that were seen."
    )
    if rows.rwea.notna().any():
        columns |= {"rwea": "RWEA|amount", "recalibrated_rwea": "Recalibrated|amount", "impact": "Change|+.1%"}
        columns |= {"ci_low": "From|+.1%", "ci_high": "To|+.1%", "impact_on_book": "Of the book's RWEA|+.1%"}
        reading += (
            f" RWEA is the risk-weighted amount, and From and To give the {interval} of its change. The ECB calls 5% "
            "of the book's RWEA major, and 10% severe. The parts overlap the book, so do not add them up."
        )
    columns |= {"expected_loss": "Expected loss|amount", "recalibrated_expected_loss": "Recalibrated|amount"}
    return table("What is at stake", f"{reading} {rows.note.iloc[0]}", rows, **columns)
