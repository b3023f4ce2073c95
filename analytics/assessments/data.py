"""Is the data sound? The checks of a rater's counts and of a portfolio's files."""

from collections.abc import Iterator
from functools import partial, reduce

import numpy as np
import pandas as pd

from analytics.assessments.doubts import CORRECT, SUPPLY_DEFAULTS
from analytics.checks.records import Checks, Figures
from analytics.checks.verdicts import Question
from analytics.diagnosis.bins import MISSING
from analytics.diagnosis.raters import Model, Portfolio, Rater
from analytics.yearly import missing

OF_RATERS, OF_PORTFOLIOS = Checks(), Checks()
of_rater, of_portfolio = (partial(checks.declare, "data", advice=CORRECT) for checks in (OF_RATERS, OF_PORTFOLIOS))
ACCOUNTED = ["used", "rolled_up", "replaced", "after_as_of", "never_rated", "filtered_by_keep", "describes_a_company"]
"""The intake rules that are no fault of the row."""
FEWEST_REVIEWS, FEWEST_AFFIRMED = 30, 0.05
FEWEST_OBLIGOR_YEARS = 1000
"""From so many, a history without any default or any exit is hard to believe."""


def _estimate(model: Model) -> Figures:
    history, is_tape = model.rater.history, model.rater.setup.history == "loans"
    figures = {"count": len(history.outcomes.years) or None, "defaults": history.outcomes.defaults.sum()}
    return figures | {"standing": "passes", "exits": history.exits, "months": history.months if is_tape else None}


QUESTION = Question(
    "data",
    "Is the data complete?",
    "data",
    _estimate,
    """{minor:unless}All {checks} data checks pass.
    {minor:if}The {checks} data checks find only minor faults, in {minor} of them.
    Over {count:years}, the data shows {defaults:defaults}.
    Those are within {months:months} of origination.
    {count:if}It shows {exits:exits}.""",
)


@of_rater(
    alarms=missing.ALARMS,
    fault="Defaults seem to be missing",
    passed="Good years can explain the few defaults",
    evidence="""{year:.0f} has no default, where the other years' rates would give {expected:about}.
    There are {defaults:defaults} where the PDs expect {expected:about}.""",
    loses_defaults=True,
)
def missing_defaults(rater: Rater) -> Iterator[Figures]:
    return filter(None, [rater.shortfall])


@of_portfolio(
    fault="Bad rows were set aside",
    evidence="{bad:whole} of {rows:whole} rows were set aside.",
    source_table="rejected_rows",
    is_a_matter_of_degree=True,
)
def rejected_rows(_: Portfolio, intake_summary: pd.DataFrame) -> Iterator[Figures]:
    by_rule = intake_summary.groupby("rule").rows.sum()
    rows, bad = by_rule.drop("filtered_by_keep", errors="ignore").sum(), by_rule.drop(ACCOUNTED, errors="ignore").sum()
    yield {"value": bad / rows, "bad": bad, "rows": rows}


@of_portfolio(
    fault="Snapshots are missing",
    evidence="""{value:unless}Every snapshot period has rows.
    Snapshot periods that a rater lacks: {value:whole}, the first ending {first:day}.""",
)
def missing_snapshots(portfolio: Portfolio, missing_snapshots: pd.DataFrame) -> Iterator[Figures]:
    if portfolio.setup.history in ("snapshots", "counts"):
        gaps = missing_snapshots.period_end
        yield {"value": gaps.nunique(), "first": gaps.min(), "raters": set(missing_snapshots.rater)}


@of_portfolio(
    fault="Some defaults match no rated obligor",
    evidence="""{unrated:whole} of {total:whole} registered defaults are of obligors who are never rated.
    {unrated:if}The first is "{entity_id}" in {source_file}, row {source_row:.0f}.
    {unrated:if}Check that both files write the ids alike.""",
    source_table="registered_defaults",
    is_a_matter_of_degree=True,
    loses_defaults=True,
)
def unmatched_defaults(_: Portfolio, register_summary: pd.DataFrame) -> Iterator[Figures]:
    if total := register_summary.registered[register_summary.rule != "after_as_of"].sum():
        unrated = register_summary[register_summary.rule == "never_rated"]
        example: Figures = next(iter(unrated.to_dict("records")), {})
        yield example | {"value": unrated.registered.sum() / total, "unrated": unrated.registered.sum(), "total": total}


