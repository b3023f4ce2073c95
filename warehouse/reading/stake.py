"""Prices each obligor behind a row of capital_at_stake afresh, and checks that they add up to it."""

import re
from math import isclose

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.diagnosis import capital
from analytics.diagnosis.bins import holds
from analytics.weights import rounded
from warehouse.database import frame
from warehouse.errors import BuildError, InputError, quoted
from warehouse.publishing.published import fill_in, stated_settings
from warehouse.publishing.rows import Rows
from warehouse.reading.question import Question, one_of, rater_of
from warehouse.settings.root import Settings
from warehouse.templates import literal

SUMS = ["rwea", "recalibrated_rwea", "expected_loss", "recalibrated_expected_loss"]
SHOWN = ["entity_id", "grade", "exposure", "lgd", "pd", "shift", "recalibrated_pd"]


def trace(db: DuckDBPyConnection, question: Question, rated: Rows) -> str:
    """Fills the table `traced`, and returns what there is to say of it."""
    settings = Settings.model_validate_json(stated_settings(db))
    portfolio, rater = rater_of(db, question, settings)
    fill_in(db, "capital_at_stake", "risk_driver_bins", "latest_obligors")
    whose = f"where portfolio = {literal(portfolio)} and rater = {literal(rater)}"
    stakes, bins = (frame(db, f"from {table} {whose}") for table in ("capital_at_stake", "risk_driver_bins"))
    stake, sets = (
        _stake(stakes, question, rater),
        frame(db, f"from segment_sets where portfolio = {literal(portfolio)}"),
    )
    whose = f"portfolio = {rated.literal(portfolio)} and rater = {rated.literal(rater)}"
    rated.fetch(db, f"select * from {rated['latest_obligors']} where {whose} and pd + exposure is not null", "book")
    if (book := frame(db, "from book order by entity_id")).empty:
        raise InputError("The release that made this build kept no obligors behind its amounts. Build it again.")
    parts = (
        stakes[stakes.is_in_total] if (stake.segment_type, stake.segment) == capital.TOTAL else stakes.loc[[stake.name]]
    )
    members = [
        np.ones(len(book), bool) if part == capital.BOOK else holds(book, *part, sets, bins)
        for part in zip(parts.segment_type, parts.segment, strict=True)
    ]
    shifts = capital.largest_shifts(list(zip(members, parts[["shift"]].to_numpy(float), strict=True)))[1][0]
    rows, rules = book.assign(shift=shifts)[np.any(members, axis=0)], settings.portfolios[portfolio].capital
    weight = ["weight"] * (portfolio in settings.weighted_portfolios)
    weights = rows.weight.to_numpy() if weight else np.ones(len(rows))
    pds, losses = rows.pd.to_numpy(), (rows.exposure * rows.lgd).to_numpy() * weights
    _, rows["expected_loss"], rows["rwea"] = capital.priced(pds, losses, 0, rules)
    after = capital.priced(pds, losses, rows["shift"].to_numpy(), rules)
    rows["recalibrated_pd"], rows["recalibrated_expected_loss"], rows["recalibrated_rwea"] = after
    known = [name for name in SUMS if pd.notna(stake[name])]
    if rounded(weights.sum()) != stake.obligors or not all(
        isclose(rows[own].sum(), stake[own], rel_tol=1e-9, abs_tol=1e-6) for own in known
    ):
        raise BuildError("The obligors do not add up to the row of capital_at_stake. The warehouse was altered.")
    db.register("priced", rows[[*SHOWN, *weight, *known, "source_file", "source_row"]])
    db.execute("create or replace temp table traced as from priced")
    sums = ", ".join(f"{name} {stake[name]:,.2f}" for name in known)
    whom = f"{stake.obligors:,} obligors" + f" by weight, in {len(rows):,} rows," * bool(weight)
    return f"{whom} of the book of {stake.book_date:%Y-%m-%d} add up to {sums}, as published."


def _stake(stakes: pd.DataFrame, question: Question, rater: str) -> pd.Series:
    """The total of the faults is the book's row where there is no fault."""
    if stakes.empty:
        raise InputError(f'Nothing is priced for "{rater}". That takes a PD and an exposure for each obligor.')
    wanted = question.at_stake
    if wanted == "total" and "total" not in stakes.segment_type.tolist():
        wanted = "all"
    # A sentence names a range without its number.
    rows = stakes.loc[[wanted in (name, re.sub(r"^\d\d: ", "", name)) for name in stakes.segment]]
    if rows.empty:
        raise InputError(f'--at-stake "{wanted}" is not one of {quoted(stakes.segment)}.')
    kind = one_of("segment-type", question.segment_type, list(rows.segment_type))
    return rows[rows.segment_type == kind].iloc[0]
