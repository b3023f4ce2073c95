"""Each benchmark against each of its consensuses."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from analytics.frames import as_array
from analytics.report.blocks import Block, Chart, Section, Table, Tabs, Text, aside, between, table
from analytics.report.sections import figures as f
from analytics.report.sections.matrices import heat_map
from analytics.report.source import Source
from analytics.wording import listed, sentences

Own = Callable[..., pd.DataFrame]
MOST_SEGMENTS = 25
TURN_ON = "Add [benchmarks.NAME] with a portfolio, the model's rater, and the raters to set it against."
STEPS = {
    "not_rated_by_model": "not rated by the model",
    "excluded": "excluded",
    "default": "in default",
    "no_match": "without a match",
    "compared": "compared",
}


def benchmarks(source: Source) -> Section:
    sections = []
    for benchmark in source("benchmarks").itertuples():
        own = partial(source, benchmark=benchmark.benchmark)
        model = "The challenger on financial ratios" if benchmark.is_challenger else benchmark.model
        rule = "in force on its date" if benchmark.match_rule == "in_force" else "that follows it first"
        raters = source.settings["benchmarks"][benchmark.benchmark]["against"]
        whom = {name: f"{name}: {listed(raters[name])}" for name in own("benchmark_funnel").against.unique()}
        lead = sentences(
            f"{model}, each rating matched to the one {rule}, within {benchmark.max_gap_days:,} days.",
            *(f"It is set against {words}." for words in whom.values()),
        )
        blocks: list[Block] = [Text(lead), *_overall(own), *_side_by_side(own)]
        for name, words in whom.items():
            parts = list(_against(partial(own, against=name)))
            blocks.append(Section(f"Against {name}", parts, False, owner=f"against {words}"))
        sections.append(Section(benchmark.benchmark, blocks, owner=f"Benchmark {benchmark.benchmark}"))
    return Section("Benchmarking", sections or [aside(f"This study was not run. {TURN_ON}")])


def _overall(own: Own) -> Iterator[Block]:
    yield table(
        "Agreement",
        "MAD is the mean absolute gap. A positive bias means that the model rates better than the benchmark.",
        own("benchmark_metrics", segment_type="all"),
        against="Against",
        level="Level",
        companies="Companies|,",
        mad="MAD|.2f",
        bias="Bias|+.2f",
        mse="MSE|.2f",
        exact_share="Exact|.0%",
        within_one_share="Within one|.0%",
        rank_correlation="Spearman|.2f",
        weighted_kappa="Kappa|.2f",
        note="Note|wrap",
    )
    if len(rows := own("challenger_performance")):
        columns = {"mad": "Challenger's MAD|.2f", "median_grade_mad": "Median grade's|.2f", "improvement": "Gain|.0%"}
        reading = "On companies that its fit never saw, beside always giving the median grade."
        yield table(
            "The challenger", reading, rows, against="Against", level="Level", companies="Companies|,", **columns
        )
    if len(rows := own("benchmark_overrides")):
        counts = {name: f"{name.title()}|," for name in ("pairs", "overridden", "closer", "farther")}
        columns = {
            "against": "Against",
            "level": "Level",
            **counts,
            "mad_before": "MAD before|.2f",
            "mad_after": "After|.2f",
        }
        yield table("Overrides", "Whether they moved the model towards the benchmark.", rows, **columns)


def _side_by_side(own: Own) -> Iterator[Block]:
    if (every := own("benchmark_side_by_side")).empty:
        if own("benchmark_metrics").pairs.any():
            yield aside("No rating of the model is matched by every consensus, so they cannot be set side by side.")
        return
    cuts = sorted(every.groupby("segment_type"), key=lambda cut: cut[0] != "all")
    yield Tabs({"Overall" if cut == "all" else cut.replace("_", " "): _cut(cut, rows) for cut, rows in cuts})


def _cut(cut: str, rows: pd.DataFrame) -> Table:
    """Each level after the other, with the consensuses across."""
    names = {name: f"_{at}" for at, name in enumerate(rows.against.unique())}
    wide = rows.assign(against=rows.against.map(names)).pivot(
        index=["level", "segment_order", "segment", "companies"], columns="against", values=["mad", "bias"]
    )
    wide = wide.set_axis(["".join(own) for own in wide.columns], axis=1).reset_index()
    columns = {f"mad{key}": f"MAD, {name.replace('|', '/')}|.2f" for name, key in names.items()}
    columns |= {f"bias{key}": f"Bias, {name.replace('|', '/')}|+.2f" for name, key in names.items()}
    reading = "On the ratings that every consensus matches, so the figures can differ from those on all of one's own."
    title = "The consensuses side by side" + f", by {cut.replace('_', ' ')}" * (cut != "all")
    return table(
        title,
        reading * (len(names) > 1),
        wide,
        level="Level",
        segment="Segment|wrap",
        companies="Companies|,",
        **columns,
    )


def _against(own: Own) -> Iterator[Block]:
    funnel = own("benchmark_funnel").sort_values("step_number")
    steps = ", ".join(f"{row.companies:,} {STEPS[row.step]}" for row in funnel.itertuples() if row.companies)
    yield Text(f"Of {funnel.companies.sum():,} companies: {steps}.")
    if not own("benchmark_confusion").pairs.any():
        return
    for cut, rows in own("benchmark_metrics", level="notch").groupby("segment_type"):
        if cut != "all":
            yield _segments(cut, rows)
    if len(scores := own("benchmark_scores", level="letter").sort_values("benchmark_rank")):
        yield _scores(scores)
    tabs = {}
    for level in ("letter", "notch"):
        cells = own("benchmark_confusion", level=level)
        grades = list(cells.sort_values("benchmark_rank").benchmark_grade.unique())
        counts = as_array(cells, "pairs", benchmark_grade=grades, model_grade=grades)
        reading = (
            f"{cells.pairs.sum():,} pairs, each cell as a percentage of its row above the count. "
            "Left of the outlined diagonal, the model rates better."
        )
        tabs[level.title()] = heat_map(
            f"Confusion matrix by {level}", reading, counts, grades, grades, "Benchmark \\ model"
        )
    yield Tabs(tabs)
    yield table(
        "Largest disagreements",
        "A positive gap means that the model rates better.",
        own("benchmark_disagreements"),
        10,
        entity_id="Company|wrap",
        model_date="Model's date",
        model_grade="Model",
        benchmark_date="Benchmark's date",
        benchmark_grade="Benchmark",
        notch_gap="Gap in notches|+.0f",
    )


def _segments(cut: str, rows: pd.DataFrame) -> Chart:
    shown = rows.nlargest(MOST_SEGMENTS, "companies").sort_values("segment_order")
    labels = [f"{_short(row.segment)} ({row.companies:,})" for row in shown.itertuples()]
    traces = []
    for name, column, colour, symbol, offset in [
        ("MAD", "mad", f.BLUE, "circle", -0.17),
        ("Bias", "bias", f.RED, "diamond", 0.17),
    ]:
        errors = f.interval(shown[column], shown[f"{column}_ci_low"], shown[f"{column}_ci_high"], colour)
        y = [at + offset for at in range(len(shown))]
        traces.append(f.points(name, shown[column], y, colour, symbol, error_x=errors, hoverinfo="x+name"))
    ticks: f.Trace = {
        "tickvals": list(range(len(shown))),
        "ticktext": f.values(labels),
        "range": [len(shown) - 0.5, -0.5],
    }
    axes = f.axis("Notches", zerolinecolor=f.BLACK, rangemode="tozero"), f.axis("", zeroline=False, **ticks)
    reading = "With bootstrap intervals, and companies in brackets. Bias above zero: the model rates better."
    if cut.endswith("_rating"):
        reading += " Cuts by a rating show regression to the mean even for an unbiased model."
    if len(rows) > len(shown):
        reading += f" These are the largest {len(shown)} of {len(rows)} segments."
    return Chart(
        f"MAD and bias by {cut.replace('_', ' ')}",
        reading,
        f.figure(traces, *axes, height=max(230, 90 + 22 * len(shown))),
    )


def _short(label: str) -> str:
    return label if len(label) <= 30 else f"{label[:29]}\u2026"


def _scores(rows: pd.DataFrame) -> Chart:
    parts = {
        "lowerfence": "lowest",
        "q1": "lower_quartile",
        "median": "median",
        "q3": "upper_quartile",
        "upperfence": "highest",
    }
    trace = {"type": "box", "name": "Score", "x": f.values(rows.benchmark_grade), "marker": {"color": f.BLUE}}
    trace |= {part: f.values(rows[column]) for part, column in parts.items()}
    reading = (
        f"Quartiles and extremes of {between(rows.pairs)} pairs a grade. "
        "Boxes that overlap little mean close agreement."
    )
    return Chart(
        "Scores by benchmark grade",
        reading,
        f.figure([trace], f.categories("Benchmark's grade"), f.axis("Model's score")),
    )
