"""A rater's PD curves against its observed rates, and its credit cycle."""

from collections.abc import Iterator

import pandas as pd

from analytics.report.blocks import Block, Chart, Table, Text, table
from analytics.report.sections import figures as f
from analytics.report.sections.assessments import Own
from analytics.wording import plural

Z = "Z is an index of the credit cycle: 0 is a middling year, +1 a good one and -2 a severe recession."
METHODS = {
    "long_run": "Long-run rate",
    "isotonic": "Isotonic",
    "moment_matching": "Moment matching",
    "most_prudent": "Most prudent",
    "most_prudent_correlated": "Most prudent, correlated",
}


def of_rater(own: Own, confidence: float) -> Iterator[Block]:
    curves = own("pd_curves").sort_values("grade_rank", kind="stable")
    for choice in own("pd_curve_choices").dropna(subset="method").itertuples():
        yield Text(f'The chosen method is "{METHODS[choice.method]}". {choice.note}')
        yield _chart(curves, choice.method)
        yield _chosen(curves[curves.is_chosen], choice.ecb_period_years)
    yield from _cycle(own, f"{100 * confidence:g}% interval")


def _chart(curves: pd.DataFrame, chosen: str) -> Chart:
    curves = curves[curves.pd.notna().groupby(curves.grade).transform("any")]
    observed = curves[curves.method == "long_run"]
    rates = observed.pd.where(observed.pd > 0)
    errors = f.interval(
        rates, (rates - observed.standard_error).clip(lower=rates / 10), rates + observed.standard_error, f.GREY
    )
    traces = [f.points("Observed", observed.grade, rates, f.BLACK, error_y=errors)]
    for at, method in enumerate(list(METHODS)[1:]):
        own, name = curves[curves.method == method], METHODS[method] + " (chosen)" * (method == chosen)
        is_shown = method == chosen or not method.startswith("most_prudent")
        more = {"mode": "lines", "visible": is_shown or "legendonly"}
        traces.append(f.line(name, own.grade, own.pd.where(own.pd > 0), f.COLOURS[at], f.DASHES[at], **more))
    if observed.pd_in_use.notna().any():
        traces.append(f.points("In use", observed.grade, observed.pd_in_use, f.RED, "x-thin-open"))
    reading = (
        "The long-run default rates have a bar of one standard error. The axis is logarithmic, so a rate of 0 has "
        "no point. Click a faded curve to add it."
    )
    axes = f.categories("Grade"), f.axis("One-year PD", ".3~%", type="log", dtick=1)
    return Chart("PD curves", reading, f.figure(traces, *axes, height=340), "full")


def _chosen(rows: pd.DataFrame, ecb_years: int) -> Table:
    columns = {"grade": "Grade", "defaults": "Defaults|,", "pd": "PD|.3%", "margin": "Margin|.3%"}
    columns |= {"pd_with_margin": "With the margin|.3%", "pd_in_use": "PD in use|.3%"}
    columns |= {"long_run_default_rate": "Long-run rate|.3%", "last_five_years_rate": "Last five years|.3%"}
    columns["ecb_period_rate"] = "2008 to 2018|.3%"
    reading = "The margin is for estimation error. For a grade without defaults it is a prudent bound."
    if 0 < ecb_years < 11:
        reading += f" Of the ECB's reference period, 2008 to 2018, this history has only {plural(ecb_years, 'year')}."
    shown = {name: spec for name, spec in columns.items() if rows[name].notna().any()}
    return table("The chosen curve", reading, rows.dropna(subset="pd"), **shown)


def _cycle(own: Own, interval: str) -> Iterator[Block]:
    correlations, years = own("asset_correlations"), own("credit_cycle").dropna(subset="z")
    for row in correlations.dropna(subset="correlation").itertuples():
        yield Text(
            f"The {row.source} of {plural(row.years, 'year')} show an asset correlation of {row.correlation:.3f} "
            f"({interval} {row.ci_low:.3f} to {row.ci_high:.3f})."
        )
    if years.empty:
        return
    traces = [
        f.line(
            f"From {source}",
            rows.year,
            rows.z,
            colour,
            dash,
            error_y=f.interval(rows.z, rows.z - rows.z_sd, rows.z + rows.z_sd, colour),
        )
        for (source, rows), colour, dash in zip(years.groupby("source"), (f.ORANGE, f.BLUE), f.DASHES, strict=False)
    ]
    reading = f"{Z} The bars show one standard deviation of its estimate."
    axes = f.time_axis("Year", years.year), f.axis("Credit cycle index Z")
    yield Chart("The credit cycle", reading, f.figure(traces, *axes, showlegend=True))
    fitted = years[years.source == years.source.iloc[-1]]
    traces = [
        f.points("Observed", fitted.year, fitted.default_rate, f.BLACK),
        f.line(
            f"By Z from {fitted.source.iloc[0]}",
            fitted.year,
            fitted.fitted_default_rate,
            traces[-1]["line"]["color"],
            mode="lines",
        ),
    ]
    crisis = fitted.loc[fitted.default_rate.idxmax()]
    reading = (
        f"The line is the default rate that each year's credit cycle index Z implies. It can understate a crisis: in "
        f"{crisis.year}, the year with the highest rate, {crisis.worst_grade} is "
        f"fitted at {crisis.worst_grade_fitted_rate:.1%} against an observed {crisis.worst_grade_default_rate:.1%}."
    )
    y = f.axis("Default rate", ".1~%", rangemode="tozero")
    yield Chart("How well Z fits", reading, f.figure(traces, axes[0], y))
