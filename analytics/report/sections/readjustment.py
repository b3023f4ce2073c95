"""Each readjustment, from its conclusion back to its inputs."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from typing import Any

import pandas as pd

from analytics.frames import ratio
from analytics.report.blocks import Block, Cell, Chart, Section, Table, Tabs, Text, aside, between, table
from analytics.report.sections import figures as f
from analytics.report.source import Source
from analytics.wording import plural

Own = Callable[..., pd.DataFrame]
RIVALS = 3
NAIVE = {"last_year": "Last year's shares", "anchor_mean": "Mean of anchor years"}
TURN_ON = (
    "Add [readjustments.NAME] with a portfolio that has an economy, and anchor_from: "
    "the first year on today's standard."
)


def readjustments(source: Source) -> Section:
    sections = []
    for summary in source("readjustments").itertuples():
        own = partial(source, readjustment=summary.readjustment)
        grades = source("grades", portfolio=summary.portfolio).sort_values("grade_rank")
        steps = Section("Macro inputs", list(_inputs(own)), False)
        blocks: list[Block] = [Text(summary.sentence), *_results(own, summary, grades), steps]
        sections.append(Section(summary.readjustment, blocks, owner=f"Readjustment {summary.readjustment}"))
    return Section("Readjustment", sections or [aside(f"This study was not run. {TURN_ON}")])


def _results(own: Own, summary: Any, grades: pd.DataFrame) -> Iterator[Block]:
    models = own("readjustment_models")
    if not models.converged.any():
        return
    ranked = models[models.converged].sort_values(
        ["is_recommended", "is_plausible", "nested_rank", "deviance_rank"], ascending=[False, False, True, True]
    )
    best_fit = ranked.model[ranked.deviance_rank.idxmin()]
    shown = list(dict.fromkeys([*ranked.model[:RIVALS], best_fit]))
    roles = {
        model: "A rival" if passes else "A rival that fails a screen"
        for model, passes in zip(ranked.model, ranked.is_plausible, strict=True)
    }
    roles |= dict.fromkeys(ranked.model[ranked.is_recommended], "The recommended model")
    histories = {model: own("readjusted_distribution", model=model) for model in shown}
    for model, rows in histories.items():
        yield _history(rows, grades, f"{roles[model]}: {model}", summary.anchor_from)
    yield _mean_ranks(histories, grades, summary.anchor_from)
    yield _errors(own("forecast_errors"), shown[0])
    yield table(
        "The leading models",
        "Plausible models first, by their error in forecasting years that they never saw. "
        "The best fit can give an absurd history.",
        ranked.merge(own("forecast_errors", history="readjusted", protocol="nested")[["model", "rmse"]], "left"),
        10,
        model="Model|wrap",
        is_recommended="Recommended",
        failed_screens="Fails|wrap",
        deviance="Deviance|,.1f",
        pearson_chi2="Pearson|,.1f",
        deviance_rank="Rank of fit|,.0f",
        nested_mad="Nested MAD|.2%",
        rmse="Nested RMSE|.2%",
    )
    yield Tabs({f"{name.title()} protocol": _against_observed(own, shown, name) for name in ("nested", "published")})
    for model in shown:
        yield from _as_seen(own, model, summary.anchor_from)
    yield Tabs({model: _coefficients(own, model) for model in shown})


def _against_observed(own: Own, models: list[str], protocol: str) -> Table:
    errors = own("forecast_errors", protocol=protocol).set_index("model")
    sides = [
        errors[errors.history == history][["mad", "rmse"]].add_suffix(f"_{history}")
        for history in ("readjusted", "observed")
    ]
    rows = pd.concat(sides, axis=1).loc[[*models, *NAIVE]].rename(index=NAIVE).rename_axis("model").reset_index()
    columns = {"mad_readjusted": "MAD, readjusted|.2%", "rmse_readjusted": "RMSE|.2%"}
    columns |= {
        "mad_observed": "MAD, observed|.2%",
        "rmse_observed": "RMSE|.2%",
        "gain": "Observed over readjusted|.1f",
    }
    reading = (
        f"Errors in a grade's share over {plural(errors.years.max(), 'year')}. Series of pure noise also do better on "
        "readjusted history, since any model removes the break in level. So judge by the last two rows."
    ) + " This protocol fits the history on the years that it forecasts." * (protocol == "published")
    rows = rows.assign(gain=ratio(rows.mad_observed, rows.mad_readjusted))
    return table(
        f"Readjusted against observed history, {protocol} protocol", reading, rows, model="Model|wrap", **columns
    )


def _as_seen(own: Own, model: str, anchor_from: int) -> Iterator[Chart]:
    """A model of components has its chart among the inputs."""
    terms, inputs = own("readjustment_coefficients", model=model).term, own("readjustment_inputs")
    if len(rows := inputs[inputs.series.isin(terms)].dropna(subset="standardised")):
        styles = cycle(zip(f.COLOURS, f.DASHES, strict=True))
        traces = [f.line(name, years.year, years.standardised, *next(styles)) for name, years in rows.groupby("series")]
        axes = f.time_axis("Year", rows.year), f.axis("Standard deviations")
        figure = f.figure(traces, *axes, shapes=[_anchor(anchor_from)], showlegend=True)
        yield Chart(f"The series of {model}", "Shifted, differenced and standardised, as the model saw them.", figure)


def _coefficients(own: Own, model: str) -> Table:
    return table(
        f"Coefficients of {model}",
        "A positive slope means worse grades. Scaled errors allow for obligors sharing their years.",
        own("readjustment_coefficients", model=model).sort_values(["is_cut", "estimate"]),
        term="Term",
        estimate="Estimate|.3f",
        std_error="Error|.3f",
        scaled_std_error="Scaled error|.3f",
        scaled_p_value="Scaled p|p",
    )


def _anchor(year: int, x: str = "x") -> dict[str, Any]:
    edge = {"x0": year - 0.5, "x1": year - 0.5, "y0": 0, "y1": 1, "xref": x, "yref": "paper"}
    return edge | {"type": "line", "line": {"color": f.BLACK, "dash": "dash", "width": 1.5}}


def _history(rows: pd.DataFrame, grades: pd.DataFrame, title: str, anchor_from: int) -> Chart:
    wide = rows.pivot(index="year", columns="grade", values=["observed_share", "readjusted_share"])
    x = wide.index.to_series()
    traces = f.stacked_shares(x, wide.observed_share, grades)
    traces += f.stacked_shares(x, wide.readjusted_share, grades, xaxis="x2", showlegend=False)
    figure = f.figure(
        traces,
        f.time_axis("Observed", x) | {"domain": [0, 0.49]},
        f.axis("Share of rated obligors", ".0%", range=[0, 1]),
        xaxis2=f.time_axis("Readjusted", x) | {"domain": [0.51, 1]},
        barmode="stack",
        shapes=[_anchor(anchor_from), _anchor(anchor_from, "x2")],
        **f.side_legend(len(traces) // 2),
    )
    obligors = between(rows.groupby("year").observed_obligors.sum())
    return Chart(title, f"Years left of the dashed line are restated. {obligors} obligors a year.", figure, "full")


def _mean_ranks(histories: dict[str, pd.DataFrame], grades: pd.DataFrame, anchor_from: int) -> Chart:
    def trace(name: str, rows: pd.DataFrame, share: str, *style: str) -> f.Trace:
        ranks = rows.grade.map(grades.set_index("grade").grade_rank)
        means = (rows[share].astype(float) * ranks).groupby(rows.year).sum(min_count=1)
        return f.line(name, means.index, means, *style)

    first = next(iter(histories.values()))
    traces = [
        trace(name, rows, "readjusted_share", f.COLOURS[at], f.DASHES[at + 1])
        for at, (name, rows) in enumerate(histories.items())
    ]
    traces.append(trace("Observed", first, "observed_share", f.BLACK))
    figure = f.figure(
        traces,
        f.time_axis("Year", first.year),
        f.axis("Mean rank (higher is worse)"),
        shapes=[_anchor(anchor_from)],
        height=360,
    )
    reading = (
        f"Over {first.year.nunique()} years. "
        "Models that disagree left of the dashed line show how uncertain the restatement is."
    )
    return Chart("The models side by side", reading, figure)


def _errors(errors: pd.DataFrame, model: str) -> Block:
    names = {
        (model, "readjusted"): "Model, readjusted history",
        (model, "observed"): "Model, observed history",
        **{(name, "observed"): words for name, words in NAIVE.items()},
    }
    traces = []
    for protocol, colour in {"nested": f.BLUE, "published": f.GREY}.items():
        rows = errors[errors.protocol == protocol].set_index(["model", "history"]).reindex(list(names))
        if rows.mad.notna().any():
            name = f"{protocol.title()}, {rows.years.max():.0f} years"
            traces.append(f.bars(name, rows.mad, names.values(), colour, orientation="h", texttemplate="%{x:.2%}"))
    if not traces:
        return aside("There are too few anchor years to test a forecast.")
    axes = f.axis("Mean absolute error of a grade's share", ".1~%"), f.categories("", autorange="reversed")
    reading = (
        f"For {model}. Judge by the nested bars: "
        "the published protocol fits the history on the years that it forecasts."
    )
    return Chart("Forecast errors beside the naive ones", reading, f.figure(traces, *axes, showlegend=True, height=360))


def _inputs(own: Own) -> Iterator[Block]:
    yield table(
        "Series",
        "The order is the number of differences that make a series stationary, by the vote of three tests.",
        own("readjustment_series"),
        series="Series",
        is_used="Used",
        shift="Shift|.0f",
        voted_order="Voted order|.0f",
        used_order="Used order|.0f",
        note="Note|wrap",
    )
    if len(tests := own("readjustment_stationarity")):
        wide = tests.pivot(index=["series", "differences", "has_trend"], columns="test", values="p_value").reset_index()
        reading = "Stationary means a small p-value for the first two, and a large one for KPSS."
        columns = {"series": "Series", "differences": "Differences|d", "has_trend": "Trend"}
        yield table(
            "Stationarity tests",
            reading,
            wide,
            **columns,
            adf="Dickey-Fuller p|p",
            pp="Phillips-Perron p|p",
            kpss="KPSS p|p",
        )
    for series, rows in own("readjustment_correlograms").groupby("series"):
        names = ["Level", "Differenced", "Twice"]
        traces = [
            f.bars(names[d], part.lag, part.autocorrelation, f.COLOURS[d]) for d, part in rows.groupby("differences")
        ]
        bound = rows.bound.iloc[0]
        band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": -bound, "y1": bound, "layer": "below"}
        band |= {"fillcolor": "#eef1f4", "line": {"width": 0}}
        axes = f.axis("Lag in years", "d"), f.axis("Autocorrelation", range=[-1, 1])
        reading = f"Over {(1.96 / bound) ** 2:.0f} years. Bars that leave the band are significant."
        yield Chart(
            f"Correlogram of {series}",
            reading,
            f.figure(traces, *axes, shapes=[band], showlegend=True, height=220),
            "third",
        )
    components, scores = own("readjustment_components"), own("readjustment_scores")
    if components.empty:
        return
    years = f"{len(components)} components over {scores.year.nunique()} years."
    traces = [
        f.bars("Each", components.component, components.variance_share, f.BLUE),
        f.line("Cumulative", components.component, components.cumulative_share, f.ORANGE),
    ]
    figure = f.figure(traces, f.axis("Component", "d", dtick=1), f.axis("Share of variance", ".0%", range=[0, 1.03]))
    yield Text("", "break")
    yield Chart(
        "Scree plot", f"{years} The fewer components reach a high share, the more the series move together.", figure
    )
    leading = scores[scores.component <= 4].groupby("component")
    traces = [
        f.line(f"pc{number}", rows.year, rows.score, f.COLOURS[number - 1], f.DASHES[number - 1])
        for number, rows in leading
    ]
    figure = f.figure(traces, f.time_axis("Year", scores.year), f.axis("Score (standardised units)"))
    yield Chart("Scores", f"{years} Each component over time. The model pca regresses on the first few.", figure)
    yield _loadings(own("readjustment_loadings"), years)


def _loadings(loadings: pd.DataFrame, years: str) -> Table:
    rows = [
        [Cell(series, "label"), *(Cell(f"{row.loading:+.2f}", "shade3" * row.is_flagged) for row in own.itertuples())]
        for series, own in loadings.groupby("series")
    ]
    head = [Cell("Series", "label"), *(Cell(f"pc{number}") for number in loadings.component.unique())]
    return Table(
        "Loadings", f"{years} Each series' weight in each component. The large ones are shaded.", head, rows, "heat"
    )
