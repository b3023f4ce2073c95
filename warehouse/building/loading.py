"""Fills every raw table."""

from itertools import count
from math import gcd

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse import database
from warehouse.building.doubts import store_doubts
from warehouse.building.implied import store_anchors
from warehouse.building.inputs import Inputs
from warehouse.building.portfolio import gather_portfolio
from warehouse.building.raters import Raters
from warehouse.errors import InputError, Problems
from warehouse.intake.macro import load_macro
from warehouse.schema import raw
from warehouse.settings.root import Settings
from warehouse.settings.scales import Scale
from warehouse.templates import literal, sql


def load_raw(db: DuckDBPyConnection, inputs: Inputs) -> None:
    """Raises one InputError with every problem that the files have."""
    settings, problems = inputs.settings, Problems()
    # A Parquet timestamp that carries a time zone falls on the day that it was in this one.
    db.execute(f"set TimeZone = {literal(settings.timezone)}")
    for table in raw.RAW_TABLES:
        database.create(db, table)
    _store_settings(db, settings)
    file_ids = count(1)
    for name in settings.portfolios:
        with problems.collect():
            gather_portfolio(db, name, inputs, file_ids)
    with problems.collect():
        load_macro(db, settings, inputs.macro_files)
    problems.raise_any()
    _require_rows_before_as_of(db, settings)
    store_doubts(db, settings)
    raters = Raters(db, settings)
    for name in (name for name, portfolio in settings.portfolios.items() if portfolio.implied_from):
        with problems.collect():
            store_anchors(db, name, settings, raters)
    for step in (raters.require_readjusted, raters.store_benchmarks):
        with problems.collect():
            step()
    problems.raise_any()


def _store_settings(db: DuckDBPyConnection, settings: Settings) -> None:
    for name, portfolio in settings.portfolios.items():
        scale, horizons = settings.scale_of(name), portfolio.horizons
        row = {
            "portfolio": name,
            "scale": scale.name,
            "history": portfolio.history,
            "cohort_months": portfolio.cohort_months,
            "economy": portfolio.economy,
            "snapshot_months": portfolio.snapshot_months,
            "state_months": gcd(portfolio.cohort_months, *horizons),
            "grace_days": portfolio.grace_days,
            "max_age_months": portfolio.max_age_months,
            "stated_as_of": settings.as_of,
            "outcome_months": portfolio.outcome_months if portfolio.states_outcomes else None,
            "roll_up": portfolio.roll_up,
            "score_sign": -1 if portfolio.score_best == "high" else 1,
            "default_rank": len(scale.grades) + 1,
            "is_graded": scale.is_graded,
            "is_implied": bool(portfolio.implied_from),
            "has_default_grade": bool(scale.defaults),
            "dates_defaults": bool(portfolio.default_files or portfolio.columns.default_date),
            "has_pd": bool(portfolio.columns.pd),
            "has_score": bool(portfolio.columns.score),
            "has_overrides": bool(portfolio.columns.rating_before_override),
            "ecb_sample": portfolio.ecb_sample,
            "compare_with": portfolio.compare_with,
        }
        grades = pd.DataFrame({"portfolio": name, "grade": scale.ranks.keys(), "grade_rank": scale.ranks.values()})
        grades["agency_notch"] = [scale.agency_notches.get(grade) for grade in scale.ranks]
        grades["master_pd"] = [scale.master_scale.get(grade) for grade in scale.ranks]
        database.append(db, raw.PORTFOLIO_SETTINGS, pd.DataFrame([row]))
        database.append(db, raw.HORIZON_SETTINGS, pd.DataFrame({"portfolio": name, "horizon_months": horizons}))
        database.append(db, raw.SCALE_GRADES, grades.assign(is_default=grades.grade.isin(scale.defaults)))
        database.append(db, raw.SCALE_GROUPS, _groups(scale).assign(portfolio=name))


def _groups(scale: Scale) -> pd.DataFrame:
    rows = []
    for grouping in scale.groupings:
        ranks: dict[str, int] = {}
        for grade, group in scale.groups(grouping).items():
            rows.append((grouping, grade, group, ranks.setdefault(group, scale.ranks[grade])))
    return pd.DataFrame(rows, columns=["grouping", "grade", "grade_group", "group_rank"])


def _require_rows_before_as_of(db: DuckDBPyConnection, settings: Settings) -> None:
    if not settings.as_of:
        return
    [(first,)] = db.execute(sql(__file__, "first_date")).fetchall()
    if settings.as_of < first:
        raise InputError(f"as_of is {settings.as_of}, but the first rating is dated {first}.")
