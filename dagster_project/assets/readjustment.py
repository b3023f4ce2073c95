"""Readjustments."""

from pandas import DataFrame

from analytics.frames import Tables, combined, labelled
from analytics.readjustment import study
from analytics.readjustment.components import component_tables
from analytics.readjustment.history import yearly_counts
from analytics.readjustment.screens import Limits
from dagster_project.assets.tables import result_tables
from warehouse.errors import InputError
from warehouse.schema.results.readjustment import PREPARATION_TABLES, SEARCH_TABLES
from warehouse.settings.readjustment import Readjustment
from warehouse.settings.root import Settings


def _counts(grade_counts: DataFrame, grades: DataFrame, own: Readjustment) -> DataFrame:
    return yearly_counts(grade_counts, grades, own.portfolio, own.rater, slice(own.first_year, own.last_year))


@result_tables(*PREPARATION_TABLES, subject="readjustments")
def readjustment_inputs(
    grade_counts: DataFrame, grades: DataFrame, macro_annual: DataFrame, settings: Settings
) -> Tables:
    from analytics.readjustment.preparation import Treatment, prepare

    parts = []
    for name, own in settings.readjustments.items():
        if len(years := _counts(grade_counts, grades, own).index):
            macro = macro_annual[macro_annual.economy == settings.portfolios[own.portfolio].economy]
            treatments = {key: Treatment(s.shift, s.trend, s.order) for key, s in settings.series_of(own).items()}
            tables = prepare(macro, range(years[0], years[-1] + 1), treatments, settings.methods.significance)
            if not tables["readjustment_inputs"].empty:
                tables |= component_tables(tables["readjustment_inputs"], own.loading_flag)
            parts.append(labelled(tables, readjustment=name))
    return combined(parts)


@result_tables(*SEARCH_TABLES, subject="readjustments")
def readjustments(
    grade_counts: DataFrame,
    grades: DataFrame,
    readjustment_inputs: DataFrame,
    business_cycle: DataFrame,
    settings: Settings,
) -> Tables:
    parts = []
    for name, own in settings.readjustments.items():
        limits = Limits(own.max_swing, own.max_extrapolation, own.max_downturn_correlation)
        cut_offs = own.variance_share, own.component_p_value, settings.methods.confidence, limits
        plan = study.Plan(own.anchor_from, *cut_offs, own.components, own.other_components, own.restate_with)
        cycle = business_cycle[business_cycle.economy == settings.portfolios[own.portfolio].economy]
        inputs = readjustment_inputs[readjustment_inputs.readjustment == name]
        counts, performing = _counts(grade_counts, grades, own), list(settings.scale_of(own.portfolio).grades)
        try:
            tables = study.readjust(counts, performing, inputs, cycle.set_index("year").gdp_gap, plan)
        except study.SearchError as error:
            raise InputError(f"readjustments.{name}: {error}") from None
        rater = own.rater or next(iter(grade_counts.rater[grade_counts.portfolio == own.portfolio]), own.portfolio)
        parts.append(labelled(tables, readjustment=name, portfolio=own.portfolio, rater=rater))
    return combined(parts)
