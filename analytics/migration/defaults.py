"""Default rates."""

import pandas as pd

from analytics.frames import RATER, SEGMENT, first_note, ratio, why_unseen, with_zeros
from analytics.intervals import jeffreys_interval
from analytics.migration.weights import has_exposures, with_weight_note
from analytics.stability.periods import with_history
from analytics.weights import units

COHORT = [*RATER, "cohort_date", "horizon_months"]


def by_grade(
    counts: pd.DataFrame, cohorts: pd.DataFrame, grades: pd.DataFrame, evidence: pd.DataFrame, confidence: float
) -> pd.DataFrame:
    """Every performing grade of every regulatory cohort. Exits stay in the denominator.

    `cohorts` has the columns of `counts` that tell one cohort from another, and `grades` may be by grouping.
    """
    grid = cohorts.merge(grades[~grades.is_default])
    cohort = list(grid.columns.intersection([*COHORT, *SEGMENT, "grouping"]))
    rates = with_zeros(grid, counts.assign(is_end_unseen=counts.exits.isna().astype(int)), [*cohort, "grade"])
    is_end_unseen, is_weighted = rates.groupby(cohort).is_end_unseen.transform("max") > 0, has_exposures(rates, counts)
    unseen = why_unseen(rates, evidence)
    observed, unit = rates.obligors * (unseen == ""), units(rates)
    low, high = jeffreys_interval(rates.defaults / unit, observed / unit, confidence)
    rates = rates.assign(
        exits=rates.exits.mask(is_end_unseen),
        default_rate=ratio(rates.defaults, observed),
        ci_low=low,
        ci_high=high,
        effective_obligors=rates.obligors / unit,
        exposure=rates.exposure.where(is_weighted),
        defaulted_exposure=rates.defaulted_exposure.where(is_weighted),
        exposure_default_rate=ratio(rates.defaulted_exposure, rates.exposure * (observed > 0)),
        note=first_note(
            (rates.obligors == 0, "No obligor started in this grade."),
            (observed == 0, unseen),
            (is_end_unseen, "The book at the end of the horizon is not known, so neither are the exits."),
        ),
    )
    return rates.assign(note=with_weight_note(rates.note, rates.without_exposure, rates.obligors, rates.exposure))


def by_segment(counts: pd.DataFrame, grades: pd.DataFrame, evidence: pd.DataFrame, confidence: float) -> pd.DataFrame:
    return by_grade(counts, counts[[*COHORT, *SEGMENT]].drop_duplicates(), grades, evidence, confidence)


def newly_in_default(
    moves: pd.DataFrame, periods: pd.DataFrame, grades: pd.DataFrame, portfolios: pd.DataFrame, evidence: pd.DataFrame
) -> pd.DataFrame:
    """Obligors in each default grade who were in none a year before, over all who are rated."""
    period = [*RATER, "period_end"]
    # Transitions do not show everybody who is rated, and flags for later defaults put nobody in a default grade.
    in_default = moves.merge(grades[grades.is_default], on=["portfolio", "grade_rank"]).portfolio
    shows = portfolios.outcome_months.isna() | (
        portfolios.history.eq("snapshots") & portfolios.portfolio.isin(in_default)
    )
    moves = moves[moves.portfolio.isin(portfolios.portfolio[shows])]
    last_performing = grades[~grades.is_default].groupby("portfolio").grade_rank.max().rename("last_performing")
    moves = moves.merge(grades, on=["portfolio", "grade_rank"]).join(last_performing, on="portfolio")
    is_new = moves.is_default & ~(moves.rank_year_before > moves.last_performing)
    new = moves[is_new].groupby([*period, "grade"], as_index=False).agg(new_defaults=("obligors", "sum"))
    rated = moves.groupby(period, as_index=False).agg(rated=("obligors", "sum"))
    grid = with_history(periods, moves).merge(grades[grades.is_default], on="portfolio")
    rates = with_zeros(with_zeros(grid, rated, period), new, [*period, "grade"])
    unseen = why_unseen(rates, evidence)
    return rates.assign(
        new_default_rate=ratio(rates.new_defaults, rates.rated * (unseen == "")),
        note=first_note((rates.rated == 0, "Nobody is rated at this period end."), (unseen != "", unseen)),
    )
