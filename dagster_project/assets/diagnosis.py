"""Where a model fails, since when, why, and what that costs."""

from collections.abc import Iterator, Mapping

from pandas import DataFrame

from analytics.assessments.from_tables import Counted, histories
from analytics.diagnosis import drivers, mix, study
from analytics.diagnosis.bins import VINTAGE, labelled_bins, with_labels
from analytics.diagnosis.raters import Rater, Segmented, raters_of
from analytics.diagnosis.where import Parts
from analytics.frames import Tables, by_rater, combined, labelled, rows_by_rater, why_unseen
from dagster_project.assets.comments import with_comments
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import diagnosis as tables
from warehouse.settings.capital import LGD
from warehouse.settings.comment import Comment
from warehouse.settings.root import Settings
from warehouse.sources.numbers import MISSING

OF_RATERS = [*Counted.__annotations__, *Segmented.__annotations__, "raters", "portfolios", "grades", "default_evidence"]
"""The tables from which `raters_in` gathers each rater."""


def raters_in(given: Mapping[str, DataFrame], settings: Settings) -> Iterator[Rater]:
    counted, grades = Counted(**{name: given[name] for name in Counted.__annotations__}), given["grades"]
    return raters_of(
        histories(counted, given["raters"], given["portfolios"], grades, given["default_evidence"]),
        Segmented(**{name: given[name] for name in Segmented.__annotations__}),
        grades,
        {name: own.columns.model_version for name, own in settings.portfolios.items()},
        [name for name, own in settings.portfolios.items() if own.is_sample],
        settings.methods.asset_correlation,
    )


@result_tables(tables.WEAK_SPOTS, tables.RATING_BREAKS, tables.CAPITAL_AT_STAKE, also=OF_RATERS)
def diagnosis(
    segment_sets: DataFrame,
    int_default_profiles: DataFrame,
    int_driver_bins: DataFrame,
    int_driver_counts: DataFrame,
    int_driver_profiles: DataFrame,
    int_driver_losses: DataFrame,
    settings: Settings,
    comments: list[Comment],
    **given: DataFrame,
) -> Tables:
    bins = labelled_bins(int_driver_bins)
    counts, losses = (rows_by_rater(with_labels(own, bins)) for own in (int_driver_counts, int_driver_losses))
    bins_of, by_segments, by_drivers = map(rows_by_rater, (bins, int_default_profiles, int_driver_profiles))

    def one(rater: Rater) -> Tables:
        own, key = settings.portfolios[rater.portfolio], (rater.portfolio, rater.name)
        profiles = by_drivers(*key) if own.drivers else by_segments(*key)
        sets = segment_sets[segment_sets.portfolio == rater.portfolio]
        parts = Parts(rater, counts(*key), bins_of(*key), profiles, sets, own.segment_columns)
        assumed = None if own.columns.lgd or own.capital else f"An LGD of {LGD:.0%} is assumed."
        found = study.of_rater(parts, losses(*key), own.capital, assumed, settings.methods.confidence)
        return labelled(found, portfolio=rater.portfolio, rater=rater.name)

    found = combined(map(one, raters_in(given, settings)))
    return found | with_comments({"weak_spots": found.get("weak_spots", DataFrame())}, comments)


@result_tables(
    tables.RISK_DRIVER_BINS,
    tables.RISK_DRIVER_MONITORING,
    when=lambda settings: any(own.drivers for own in settings.portfolios.values()),
)
def risk_driver_monitoring(
    int_driver_bins: DataFrame, int_driver_counts: DataFrame, default_evidence: DataFrame, settings: Settings
) -> Tables:
    def one(portfolio: str, rows: DataFrame) -> Tables:
        is_vintage = (rows.risk_driver == VINTAGE) & bool(settings.portfolios[portfolio].columns.originated)
        return {"risk_driver_monitoring": drivers.monitoring(rows[~is_vintage], [*MISSING, "missing", "unknown"])}

    horizons = int_driver_counts.horizon_months.where(why_unseen(int_driver_counts, default_evidence) == "")
    sums = drivers.by_bin(int_driver_counts.assign(horizon_months=horizons), labelled_bins(int_driver_bins))
    return {"risk_driver_bins": sums} | by_rater(one, sums)


@result_tables(tables.DEFAULT_RATE_CHANGES)
def default_rate_changes(default_rates: DataFrame, segment_default_rates: DataFrame) -> DataFrame:
    return mix.default_rate_changes(default_rates, segment_default_rates)
