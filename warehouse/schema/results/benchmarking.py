"""A rating model against other raters."""

from collections.abc import Sequence

from warehouse.schema.table import NOTE, Column, Table, measure, shared, text, whole

AGAINST = shared("against")
LEVEL = text("level", "notch or letter. Gaps are in steps of that size.")
COMPANIES = whole("companies", "Companies compared.")
PAIRS = whole("pairs", "Pairs of ratings.")
BENCHMARK_GRADE = text("benchmark_grade", "The benchmark's grade on the agency scale.")
BENCHMARK_RANK = whole("benchmark_rank", "Its rank at this level.")
FOLD = whole("fold", "The tenth of the companies that the fit leaves out.")
ERRORS = {
    "mad": "Mean absolute gap.",
    "bias": "Mean gap, the benchmark's rank less the model's. Positive if the model rates better.",
    "mse": "Mean squared gap.",
}
PAIR = [
    *shared("model_grade", "model_notch"),
    text("model_letter", "The model's letter on the agency scale."),
    *shared("benchmark_date", "raters"),
    BENCHMARK_GRADE,
    *shared("benchmark_notch"),
    text("benchmark_letter", "The benchmark's letter."),
    whole("notch_gap", "benchmark_notch less model_notch. Positive if the model rates better."),
    whole("letter_gap", "The same in letters."),
    *shared("score", "years_of_history", "source_file", "source_row"),
]


def _table(name: str, description: str, key: Sequence[Column], *figures: Column) -> Table:
    return Table(name, "benchmarking", description, [*shared("benchmark"), *key], figures)


BENCHMARK_PAIRS = _table(
    "benchmark_pairs", "The pairs that are compared.", [*AGAINST, *shared("entity_id", "model_date")], *PAIR
)
BENCHMARK_METRICS = _table(
    "benchmark_metrics",
    "Agreement overall, where segment_type and segment are both all, and by segment.",
    [
        *AGAINST,
        LEVEL,
        text(
            "segment_type", "all, a segments column, NAME_rating for each consensus, model_rating or years_of_history."
        ),
        text("segment", "A value, a decile, a letter, a number of years, or OTHER for small groups."),
    ],
    whole("segment_order", "For sorting the segments of one type."),
    COMPANIES,
    PAIRS,
    *(
        measure(f"{name}{end}", words or meaning)
        for name, meaning in ERRORS.items()
        for end, words in {"": "", "_ci_low": "Lower end of its bootstrap interval.", "_ci_high": "Upper end."}.items()
    ),
    measure("exact_share", "Share of pairs with no gap."),
    measure("within_one_share", "Share with a gap of one at most."),
    measure("rank_correlation", "Spearman's."),
    measure("weighted_kappa", "Cohen's, with quadratic weights."),
    NOTE,
)
BENCHMARK_CONFUSION = _table(
    "benchmark_confusion",
    "Pairs by the model's grade and the benchmark's, as a full grid.",
    [*AGAINST, LEVEL, text("model_grade", "The model's grade on the agency scale."), BENCHMARK_GRADE],
    whole("model_rank", "The model's rank at this level."),
    BENCHMARK_RANK,
    PAIRS,
)
BENCHMARK_FUNNEL = _table(
    "benchmark_funnel",
    "What became of every company. The steps add up to the companies in benchmarks.",
    [*AGAINST, text("step", "not_rated_by_model, excluded, default, no_match or compared.")],
    whole("step_number", "For sorting."),
    whole("companies", "Companies whose ratings got this far and no farther."),
)
BENCHMARK_DISAGREEMENTS = _table(
    "benchmark_disagreements",
    "The 25 companies with the largest gaps, for review.",
    [*AGAINST, whole("position", "1 for the largest gap.")],
    *shared("entity_id", "model_date"),
    *PAIR,
)
BENCHMARK_OVERRIDES = _table(
    "benchmark_overrides",
    "What overrides did to the agreement, for a model with a rating_before_override column.",
    [*AGAINST, LEVEL],
    PAIRS,
    whole("overridden", "Those whose grade an override changed at this level."),
    whole("closer", "Those that it moved closer to the benchmark."),
    whole("farther", "Those that it moved away."),
    *(
        measure(f"{name}_{stage}", f"{name} over all pairs {stage} overrides.")
        for name in ERRORS
        for stage in ("before", "after")
    ),
)
BENCHMARK_SCORES = _table(
    "benchmark_scores",
    "The spread of the model's scores in each grade of the benchmark.",
    [*AGAINST, LEVEL, BENCHMARK_GRADE],
    BENCHMARK_RANK,
    PAIRS,
    *(
        measure(name, f"The {name.replace('_', ' ')} of their scores.")
        for name in ("mean", "lowest", "lower_quartile", "median", "upper_quartile", "highest")
    ),
)
CHALLENGER_RATINGS = _table(
    "challenger_ratings",
    "The challenger's ratings, each from a fit that never saw the company.",
    shared("entity_id", "model_date"),
    FOLD,
    measure("score", "x'b in that fit. Higher is worse."),
    *shared("model_grade", "model_notch"),
)
CHALLENGER_COEFFICIENTS = _table(
    "challenger_coefficients",
    "The challenger in each fold. Fold 0 is fitted on all companies, and rates none.",
    [FOLD, text("term", "A ratio, a gap in one, a segment, or cut:GRADE between that grade and the next worse.")],
    measure("estimate", "For a ratio, per standard deviation of its rank. Positive means a worse grade."),
    whole("companies", "Companies in the fit."),
)
CHALLENGER_PERFORMANCE = _table(
    "challenger_performance",
    "The challenger's held-out error beside that of always giving the median grade.",
    [*AGAINST, LEVEL],
    COMPANIES,
    measure("mad", "The challenger's mean absolute gap."),
    measure("median_grade_mad", "That of the median grade among the companies in each fit."),
    measure("improvement", "1 - mad / median_grade_mad."),
    NOTE,
)

BENCHMARK_SIDE_BY_SIDE = _table(
    "benchmark_side_by_side",
    "benchmark_metrics on the ratings that every consensus matches, so that all have the same companies and segments.",
    BENCHMARK_METRICS.key[1:],
    *(own for own in BENCHMARK_METRICS.figures if own.name in ("segment_order", "companies", "pairs", "mad", "bias")),
)

TABLES = [BENCHMARK_PAIRS, BENCHMARK_METRICS, BENCHMARK_CONFUSION, BENCHMARK_FUNNEL, BENCHMARK_DISAGREEMENTS]
TABLES += [BENCHMARK_OVERRIDES, BENCHMARK_SCORES, CHALLENGER_RATINGS, CHALLENGER_COEFFICIENTS, CHALLENGER_PERFORMANCE]
TABLES += [BENCHMARK_SIDE_BY_SIDE]
