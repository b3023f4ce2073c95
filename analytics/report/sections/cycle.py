"""Each economy's series, and a rater's regressions on the GDP gap."""

from collections.abc import Callable, Iterator

import pandas as pd

from analytics.report.blocks import Block, Chart, Section, Text, aside, table
from analytics.report.sections import figures as f
from analytics.report.source import Source

OUTCOMES = {
    "ratvol": ("RatVol", "Notches", None),
    "ratvol_up": ("RatVol from upgrades", "Notches", None),
    "ratvol_down": ("RatVol from downgrades", "Notches", None),
    "large_change_rate": ("Large changes", "Share of obligors", ".1~%"),
    "reversal_rate": ("Reversals", "Share of obligors", ".1~%"),
    "accuracy_ratio": ("Accuracy ratio", "Ratio", None),
}
NAMES = {outcome: name for outcome, (name, _, _) in OUTCOMES.items()}
SPECIFICATIONS = {
    "gap": "the gap alone",
    "pruned": "the gap, with other series",
    "on_ratvol": "RatVol",
    "on_large_change_rate": "large changes",
    "on_reversal_rate": "reversals",
}
TURN_ON = 'Add a series named gdp under [economies.NAME], and give a portfolio economy = "NAME".'


def economies(source: Source) -> Section:
    sections = [
        Section(name, list(_economy(source, name)), owner=f"Economy {name}") for name in source("economies").economy
    ]
    if source("cycle_verdicts").empty:
        return Section("Business cycle", [aside(f"This study was not run. {TURN_ON}"), *sections], in_contents=False)
    return Section("Business cycle", [Text("Each rater's verdict and regressions are in its own section."), *sections])


def _economy(source: Source, economy: str) -> Iterator[Block]:
    if len(gap := source("business_cycle", economy=economy).dropna(subset="gdp_gap")):
        phases = {"peak": f.BLUE, "trough": f.ORANGE}
        traces = [
            f.bars(phase.title(), rows.year, rows.gdp_gap, phases[phase]) for phase, rows in gap.groupby("cycle_phase")
        ]
        figure = f.figure(
            traces, f.time_axis("Year", gap.year), f.axis("GDP above its trend", ".1~%"), barmode="overlay"
        )
        yield Chart(
            "GDP gap",
            f"The Hodrick-Prescott cycle of log GDP over {len(gap)} years. The last few are the least certain.",
            figure,
            "full",
        )
    for series in source("macro_series", economy=economy).itertuples():
        rows = source("macro_annual", economy=economy, series=series.series)
        if rows.empty:
            yield aside(f"{series.series} covers no whole year.")
            continue
        rows = rows.set_index("year").reindex(range(rows.year.min(), rows.year.max() + 1)).reset_index()
        trace = f.line(series.series, rows.year, rows.value, f.BLUE)
        figure = f.figure(
            [trace], f.time_axis("Year", rows.year), f.axis(f"Yearly {series.annual.replace('_', ' ')}"), height=200
        )
        own = source.settings["economies"][economy][series.series]
        unit = "compounded from 100" if own["growth"] else "in the file's unit"
        reading = (
            f"{series.years} years from {series.source_file}, {unit}"
            + f", less {own['minus']}" * bool(own["minus"])
            + "."
        )
        yield Chart(series.series, reading, figure, "third")


def of_rater(own: Callable[..., pd.DataFrame]) -> Iterator[Block]:
    yield Text(own("cycle_verdicts").sentence.item())
    fits, years = own("cycle_regressions", method="ols"), own("cycle_outcomes")
    for outcome, (name, unit, form) in OUTCOMES.items():
        yield from _scatter(name, fits, years, outcome, "gdp_gap", (f.axis("GDP gap", ".1~%"), f.axis(unit, form)))
    for measure in ("ratvol", "large_change_rate", "reversal_rate"):
        name, _, form = OUTCOMES[measure]
        axes = f.axis(name, form), f.axis("Accuracy ratio")
        yield from _scatter(
            f"Accuracy against {SPECIFICATIONS[f'on_{measure}']}", fits, years, "accuracy_ratio", measure, axes
        )
    slopes = fits[
        fits.specification.isin(SPECIFICATIONS) & ((fits.term == "gdp_gap") | ("on_" + fits.term == fits.specification))
    ]
    if slopes.estimate.notna().any():
        slopes = slopes.assign(outcome=slopes.outcome.map(NAMES), on=slopes.specification.map(SPECIFICATIONS))
        yield table(
            "Least-squares slopes",
            "A negative slope on the gap means that the measure rises in downturns. A positive slope of accuracy on a "
            "measure of change is the trade-off with stability.",
            slopes.sort_values("specification", key=lambda names: names.map(list(SPECIFICATIONS).index), kind="stable"),
            outcome="Measure",
            on="Regressed on",
            estimate="Slope|.3f",
            std_error="Error|.3f",
            p_value="p|p",
            newey_west_p_value="Newey-West p|p",
            r_squared="R\u00b2|.2f",
            observations="Years|,.0f",
            note="Note|wrap",
        )


def _scatter(
    title: str, fits: pd.DataFrame, years: pd.DataFrame, outcome: str, term: str, axes: tuple[f.Trace, f.Trace]
) -> Iterator[Chart]:
    """The years with the line of the simple regression, if there is one."""
    own = fits[(fits.outcome == outcome) & (fits.specification == ("gap" if term == "gdp_gap" else f"on_{term}"))]
    if term in (line := own.set_index("term").estimate.dropna()):
        rows = years.dropna(subset=[term, outcome])
        ends = pd.Series([rows[term].min(), rows[term].max()])
        traces = [
            f.points(NAMES[outcome], rows[term], rows[outcome], f.BLUE, text=f.values(rows.year)),
            f.line("Fit", ends, line["intercept"] + line[term] * ends, f.ORANGE, mode="lines"),
        ]
        reading = f"A point for each of {len(rows)} years. A flat line means no dependence."
        yield Chart(title, reading, f.figure(traces, *axes, height=200, showlegend=False), "third")
