"""Where a rater's model fails, since when, and what that costs."""

from collections.abc import Iterator

import pandas as pd

from analytics.diagnosis.capital import BOOK, TOTAL
from analytics.diagnosis.telling import name_of, what_was_searched
from analytics.frames import SEGMENT, ratio
from analytics.report.blocks import Block, Chart, Table, Text, table
from analytics.report.sections import figures as f
from analytics.report.sections.assessments import Own, by_year, with_comments

MOST_CHARTED, MOST_BY_YEAR = 12, 5
MEASURES = {
    "calibration": "Defaults over expected, break",
    "calibration_trend": "Defaults over expected, trend",
    "accuracy": "Accuracy ratio, break",
    "accuracy_trend": "Accuracy ratio, trend",
}


def of_rater(own: Own, interval: str) -> Iterator[Block]:
    if len(spots := own("weak_spots")):
        yield from _weak_spots(spots, own("yearly_defaults"), interval)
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


def _weak_spots(spots: pd.DataFrame, years: pd.DataFrame, interval: str) -> Iterator[Block]:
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
        rows = rows.assign(times=ratio(rows.defaults_in_use, rows.expected_in_use))
        columns = {"status": "Status|status", "sentence": "What was found|wrap", "defaults_in_use": "Defaults|,.0f"}
        columns |= {"pd_expected_in_use": "Expected by the PDs|,.0f"} if rows.pd_expected_in_use.notna().any() else {}
        columns |= {"expected_in_use": "At the book's level|,.0f", "times": "Times that level|.2f"}
        reading = (
            "The figures are those of the model in use. At the book's level, a part would have done as well or as "
            "badly as the whole book in each year. The command notchwork explain --weak-spot lists its defaults."
        )
        yield table("Weak spots", reading, rows, **columns, adjusted_p_value="p after the search|p", note="Note|wrap")
    for spot in ranked[ranked.is_leading].head(MOST_BY_YEAR).itertuples():
        if len(rows := years[(years.segment_type == spot.segment_type) & (years.segment == spot.segment)]):
            yield by_year(f"Year by year: {name_of(spot.segment_type, spot.segment)}", rows)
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
    x = f.axis("Times the defaults at the book's level", rangemode="tozero")
    y = f.categories("", categoryorder="array", categoryarray=f.values(rows.name), automargin=True)
    one = {"type": "line", "x0": 1, "x1": 1, "y0": 0, "y1": 1, "yref": "paper", "line": {"width": 1, "dash": "dot"}}
    reading = (
        "Right of the dotted line, a part has more defaults than the rest of the book leads one to expect. This is the "
        "evidence of the search, which uses the ratings of earlier models too. These are the "
        f"{len(rows)} most suspect of {searched:,} parts, each with its {interval}. A few lie above 1 by chance alone."
    )
    figure = f.figure(traces, x, y, height=130 + 22 * len(rows), shapes=[one], showlegend=True, hovermode="closest")
    return Chart("The parts of the book with the clearest excess", reading, figure, "full")


def _at_stake(stakes: pd.DataFrame, interval: str) -> Table:
    parts = list(zip(stakes.segment_type, stakes.segment, strict=True))
    names = [
        {BOOK: "The whole book, shifted alike", TOTAL: "Total of the faults"}.get(part) or name_of(*part)
        for part in parts
    ]
    rows = stakes.assign(name=names, order=[(part == TOTAL) - (part == BOOK) for part in parts])
    rows = rows.sort_values("order", kind="stable")
    columns = {"name": "Part|wrap", "exposure": "Exposure|amount"}
    reading = (
        f"The book of {rows.book_date.iloc[0]:%Y-%m-%d}, with its PDs shifted to match the defaults that were seen."
    )
    if rows.rwea.notna().any():
        columns |= {"rwea": "RWEA|amount", "recalibrated_rwea": "Recalibrated|amount", "impact": "Change|+.1%"}
        columns |= {"ci_low": "From|+.1%", "ci_high": "To|+.1%", "impact_on_book": "Of the book's RWEA|+.1%"}
        reading += (
            f" RWEA is the risk-weighted amount, and From and To give the {interval} of its change. The ECB calls 5% "
            "of the book's RWEA major, and 10% severe. Only a fault that is proven or doubtful has a severity."
        )
        columns |= {"severity": "Severity"} if rows.severity.notna().any() else {}
    columns |= {"expected_loss": "Expected loss|amount", "recalibrated_expected_loss": "Recalibrated|amount"}
    reading += " The parts overlap, so their amounts do not add up. The total counts each obligor once." * (
        TOTAL in parts
    )
    reading += " The command notchwork explain --at-stake lists the obligors."
    return table("What is at stake", f"{reading} {rows.note.iloc[0]}", rows, **columns)
