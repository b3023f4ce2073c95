"""Looks at each portfolio's typed rows for signs of a wrong column, a wrong scale or an incomplete file.

It needs no dbt model, so `notchwork check` finds what the build finds. A large book is judged on a sample of obligors.
"""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.assessments import doubts
from analytics.checks.records import Check
from warehouse import database
from warehouse.loading.loader import Loader, obligor_hash
from warehouse.schema import raw
from warehouse.settings.root import Settings
from warehouse.templates import sql

SAMPLED_ROWS = 200_000


def doubts_about(loader: Loader, name: str, settings: Settings, days: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of raw.doubts, without their portfolio. `days` has the `row_count` of each rater and rating_date."""
    if settings.portfolios[name].implied_from:
        return []
    one_in = 1 + int(days.row_count.sum()) // SAMPLED_ROWS
    found = loader.beside_rows(name, lambda db: list(_of_portfolio(db, name, settings, days, one_in)), one_in)
    return [*found, *_unfollowed(loader, name, settings)]


def _row(rater: str, check: Check, *arguments: Any) -> dict[str, Any]:
    [figures] = check.measure(*arguments)
    value = float(figures["value"]) if "value" in figures else None
    return {"rater": rater, "test": check.name, "value": value, "figures": json.dumps(figures, default=float)}


def _unfollowed(loader: Loader, name: str, settings: Settings) -> Iterator[dict[str, Any]]:
    own = settings.portfolios[name]
    if own.history == "events" and own.columns.default_date and not settings.as_of:
        query = loader.sql("doubts/unfollowed", ratings=loader.rows_of(raw.RATING_ROWS, name))
        yield from (
            _row(rater, doubts.unfollowed_defaults, *figures) for rater, *figures in sorted(loader.fetch(query))
        )


def _of_portfolio(
    db: DuckDBPyConnection, name: str, settings: Settings, days: pd.DataFrame, one_in: int
) -> Iterator[dict[str, Any]]:
    own, scale = settings.portfolios[name], settings.scale_of(name)
    sample, sign = f"{obligor_hash('entity_id')} % {one_in} = 0", -1 if own.score_best == "high" else 1
    last_day = settings.as_of + timedelta(own.grace_days) if settings.as_of else date.max
    db.execute(sql(__file__, "doubts/sampled_days", portfolio=name, sample=sample, score_sign=sign, last_day=last_day))
    for history in database.frame(db, sql(__file__, "doubts/histories")).itertuples():
        if own.roll_up == "last" and own.columns.entity and own.history != "loans":
            yield _row(history.rater, doubts.disagreeing_rows, history, one_in)
        if own.follows_obligors:
            yield _row(history.rater, doubts.no_repeats, history)
        if own.follows_obligors and scale.is_graded:
            yield _row(history.rater, doubts.no_moves, history)
    rankings = database.frame(db, sql(__file__, "doubts/rankings", portfolio=name, grades=len(scale.grades)))
    master = {scale.ranks[grade]: master_pd for grade, master_pd in scale.master_scale.items()}
    for (rater, measure), levels in rankings.groupby(["rater", "measure"]):
        if measure == "score":
            yield _row(rater, doubts.reversed_score, levels, own.score_best)
        elif scale.is_graded and (own.history != "counts" or own.states_outcomes):
            yield _row(rater, doubts.reversed_scale, levels.assign(pd=levels.pd.fillna(levels.level.map(master))))
    for rater, dated in days.groupby("rater") if own.follows_obligors else []:
        months = own.snapshot_months if own.history == "snapshots" else None
        rows_by_day = dated.row_count.set_axis(dated.rating_date - pd.Timedelta(days=own.grace_days))
        yield _row(rater, doubts.partial_period, rows_by_day, months, settings.as_of)
