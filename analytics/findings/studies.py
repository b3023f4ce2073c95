"""Results of the studies that settings turn on, and of the intake."""

from collections.abc import Collection, Iterator
from functools import reduce

import numpy as np
import pandas as pd
from scipy.stats import hypergeom

from analytics.findings.lights import Result
from analytics.frames import RATER, ratio

ACCOUNTED = ["used", "rolled_up", "replaced", "after_as_of", "never_rated", "filtered_by_keep", "describes_a_company"]
"""The intake rules that are no fault of the row."""
FEWEST_REVIEWS, FEWEST_AFFIRMED = 30, 0.05
LOAN_FAULTS = {
    "no_origination_date": "Loans without a date of origination ({}) are in no vintage.",
    "originated_after_as_of": "Loans that are made only after the last snapshot ({}) are in no vintage.",
    "default_before_origination": "Loans that were in default before they were made ({}) are in no vintage.",
    "origination_date_changes": "Loans whose date of origination changes ({}) stay in the vintage of the first date.",
}
SUPPLY_DEFAULTS = (
    "If a label stands for default, list it among the scale's defaults. If a column or a file of its own records them, "
    "name that as in_default, default_date, defaults_later or default_files."
)


def cycle(verdicts: pd.DataFrame) -> Iterator[Result]:
    for row in verdicts.itertuples():
        where = row.portfolio, row.rater, row.rater
        yield Result("cycle", "cycle_dependence", "cycle_verdicts", *where, row.adjusted_p_value, row.sentence)


def readjustment(summaries: pd.DataFrame) -> Iterator[Result]:
    naive = summaries[["last_year_mad", "anchor_mean_mad"]].min(axis="columns")
    for row, value in zip(summaries.itertuples(), ratio(summaries.nested_mad, naive), strict=True):
        where = row.portfolio, row.rater, row.readjustment
        yield Result("readjustment", "readjustment_error", "readjustments", *where, value, row.sentence)


def benchmarking(metrics: pd.DataFrame, benchmarks: pd.DataFrame, smallest: int) -> Iterator[Result]:
    for row in metrics[metrics.segment_type == "all"].merge(benchmarks[["benchmark", "portfolio"]]).itertuples():
        where = row.portfolio, None, f"{row.benchmark} against {row.against}"
        over = f"Over {row.companies:,} companies"
        if row.level == "letter":
            test, value = "benchmark_mad", row.mad
            sentence = f"{over}, the model is {row.mad:.2f} letters away on average, and {row.exact_share:.0%} agree."
        else:
            test, value, side = "benchmark_bias", abs(row.bias), "better" if row.bias > 0 else "worse"
            lean = f"{value:.2f} notches {side}" if row.bias else "neither better nor worse"
            sentence = f"{over}, the model rates {lean} on average."
        if pd.isna(value):
            sentence = row.note
        elif row.companies < smallest:
            value, sentence = None, f"The comparison has {row.companies} of the {smallest} companies needed."
        yield Result("benchmarking", test, "benchmark_metrics", *where, value, sentence)


def data(intake: pd.DataFrame, missing: pd.DataFrame, portfolios: pd.DataFrame) -> Iterator[Result]:
    checked = intake[intake.rule != "filtered_by_keep"].groupby("portfolio").rows.sum()
    rejected = intake[~intake.rule.isin(ACCOUNTED)].groupby("portfolio").rows.sum()
    for portfolio, history in zip(portfolios.portfolio, portfolios.history, strict=True):
        where, bad = (portfolio, None, portfolio), rejected.get(portfolio, 0)
        sentence = f"{bad:,} of {checked[portfolio]:,} rows were set aside."
        yield Result("data", "rejected_rows", "rejected_rows", *where, bad / checked[portfolio], sentence)
        if history in ("snapshots", "counts"):
            gaps = missing.period_end[missing.portfolio == portfolio].drop_duplicates()
            sentence = "Every snapshot period has rows."
            if len(gaps):
                sentence = (
                    f"Snapshot periods that a rater lacks: {len(gaps):,}, the first ending {gaps.min():%Y-%m-%d}."
                )
            yield Result("data", "missing_snapshots", "missing_snapshots", *where, len(gaps), sentence)


