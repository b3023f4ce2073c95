"""The checks of every model, their verdicts, the money at stake and the conclusion."""

from dataclasses import replace

from pandas import DataFrame

from analytics.assessments import running_year, verdicts
from analytics.checks import tables as checked
from analytics.checks.records import limits_in
from analytics.conclusion import tables as concluded
from analytics.conclusion.models import conclude
from analytics.diagnosis import money
from analytics.diagnosis.raters import OF_RATERS
from analytics.frames import Tables, stacked
from dagster_project.assets.comments import comments_in, with_comments
from dagster_project.assets.diagnosis import portfolios_in
from dagster_project.assets.tables import result_tables
from warehouse.schema.results import findings as tables
from warehouse.schema.results.diagnosis import CAPITAL_AT_STAKE
from warehouse.settings.capital import LGD
from warehouse.settings.comment import Comment
from warehouse.settings.root import Settings
from warehouse.settings.thresholds import Thresholds


@result_tables(
    *(tables.FINDINGS, tables.ASSESSMENTS, tables.ASSESSMENT_TESTS, tables.RUNNING_DEFAULTS, CAPITAL_AT_STAKE),
    *(tables.CONCLUSIONS, tables.CONCLUSION_POINTS),
    also=sorted({*OF_RATERS, *verdicts.READ, *money.PRICED, "business_cycle"}),
)
def findings(settings: Settings, thresholds: Thresholds, comments: list[Comment], **given: DataFrame) -> Tables:
    """One step, since a verdict quotes the money at stake, and only a fault that it finds gets a severity."""
    judged, stakes = [], []
    for portfolio, raters in portfolios_in(given, settings, limits_in(thresholds)):
        stated = settings.portfolios[portfolio.name]
        assumed = None if stated.columns.lgd or stated.capital else f"An LGD of {LGD:.0%} is assumed."
        judged.append(of_files := verdicts.of_portfolio(portfolio))
        for rater in raters:
            pricing = money.Pricing(rater)
            model = verdicts.of_rater(replace(rater, stakes=pricing.stakes), of_files)
            faults = money.faults_in(model)
            stakes.append(pricing.table(faults, assumed).assign(portfolio=portfolio.name, rater=rater.name))
            judged.append(replace(model, at_stake=money.total_in_words(stakes[-1], faults)))
    found = checked.as_tables(judged)
    found |= with_comments({name: found[name] for name in ("assessments", "findings")}, comments)
    placed = comments_in(found)
    found |= concluded.as_tables([model for own in judged for model in conclude(own, placed)])
    return found | {"capital_at_stake": stacked(stakes), "running_defaults": running_year.as_table(judged)}
