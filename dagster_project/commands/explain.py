"""notchwork explain"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from duckdb import DuckDBPyConnection

from dagster_project.commands.formats import print_result, printable
from warehouse.building.spark.text import literal as spark_literal
from warehouse.database import count_rows
from warehouse.errors import BuildError, InputError, did_you_mean, quoted
from warehouse.output import Output
from warehouse.publishing import tracing
from warehouse.publishing.published import reach_spark_tables, require_published
from warehouse.settings.root import Settings
from warehouse.templates import literal as duckdb_literal


@dataclass(frozen=True)
class Question:
    portfolio: str | None
    rater: str | None
    entity: str | None
    cohort: str | None
    from_grade: str | None
    to_state: str | None
    convention: str
    horizon: int
    phase: str


def explain(question: Question, output: Output, form: str) -> None:
    is_cell = question.from_grade is not None or question.to_state is not None
    if is_cell == (question.entity is not None) or (is_cell and None in (question.from_grade, question.to_state)):
        raise InputError("Give --from and --to for a matrix cell, or --entity for one obligor's history.")
    with require_published(output) as db:
        afar = reach_spark_tables(db, output).get("rating_events")
        events, literal = (afar, spark_literal) if afar else ("rating_events", duckdb_literal)
        if question.entity is None:
            query = tracing.obligors(cell := _cell(db, question), events, literal)
        else:
            _require_known(db, question)
            query = tracing.history(question.portfolio, question.rater, question.entity, events, literal)
        if afar:
            print(f"-- The rows are in Spark. Run this there.\n{query}")
        elif question.entity is None:
            _obligors(db, cell, query, form)
        else:
            _history(db, question.entity, query, form)


def _require_known(db: DuckDBPyConnection, question: Question) -> None:
    if question.portfolio is not None:
        _one_of("portfolio", question.portfolio, _column(db, "select portfolio from portfolios"))
    if question.rater is not None:
        _one_of("rater", question.rater, _column(db, "select distinct rater from horizons"))


def _history(db: DuckDBPyConnection, entity: str, query: str, form: str) -> None:
    if not count_rows(db, f"({query})"):
        alike = (
            "select distinct entity_id from rating_events where contains(lower(entity_id), lower(?)) order by 1 limit 5"
        )
        hint = f" These have it in their id: {quoted(found)}." if (found := _column(db, alike, entity)) else ""
        raise InputError(f'No accepted row has the obligor "{entity}".{hint} Rows set aside are in rejected_rows.')
    print_result(db.execute(query), form)


def _obligors(db: DuckDBPyConnection, cell: tracing.Cell, query: str, form: str) -> None:
    db.execute(f"create temp table traced as {query}")
    found, [published] = count_rows(db, "traced"), _column(db, tracing.published_count(cell))
    if found != published:
        raise BuildError(
            f"The rows give {found:,} obligors, but the cell has {published:,}. The warehouse was altered."
        )
    print_result(db.execute("from traced"), form)
    if form == "table":
        days = list(cell.cohorts)
        cohorts = f"{len(days)} cohorts from {days[0]} to {days[-1]}" if days[1:] else f"cohort of {days[0]}"
        where = f"{cell.rater}, {cell.convention}, {cell.horizon_months} months, {cohorts}"
        print(printable(f"\n{found:,} went from {cell.from_grade} to {cell.to_state}, as published ({where})."))


def _cell(db: DuckDBPyConnection, question: Question) -> tracing.Cell:
    raters = db.execute("select distinct portfolio, rater from horizons").fetchall()
    if not raters:
        raise InputError("Every portfolio here has counts by grade, with no obligors behind them.")
    with_rater = {portfolio for portfolio, rater in raters if rater == question.rater and not question.portfolio}
    portfolio = _one_of("portfolio", question.portfolio, list(with_rater or {portfolio for portfolio, _ in raters}))
    rater = _one_of("rater", question.rater, [rater for own, rater in raters if own == portfolio])
    [settings] = _column(db, "select arg_max(settings, build_id) from builds")
    scale = Settings.model_validate_json(settings).scale_of(portfolio)
    starts = list(scale.ranks if question.convention == "snapshot" else scale.grades)
    ends = (
        starts
        + {"snapshot": [], "withdrawal_adjusted": ["DEFAULT"], "regulatory": ["DEFAULT", "EXIT"]}[question.convention]
    )

    def state(option: str, label: str, choices: list[str]) -> str:
        read = scale.read(label)
        meanings = [
            label,
            read,
            "DEFAULT" if read in scale.defaults else "EXIT" if read in scale.exits else label.upper(),
        ]
        return _one_of(option, next((found for found in meanings if found in choices), label), choices, in_order=True)

    grade, to_state = state("from", str(question.from_grade), starts), state("to", str(question.to_state), ends)
    cohorts = _cohorts(db, portfolio, rater, question)
    return tracing.Cell(portfolio, rater, question.convention, question.horizon, grade, to_state, cohorts)


def _cohorts(db: DuckDBPyConnection, portfolio: str, rater: str, question: Question) -> dict[date, date]:
    cohorts = db.execute(
        """select horizon_months, cohort_date, end_date, cycle_phase from cohorts join portfolios using (portfolio)
        left join business_cycle on portfolios.economy = business_cycle.economy and year(end_date) = business_cycle.year
            and horizon_months = 12
        where portfolio = ? and rater = ? order by 1, 2""",
        [portfolio, rater],
    ).fetchall()
    if not cohorts:
        raise InputError(f'"{rater}" has no cohort: its history is too short for any horizon.')
    _one_of("horizon", str(question.horizon), list(dict.fromkeys(str(row[0]) for row in cohorts)), in_order=True)
    in_phase = (row for row in cohorts if question.phase in ("all", row[-1]))
    ends = {day: end for months, day, end, _ in in_phase if months == question.horizon}
    if not (days := list(ends)):
        raise InputError(
            f"No cohort of {question.horizon} months ends in a {question.phase}. Phases need 12 months and an economy."
        )
    if question.cohort is None:
        return ends
    # A year or a month stands for the last cohort date in it.
    if not (named := [day for day in days if question.cohort in (f"{day}", f"{day:%Y-%m}", f"{day:%Y}")]):
        raise InputError(f'--cohort "{question.cohort}" is not a cohort date. They run from {days[0]} to {days[-1]}.')
    return {named[-1]: ends[named[-1]]}


def _one_of(option: str, stated: str | None, choices: Sequence[str], in_order: bool = False) -> str:
    listed = quoted(choices if in_order else sorted(choices))
    if stated is None and len(choices) > 1:
        raise InputError(f"Give --{option}: one of {listed}.")
    if stated is not None and stated not in choices:
        raise InputError(f'--{option} "{stated}" is not one of {listed}.{did_you_mean(stated, choices)}')
    return choices[0] if stated is None else stated


def _column(db: DuckDBPyConnection, query: str, *parameters: object) -> list[Any]:
    return [value for (value,) in db.execute(query, parameters).fetchall()]