@of_rater(
    fault="Some loans have impossible dates",
    evidence="""{faulty:unless}The dates of all {loans:whole} loans are in order.
    {faulty:if}{faulty:whole} of {loans:whole} loans have dates that cannot be right.
    Loans without a date of origination ({no_origination_date}) are in no vintage.
    Loans that are made only after the last snapshot ({originated_after_as_of}) are in no vintage.
    Loans that were in default before they were made ({default_before_origination}) are in no vintage.
    Loans whose date of origination changes ({origination_date_changes}) stay in the vintage of the first date.""",
    source_table="loans",
    is_a_matter_of_degree=True,
)
def faulty_loans(_: Rater, int_vintage_counts: pd.DataFrame) -> Iterator[Figures]:
    if len(rows := int_vintage_counts[int_vintage_counts.segment_type.isna()]):
        faults = rows.groupby("fault").agg({"all_loans": "sum", "faulty_loan": "min"})
        kinds = [
            "no_origination_date",
            "originated_after_as_of",
            "default_before_origination",
            "origination_date_changes",
        ]
        found = dict.fromkeys(kinds) | {
            fault: f'{loans:,}, such as "{first}"' for fault, loans, first in faults.itertuples()
        }
        faulty, loans = faults.all_loans.sum(), rows.all_loans.sum()
        yield found | {"value": faulty / loans, "faulty": faulty, "loans": loans}


@of_rater(
    fault="The data records no defaults",
    evidence="""{value:unless}The data record defaults.
    {value:if}The rater has no default at all, though {signs:list}.
    {value:if}"""
    + SUPPLY_DEFAULTS,
    loses_defaults=True,
)
def silent_on_defaults(_: Rater, default_evidence: pd.DataFrame, cohorts: pd.DataFrame) -> Iterator[Figures]:
    for row in default_evidence.itertuples() if cohorts.has_defaults.any() else []:
        signs = [f"its PDs expect {row.expected_defaults:,.0f}"] * (row.expected_defaults >= 1)
        signs += [f"it has {row.weak_obligor_years:,.0f} obligor-years at CCC or worse"] * (row.weak_obligor_years >= 1)
        few = "There is no default, and too little is known of the risk to tell whether some are missing."
        unknown = {"value": None, "why": few if pd.isna(row.note) else row.note}
        yield {"value": int(row.is_silent), "signs": signs} if row.is_silent or row.has_defaults else unknown


def _obligor_years(rater: Rater) -> float:
    """0 where they are too few to expect a default or an exit, or where the history cannot show one."""
    years = (counts := rater.history.outcomes).obligors.sum() * rater.history.months / 12
    return float(years) if years / counts.units() >= FEWEST_OBLIGOR_YEARS and rater.setup.history != "spreads" else 0


@of_rater(
    fault="Nobody ever defaults",
    evidence="Nobody defaults in {years:whole} obligor-years, so defaults seem to be missing. " + SUPPLY_DEFAULTS,
)
def no_defaults(rater: Rater, default_evidence: pd.DataFrame) -> Iterator[Figures]:
    is_explained = rater.history.outcomes.defaults.any() or len(rater.history.tested.years)
    if (years := _obligor_years(rater)) and not (is_explained or default_evidence.is_silent.any()):
        yield {"value": 1, "years": years}


@of_rater(
    fault="No rating is ever withdrawn",
    evidence="No rating is withdrawn in {years:whole} obligor-years, so exits seem to be missing.",
    source_table="default_rates",
)
def no_exits(rater: Rater) -> Iterator[Figures]:
    if (years := _obligor_years(rater)) and rater.setup.history == "events" and rater.history.exits == 0:
        yield {"value": 1, "years": years}


@of_rater(
    fault="A year of transitions is missing", evidence="No transitions end in {year:.0f}.", source_table="cohorts"
)
def missing_cohorts(rater: Rater) -> Iterator[Figures]:
    years = rater.history.outcomes.years
    if rater.setup.history == "transitions" and rater.history.months <= 12 and (gaps := np.diff(years) > 1).any():
        yield {"value": 1, "year": years[gaps.argmax()] + 1}


@of_rater(
    fault="The latest ratings lack their PDs",
    evidence="""{latest:.0%} of the latest book has no PD, against {usual:.0%} in the fullest of the earlier years.
    {fails:if}Fill in the column of PDs, or give the scale a master_scale.""",
    source_table="latest_book",
)
def missing_pds(rater: Rater) -> Iterator[Figures]:
    (tested, outcomes), latest = (rater.history.tested, rater.history.outcomes), rater.share_without_pd()
    if len(tested.years) and latest:
        usual = 1 - (tested.obligors.sum(1) / outcomes.obligors[np.isin(outcomes.years, tested.years)].sum(1)).max()
        yield {"value": max(latest - usual, 0), "latest": latest, "usual": usual}


@of_rater(
    fault="The latest ratings do not say which model gave them",
    evidence="""The version of the model is empty for {value:.0%} of the latest book.
    Such ratings count with the largest version of their date, or of the last date that had one.""",
    source_table="model_version_moves",
)
def missing_versions(_: Rater, int_book_losses: pd.DataFrame) -> Iterator[Figures]:
    if blank := int_book_losses.obligors[int_book_losses.model_version == MISSING].sum():
        yield {"value": blank / int_book_losses.obligors.sum()}