def registers(rows: pd.DataFrame) -> Iterator[Result]:
    """Ids that a register spells otherwise than the ratings do would lose its defaults."""
    for portfolio, own in rows[rows.rule != "after_as_of"].groupby("portfolio"):
        unrated, total = own[own.rule == "never_rated"], own.registered.sum()
        sentence = f"{unrated.registered.sum():,} of {total:,} registered defaults are of obligors who are never rated."
        for first in unrated.itertuples():
            sentence += f' The first is "{first.entity_id}" in {first.source_file}, row {first.source_row}.'
            sentence += " Check that both files write the ids alike."
        where = portfolio, None, portfolio
        yield Result(
            "data", "unmatched_defaults", "registered_defaults", *where, unrated.registered.sum() / total, sentence
        )


def faulty_loans(counts: pd.DataFrame) -> Iterator[Result]:
    """`counts` is int_vintage_counts."""
    for (portfolio, rater), rows in counts[counts.segment_type.isna()].groupby(RATER):
        faults = rows.groupby("fault").agg({"all_loans": "sum", "faulty_loan": "min"})
        total, faulty = rows.all_loans.sum(), faults.all_loans.sum()
        sentence = f"The dates of all {total:,} loans are in order."
        if faulty:
            sentence = f"{faulty:,} of {total:,} loans have dates that cannot be right."
        for fault, loans, example in faults.itertuples():
            sentence += " " + LOAN_FAULTS[fault].format(f'{loans:,}, such as "{example}"')
        yield Result("data", "faulty_loans", "loans", portfolio, rater, rater, faulty / total, sentence)


def doubts(rows: pd.DataFrame) -> Iterator[Result]:
    for row in rows.itertuples():
        yield Result("data", row.test, "rating_events", row.portfolio, row.rater, row.rater, row.value, row.sentence)


def missing_defaults(evidence: pd.DataFrame, cohorts: pd.DataFrame) -> Iterator[Result]:
    for row in evidence.merge(cohorts.loc[cohorts.has_defaults, RATER].drop_duplicates()).itertuples():
        value: int | None = 0
        sentence = "The data record defaults."
        if row.is_silent:
            signs = [f"its PDs expect {row.expected_defaults:,.0f}"] * (row.expected_defaults >= 1)
            signs += [f"it has {row.weak_obligor_years:,.0f} obligor-years at CCC or worse"] * (
                row.weak_obligor_years >= 1
            )
            value, sentence = 1, f"The rater has no default at all, though {' and '.join(signs)}. {SUPPLY_DEFAULTS}"
        elif not row.has_defaults:
            few = "There is no default, and too little is known of the risk to tell whether some are missing."
            value, sentence = None, few if pd.isna(row.note) else row.note
        yield Result(
            "data", "silent_on_defaults", "default_evidence", row.portfolio, row.rater, row.rater, value, sentence
        )


def unscored_defaults(accuracy: pd.DataFrame, calibration: pd.DataFrame) -> Iterator[Result]:
    """Whether those who lack a PD or a score default more often, so that leaving them out flatters the model.

    The tables are rating_accuracy and overall_calibration. Only cohorts that have both kinds of obligor are compared,
    each with itself and whole years apart, by an exact test.
    """
    figures = [*RATER, "cohort_date", "obligors", "defaults", "scored", "scored_defaults"]
    accuracy = accuracy[accuracy.horizon_months == accuracy.groupby(RATER).horizon_months.transform("min")]
    ranked = accuracy.rename(columns={"ranked_obligors": "scored", "ranked_defaults": "scored_defaults"})
    tested = calibration.rename(columns={"tested_obligors": "scored", "tested_defaults": "scored_defaults"})
    rows = pd.concat([ranked[figures], tested[figures]]).dropna()
    rows = rows[(rows.scored > 0) & (rows.scored < rows.obligors)].drop_duplicates(figures[:3])
    for (portfolio, rater), own in rows.groupby(RATER):
        own = own[own.cohort_date.dt.month == own.cohort_date.max().month]
        lacking, bad = own.obligors - own.scored, (own.defaults - own.scored_defaults).sum()
        expected = (own.defaults * lacking / own.obligors).sum()
        draws = zip(own.obligors.astype(int), own.defaults.astype(int), lacking.astype(int), strict=True)
        chances = (hypergeom.pmf(np.arange(min(cohort[1:]) + 1), *cohort) for cohort in draws)
        p_value = min(reduce(np.convolve, chances)[int(bad) :].sum(), 1)
        sentence = (
            f"Of {lacking.sum():,.0f} obligors without a PD or a score, {bad:,.0f} defaulted, against {expected:,.1f} "
            "at the rate of their whole cohorts. They are left out of the tests."
        )
        if p_value < 0.05:
            sentence += " Check whether the value was blanked when they defaulted."
        yield Result("data", "unscored_defaults", "rating_accuracy", portfolio, rater, rater, float(p_value), sentence)


