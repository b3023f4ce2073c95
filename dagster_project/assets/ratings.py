"""Migration, stability and accuracy."""

from pandas import DataFrame, concat

from analytics.accuracy import cohorts as discrimination
from analytics.cycle import gap
from analytics.frames import Tables, graded, why_unseen
from analytics.migration import defaults, distribution, groupings, matrices
from analytics.stability import measures
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import accuracy, migration, stability
from warehouse.settings.root import Settings


def _noted(horizons: DataFrame, default_evidence: DataFrame) -> DataFrame:
    return horizons.assign(why_unseen=why_unseen(horizons, default_evidence))


@result_tables(migration.RATING_DISTRIBUTION)
def rating_distribution(grade_counts: DataFrame) -> DataFrame:
    return distribution.by_period(grade_counts)


@result_tables(migration.TRANSITION_MATRICES)
def transition_matrices(
    transition_counts: DataFrame,
    horizons: DataFrame,
    grades: DataFrame,
    portfolios: DataFrame,
    business_cycle: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> DataFrame:
    shared = _noted(horizons, default_evidence), grades, settings.methods.confidence
    phased = gap.by_phase(transition_counts, portfolios, business_cycle)
    pooled = concat([matrices.overall(transition_counts, *shared), matrices.by_phase(phased, *shared)])
    counts, methods = concat([transition_counts.assign(cycle_phase="all"), phased]), settings.methods
    return matrices.with_year_intervals(pooled, counts, horizons, methods.confidence, methods.asset_correlation)


@result_tables(migration.SEGMENT_TRANSITION_MATRICES, subject="segments")
def segment_transition_matrices(
    segment_transition_counts: DataFrame,
    horizons: DataFrame,
    grades: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> DataFrame:
    horizons = _noted(horizons, default_evidence)
    return matrices.by_segment(segment_transition_counts, horizons, grades, settings.methods.confidence)


@result_tables(migration.GROUPED_TRANSITION_MATRICES, migration.GROUPED_DEFAULT_RATES, subject="groupings")
def grouped_figures(
    transition_counts: DataFrame,
    default_counts: DataFrame,
    horizons: DataFrame,
    cohorts: DataFrame,
    grades: DataFrame,
    grade_groups: DataFrame,
    default_evidence: DataFrame,
    settings: Settings,
) -> Tables:
    scales, confidence = groupings.scales(grades, grade_groups).sort_values("grade_rank"), settings.methods.confidence
    moves = groupings.summed(transition_counts, grade_groups, "from_grade", "to_state")
    counts = groupings.summed(default_counts, grade_groups, "grade")
    pooled = matrices.by_grouping(moves, _noted(horizons, default_evidence), scales, confidence)
    correlation = settings.methods.asset_correlation
    return {
        "grouped_transition_matrices": matrices.with_year_intervals(pooled, moves, horizons, confidence, correlation),
        "grouped_default_rates": defaults.by_grade(
            counts, cohorts[cohorts.has_defaults], scales, default_evidence, confidence
        ),
    }


@result_tables(migration.DEFAULT_RATES)
def default_rates(
    default_counts: DataFrame, cohorts: DataFrame, grades: DataFrame, default_evidence: DataFrame, settings: Settings
) -> DataFrame:
    return defaults.by_grade(
        default_counts, cohorts[cohorts.has_defaults], grades, default_evidence, settings.methods.confidence
    )


@result_tables(migration.SEGMENT_DEFAULT_RATES, subject="segments")
def segment_default_rates(
    segment_default_counts: DataFrame, grades: DataFrame, default_evidence: DataFrame, settings: Settings
) -> DataFrame:
    return defaults.by_segment(segment_default_counts, grades, default_evidence, settings.methods.confidence)


@result_tables(migration.NEW_DEFAULT_RATES)
def new_default_rates(
    rating_moves: DataFrame, periods: DataFrame, grades: DataFrame, portfolios: DataFrame, default_evidence: DataFrame
) -> DataFrame:
    return defaults.newly_in_default(rating_moves, periods, grades, portfolios, default_evidence)


@result_tables(stability.RATING_STABILITY)
def rating_stability(
    rating_moves: DataFrame, periods: DataFrame, grades: DataFrame, portfolios: DataFrame, settings: Settings
) -> DataFrame:
    pairs_only = portfolios.portfolio[portfolios.history == "transitions"]
    return measures.by_period(rating_moves, periods, grades, pairs_only, settings.methods.large_change_notches)


@result_tables(accuracy.RATING_ACCURACY)
def rating_accuracy(default_rates: DataFrame, score_accuracy: DataFrame, settings: Settings) -> DataFrame:
    return discrimination.accuracy(default_rates, settings.methods.confidence, score_accuracy)


@result_tables(accuracy.SEGMENT_ACCURACY, subject="segments")
def segment_accuracy(segment_default_rates: DataFrame, portfolios: DataFrame, settings: Settings) -> DataFrame:
    return discrimination.accuracy(graded(segment_default_rates, portfolios), settings.methods.confidence)


@result_tables(accuracy.CAP_CURVES)
def cap_curves(default_rates: DataFrame, portfolios: DataFrame) -> DataFrame:
    return discrimination.cap_curves(graded(default_rates, portfolios))