@of_rater(
    fault="Defaulters often lack a PD or a score",
    evidence="""Of {lacking:whole} obligors without a PD or a score, {bad:whole} defaulted.
    At the rate of their whole cohorts, {expected:,.1f} would have. They are left out of the tests.
    {is_suspect:if}Check whether the value was blanked when they defaulted.""",
    loses_defaults=True,
)
def unscored_defaults(_: Rater, rating_accuracy: pd.DataFrame, overall_calibration: pd.DataFrame) -> Iterator[Figures]:
    """Only cohorts that have both kinds of obligor are compared, each with itself and whole years apart, exactly."""
    figures = ["cohort_date", "obligors", "defaults", "scored", "scored_defaults"]
    sizes = rating_accuracy.drop_duplicates("cohort_date").set_index("cohort_date")
    ranked = rating_accuracy[rating_accuracy.horizon_months == rating_accuracy.horizon_months.min()]
    ranked = ranked.rename(columns={"ranked_obligors": "scored", "ranked_defaults": "scored_defaults"})
    tested = overall_calibration.rename(columns={"tested_obligors": "scored", "tested_defaults": "scored_defaults"})
    rows = pd.concat([ranked[figures], tested[figures]]).dropna()
    if len(rows := rows[(rows.scored > 0) & (rows.scored < rows.obligors)].drop_duplicates("cohort_date")):
        from scipy.stats import hypergeom

        rows = rows[rows.cohort_date.dt.month == rows.cohort_date.max().month]
        lacking, each = rows.obligors - rows.scored, rows.defaults - rows.scored_defaults
        # A weighted sample is tested on its effective numbers, to the nearest whole one.
        unit, bad = rows.cohort_date.map(sizes.obligors / sizes.effective_obligors).fillna(1), each.sum()
        draws = zip(*((own / unit).round().astype(int) for own in (rows.obligors, rows.defaults, lacking)), strict=True)
        chances = (hypergeom.pmf(np.arange(min(cohort[1:]) + 1), *cohort) for cohort in draws)
        p_value = float(min(reduce(np.convolve, chances)[int((each / unit + 1e-6).astype(int).sum()) :].sum(), 1))
        found = {"lacking": lacking.sum(), "bad": bad, "expected": (rows.defaults * lacking / rows.obligors).sum()}
        yield found | {"value": p_value, "is_suspect": p_value < 0.05}


@of_rater(
    fault="Whole years are missing",
    evidence="""{value:unless}No year seems to be missing, and the last row is of {last:day}.
    Years without a row: {value}, the first {first}. They show no move and no default, which lowers every average.""",
    loses_defaults=True,
)
def missing_years(rater: Rater, missing_years: pd.DataFrame, raters: pd.DataFrame) -> Iterator[Figures]:
    if rater.rows("portfolios").history.iloc[0] == "events":
        yield {"value": len(missing_years), "first": missing_years.year.min(), "last": raters.last_date.iloc[0]}


@of_rater(
    fault="Most of the book leaves at once",
    evidence="""At most {value:.0%} of a cohort left: {exits:whole} of {obligors:whole}, from that of {cohort_date:day}.
    {is_most:if}Check that every file is whole, and writes the ids alike.""",
)
def mass_exit(rater: Rater, default_rates: pd.DataFrame) -> Iterator[Figures]:
    """Ids that two files spell differently look like the exit of the whole book."""
    seen = default_rates[default_rates.horizon_months == default_rates.horizon_months.min()].dropna(subset="exits")
    cohorts = seen.groupby("cohort_date", as_index=False)[["obligors", "exits"]].sum()
    cohorts = cohorts[cohorts.obligors >= rater.policy.smallest_cohort].assign(
        value=lambda own: own.exits / own.obligors
    )
    for row in cohorts.sort_values("value", kind="stable").tail(1).to_dict("records"):
        yield row | {"is_most": row["value"] > 0.5}


@of_rater(
    fault="Many ratings are over a year old",
    evidence="""On {cohort_date:day}, {stale_obligors:whole} of {size:whole} ratings were stale (over a year old).
    Over all cohorts, {overall:.0%} were.
    {is_left_out:if}They stay out of the supervisory tests.
    {value:if}Set ecb_sample = true to keep them out of the supervisory tests.""",
    source_table="stale_counts",
)
def stale_ratings(rater: Rater, overall_calibration: pd.DataFrame, rating_reviews: pd.DataFrame) -> Iterator[Figures]:
    is_dated, is_left_out = rater.setup.dates_ratings, rater.setup.ecb_sample
    rows = overall_calibration if is_dated else overall_calibration.merge(rating_reviews)
    if len(rows := rows[rows.obligors + rows.stale_obligors > 0]):
        sizes, latest = rows.cohort_date.map(lambda day: rater.one_year_cohorts[day].obligors), rows.iloc[-1]
        overall = rows.stale_obligors.sum() / sizes.sum()
        value = None if is_left_out else max(latest.stale_obligors / sizes.iloc[-1], overall)
        if (
            not (is_left_out or is_dated)
            and latest.reviews >= FEWEST_REVIEWS
            and latest.affirmations < FEWEST_AFFIRMED * latest.reviews
        ):
            yield {"why": "The rows record changes and hardly any affirmation, so a rating's age says nothing."}
        else:
            yield dict(latest) | {
                "value": value,
                "size": sizes.iloc[-1],
                "overall": overall,
                "is_left_out": is_left_out,
            }
