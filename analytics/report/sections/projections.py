"""Each projection: its backtest, its link, and the PDs under its scenarios."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle

import pandas as pd

from analytics.frames import rater_name
from analytics.report.blocks import Block, Chart, Section, Table, Tabs, Text, aside, table
from analytics.report.sections import figures as f
from analytics.report.sections.pd_curves import Z
from analytics.report.source import Source

SHOWN_YEARS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30)


def projections(source: Source) -> Section:
    parts = [
        Section(row.projection, list(_blocks(source, row)), owner=f"Projection {row.projection}")
        for _, row in source("projections").iterrows()
    ]
    return Section(
        "Lifetime PDs and scenarios",
        parts or [aside("This study was not run. Add [projections.NAME] to the settings for lifetime PDs.")],
    )


def basis(projection: pd.Series) -> str:
    """What a projection rests on, in words."""
    words = f"The pooled one-year matrix of {rater_name(projection.portfolio, projection.rater)}"
    if pd.notna(projection.pd_curve):
        words += f", with the PD curve {projection.pd_curve} as its default column,"
    words += f" is carried forward from {projection.first_year}"
    if pd.notna(projection.correlation):
        origin = "stated" if projection.is_correlation_stated else "estimated"
        words += f", with the {origin} asset correlation of {projection.correlation:.3f}"
    return f"{words}. {Z} After a scenario ends, Z falls back towards 0 by {1 - projection.persistence:.0%} a year."


def by_scenario(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The user's scenarios, and then the weighted one and the average."""
    yield from sorted(rows.groupby("scenario"), key=lambda own: {"weighted": 1, "average": 2}.get(own[0], 0))


def _blocks(source: Source, projection: pd.Series) -> Iterator[Block]:
    own = partial(source, projection=projection.projection)
    yield Text(projection.sentence, "aside")
    yield Text(basis(projection))
    if len(tested := own("projection_backtests")):
        yield _backtest(tested)
    if len(links := own("projection_links").dropna(subset="slope")):
        yield _link(source, projection, links.iloc[0])
    if len(rates := own("projected_default_rates").dropna(subset="default_rate")):
        day = f"the book of {projection.book_date:%Y-%m-%d}"
        yield _rates(
            rates, "default_rate", "Default rate in each year", f"This is for {day}, if nobody joins or leaves."
        )
        if rates.exposure_default_rate.notna().any():
            yield _rates(
                rates, "cumulative_exposure_default_rate", "Cumulative default rate by exposure", f"This is for {day}."
            )
        else:
            yield _rates(rates, "cumulative_default_rate", "Cumulative default rate", f"This is for {day}.")
    if len(stated := own("scenario_paths").query("is_stated")):
        columns = {"scenario": "Scenario", "weight": "Weight|.0%", "year": "Year|d", "driver_value": "Driver|.2f"}
        yield table(
            "Scenarios", Z, stated, **columns, z_mean="Mean Z|.2f", z_variance="Its variance|.2f", note="Note|wrap"
        )
    if len(pds := own("lifetime_pds").dropna(subset="cumulative_pd")):
        yield Tabs({name: _lifetime(name, rows) for name, rows in by_scenario(pds)})


def _backtest(rows: pd.DataFrame) -> Chart:
    traces = [
        f.points("Observed", rows.year, rows.default_rate, f.BLACK),
        f.line("Long-run average", rows.year, rows.plain_rate, f.GREY, "dash", mode="lines"),
        f.line("Projection", rows.year, rows.conditioned_rate, f.BLUE, mode="lines"),
    ]
    reading = (
        "Each year's default rate is forecast from the years before it, with that year's macro series taken as known. "
        "This tests one-year rates only, and not the later years of a lifetime PD."
    )
    axes = f.time_axis("Year", rows.year), f.axis("Default rate", ".2~%", rangemode="tozero")
    return Chart("Backtest", reading, f.figure(traces, *axes))


def _link(source: Source, projection: pd.Series, link: pd.Series) -> Chart:
    years, ends = source("projection_drivers", projection=projection.projection), pd.Series([link.lowest, link.highest])
    traces = [
        f.points("Years", years.driver_value, years.z, f.BLACK, text=f.values(years.year)),
        f.line("Link", ends, link.intercept + link.slope * ends, f.BLUE, mode="lines"),
    ]
    sign = "+" if link.slope >= 0 else "\u2212"
    reading = (
        f"Over {link.years} years, {link.driver} explains {link.r_squared:.0%} of the credit cycle index Z, which is "
        "high in "
        f"good years. The line is Z = {link.intercept:.3f} {sign} {abs(link.slope):.3g} \u00d7 {link.driver}, and the "
        f"variance around it is {link.residual_variance:.2f}."
    )
    axes = f.axis(f"{link.driver}, {link.change}" + " in percent" * (link.change == "growth")), f.axis("Z")
    return Chart("The economy and the credit cycle", reading, f.figure(traces, *axes, showlegend=False))


def _rates(rows: pd.DataFrame, figure: str, title: str, reading: str) -> Chart:
    styles, own = (
        cycle(zip(f.COLOURS, f.DASHES, strict=True)),
        {"weighted": (f.BLACK, "solid"), "average": (f.GREY, "dot")},
    )
    traces = [
        f.line(name, years.year, years[figure], *(own.get(name) or next(styles))) for name, years in by_scenario(rows)
    ]
    axes = f.time_axis("Year", rows.year), f.axis("Default rate", ".2~%", rangemode="tozero")
    return Chart(title, " ".join([reading, *rows.note.dropna().unique()]), f.figure(traces, *axes, showlegend=True))


def _lifetime(scenario: str, rows: pd.DataFrame) -> Table:
    years = [year for year in SHOWN_YEARS if year < rows.years.max()] + [rows.years.max()]
    wide = rows.pivot(index=["grade_rank", "grade"], columns="years", values="cumulative_pd").rename(columns=str)
    wide = wide.assign(note=rows.groupby(["grade_rank", "grade"]).note.first()).reset_index()
    columns = {str(year): f"{year} year{'s' * bool(year > 1)}|.3%" for year in years}
    return table(
        f"Lifetime PDs, {scenario}",
        "The probability of defaulting at any time within so many years.",
        wide,
        grade="Grade",
        **columns,
        note="Note|wrap",
    )