def silence(missing_years: pd.DataFrame, raters: pd.DataFrame, portfolios: pd.DataFrame) -> Iterator[Result]:
    years = {key: rows.year for key, rows in missing_years.groupby(RATER)}
    for row in raters[raters.portfolio.isin(portfolios.portfolio[portfolios.history == "events"])].itertuples():
        own = years.get((row.portfolio, row.rater), [])
        sentence = f"No year seems to be missing, and the last row is of {row.last_date:%Y-%m-%d}."
        if len(own):
            sentence = (
                f"Years without a row: {len(own)}, the first {min(own)}. They show no move and no default, which "
                "lowers every average over them."
            )
        yield Result("data", "missing_years", "missing_years", row.portfolio, row.rater, row.rater, len(own), sentence)


def mass_exits(default_rates: pd.DataFrame, smallest: int) -> Iterator[Result]:
    """Ids that two files spell differently look like the exit of the whole book."""
    shortest = default_rates.horizon_months == default_rates.groupby(RATER).horizon_months.transform("min")
    seen = default_rates[shortest].dropna(subset="exits").astype({"exits": int})
    cohorts = seen.groupby([*RATER, "cohort_date"], as_index=False)[["obligors", "exits"]].sum()
    cohorts = cohorts[cohorts.obligors >= smallest].assign(share=lambda rows: rows.exits / rows.obligors)
    for row in cohorts.sort_values("share", kind="stable").drop_duplicates(RATER, keep="last").itertuples():
        sentence = f"At most {row.share:.0%} of a cohort left: {row.exits:,} of {row.obligors:,}, "
        sentence += f"from that of {row.cohort_date:%Y-%m-%d}."
        if row.share > 0.5:
            sentence += " Check that every file is whole, and writes the ids alike."
        yield Result("data", "mass_exit", "default_rates", row.portfolio, row.rater, row.rater, row.share, sentence)


def stale_ratings(calibration: pd.DataFrame, reviews: pd.DataFrame, left_out: Collection[str]) -> Iterator[Result]:
    """`calibration` is overall_calibration, `reviews` has the raters of events, and `left_out` names portfolios."""
    rows = calibration[calibration.obligors + calibration.stale_obligors > 0].merge(reviews, on=RATER)
    for (portfolio, rater), own in rows.groupby(RATER):
        sizes, latest = own.obligors + own.stale_obligors * (portfolio in left_out), own.iloc[-1]
        overall = own.stale_obligors.sum() / sizes.sum()
        value: float | None = max(latest.stale_obligors / sizes.iloc[-1], overall)
        sentence = (
            f"On {latest.cohort_date:%Y-%m-%d}, {latest.stale_obligors:,} of {sizes.iloc[-1]:,} ratings were stale, at "
            f"over twelve months old. Over all cohorts, {overall:.0%} were."
        )
        if portfolio in left_out:
            value, sentence = None, f"{sentence} They stay out of the supervisory tests."
        elif latest.reviews >= FEWEST_REVIEWS and latest.affirmations < FEWEST_AFFIRMED * latest.reviews:
            value, sentence = (
                None,
                "The rows record changes and hardly any affirmation, so a rating's age says nothing.",
            )
        elif value:
            sentence += " Set ecb_sample = true to keep them out of the supervisory tests."
        yield Result("data", "stale_ratings", "stale_counts", portfolio, rater, rater, value, sentence)
