"""Works out which row of weak_spots the options of `notchwork explain` name."""

import re
from dataclasses import dataclass, replace
from datetime import date

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError, did_you_mean
from warehouse.publishing.published import stated_settings
from warehouse.publishing.tracing import Cell
from warehouse.reading.question import Question, cell_of, column, one_of, rater_of
from warehouse.settings.root import Settings
from warehouse.templates import sql


@dataclass(frozen=True)
class Spot:
    portfolio: str
    rater: str
    segment_type: str
    segment: str
    first_year: int
    horizon_months: int
    defaults: int
    defaults_in_use: int | None
    has_pds: bool
    cohorts: list[date]

    def bins(self, db: DuckDBPyConnection) -> list[int]:
        query = """select distinct bin from risk_driver_bins
            where portfolio = ? and rater = ? and risk_driver = ? and segment = ? order by 1"""
        return column(db, query, self.portfolio, self.rater, self.segment_type, self.segment)

    def cell(self, db: DuckDBPyConnection, question: Question) -> Cell | None:
        """The defaults of a segment's spot. None for that of a driver or a vintage."""
        query = "select segment from segment_sets where portfolio = ? and segment_type = ?"
        if not column(db, query, self.portfolio, self.segment_type):
            return None
        named = {own: getattr(self, own) for own in ("portfolio", "rater", "segment_type", "segment")}
        cell = cell_of(db, replace(question, **named, to_state="DEFAULT", horizon=self.horizon_months))
        query = "select day, last_day(day + to_months(?)) from (select unnest(?) as day)"
        ends = dict(db.execute(query, [self.horizon_months, self.cohorts]).fetchall())
        return replace(cell, cohorts=ends, has_moves=False)


def is_of_a_driver(db: DuckDBPyConnection, question: Question) -> bool:
    """Whether --segment names no segment, but a driver's bin or a vintage."""
    has_it = "segment = $1 and segment_type = coalesce($2, segment_type) and portfolio = coalesce($3, portfolio)"
    stated = question.segment, question.segment_type, question.portfolio
    in_sets, in_spots = (
        column(db, f"select 1 from {own} where {has_it}", *stated) for own in ("segment_sets", "weak_spots")
    )
    return bool(in_spots and not in_sets)


def spot_of(db: DuckDBPyConnection, question: Question, segment: str) -> Spot:
    """Of its rows for all years and for the latest, the one that is named, or else the first."""
    narrowed = [question.from_grade, question.cohort, question.cohort_from, question.cohort_to, question.grouping]
    is_usual = (question.to_state or "DEFAULT", question.phase, question.convention) == ("DEFAULT", "all", "regulatory")
    if any(narrowed) or question.horizon or not is_usual:
        raise InputError(
            "A weak spot has its own cohorts and grades. Narrow it only with --portfolio, --rater and --segment-type."
        )
    settings = Settings.model_validate_json(stated_settings(db))
    portfolio, rater = rater_of(db, question, settings)
    query = sql(__file__, "weak_spots", is_sample=settings.portfolios[portfolio].is_sample)
    if not (spots := [Spot(*row) for row in db.execute(query, [portfolio, rater]).fetchall()]):
        raise InputError(f'Nothing was searched for weak spots in "{rater}". Give it segments or risk_drivers.')
    if question.segment_type:
        kind = one_of("segment-type", question.segment_type, list({own.segment_type for own in spots}))
        spots = [own for own in spots if own.segment_type == kind]
    labels = {own.segment for own in spots}
    # A sentence names a range without its number.
    if not (spots := [own for own in spots if segment in (own.segment, re.sub(r"^\d\d: ", "", own.segment))]):
        advice = did_you_mean(segment, labels) or " The table's column segment has them all."
        raise InputError(f'--weak-spot "{segment}" is not in weak_spots.{advice}')
    one_of("segment-type", None, list({own.segment_type for own in spots}))
    return spots[0]
