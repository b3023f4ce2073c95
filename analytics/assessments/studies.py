"""The statistics of the studies that settings turn on."""

from collections.abc import Iterator

import pandas as pd

from analytics.checks.records import Checks, Figures
from analytics.diagnosis.raters import Portfolio, Rater
from analytics.frames import ratio

OF_RATERS, OF_PORTFOLIOS = Checks(), Checks()


@OF_RATERS.declare("cycle", fault="The ratings follow the business cycle", evidence="{sentence}")
def cycle_dependence(_: Rater, cycle_verdicts: pd.DataFrame) -> Iterator[Figures]:
    for row in cycle_verdicts.itertuples():
        yield {"value": row.adjusted_p_value, "chances": [row.adjusted_p_value], "sentence": row.sentence}


@OF_RATERS.declare("readjustment", fault="The restated history forecasts poorly", evidence="{sentence}")
def readjustment_error(_: Rater, readjustments: pd.DataFrame) -> Iterator[Figures]:
    naive = readjustments[["last_year_mad", "anchor_mean_mad"]].min(axis="columns")
    for row, value in zip(readjustments.itertuples(), ratio(readjustments.nested_mad, naive), strict=True):
        yield {"value": value, "subject": row.readjustment, "sentence": row.sentence}


@OF_PORTFOLIOS.declare(
    "benchmarking",
    fault="The ratings are far from the benchmark's",
    evidence="Over {companies:whole} companies, the mean gap is {mad:.2f} letters, and {exact_share:.0%} agree.",
)
def benchmark_mad(portfolio: Portfolio, benchmark_metrics: pd.DataFrame, benchmarks: pd.DataFrame) -> Iterator[Figures]:
    return _gaps(portfolio, benchmark_metrics[benchmark_metrics.benchmark.isin(benchmarks.benchmark)], "letter", "mad")


@OF_PORTFOLIOS.declare(
    "benchmarking",
    fault="The ratings lean to one side of the benchmark's",
    evidence="""{value:if}Over {companies:whole} companies, the model rates {value:.2f} notches {side} on average.
    {value:unless}Over {companies:whole} companies, the model rates neither better nor worse on average.""",
)
def benchmark_bias(
    portfolio: Portfolio, benchmark_metrics: pd.DataFrame, benchmarks: pd.DataFrame
) -> Iterator[Figures]:
    return _gaps(portfolio, benchmark_metrics[benchmark_metrics.benchmark.isin(benchmarks.benchmark)], "notch", "bias")


def _gaps(portfolio: Portfolio, metrics: pd.DataFrame, level: str, figure: str) -> Iterator[Figures]:
    """A breach is real if its whole interval lies beyond the threshold."""
    smallest, limit = portfolio.policy.smallest_cohort, portfolio.policy.limits[f"benchmark_{figure}"]
    for row in metrics[(metrics.segment_type == "all") & (metrics.level == level)].to_dict("records"):
        row |= {"subject": f"{row['benchmark']} against {row['against']}"}
        if pd.isna(row[figure]) or row["companies"] < smallest:
            few = f"The comparison has {row['companies']} of the {smallest} companies needed."
            yield row | {"why": row["note"] if pd.isna(row[figure]) else few}
        else:
            is_real = max(row[f"{figure}_ci_low"], -row[f"{figure}_ci_high"]) > limit.amber
            yield row | {
                "value": abs(row[figure]),
                "side": "better" if row["bias"] > 0 else "worse",
                "chances": [1 - is_real],
            }
