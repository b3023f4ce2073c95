"""notchwork explain"""

from math import isclose

from duckdb import DuckDBPyConnection

from dagster_project.commands.formats import print_result, printable
from dagster_project.commands.question import Question, cell_of, column, require_known
from warehouse.building.spark.text import literal as spark_literal
from warehouse.database import count_rows
from warehouse.errors import BuildError, InputError, quoted
from warehouse.output import Output
from warehouse.publishing import tracing
from warehouse.publishing.published import fill_in, reach_spark_tables, require_published

IN_SPARK = "-- The rows are in Spark. Run this there."


def explain(question: Question, output: Output, form: str) -> None:
    is_cell = question.from_grade is not None or question.to_state is not None
    if is_cell == (question.entity is not None) or (is_cell and question.to_state is None):
        raise InputError("Give --from and --to for a matrix cell, or --entity for one obligor's history.")
    with require_published(output) as db:
        fill_in(db, "cohorts", "transition_counts", "counted_rows", "segment_sets")
        afar = reach_spark_tables(db, output)
        rows = tracing.Rows(afar["rating_events"], afar["rating_panel"], spark_literal) if afar else tracing.HERE
        if question.entity is None:
            _cell(db, cell_of(db, question), rows, form)
        else:
            _history(db, question, question.entity, rows, form)


def _history(db: DuckDBPyConnection, question: Question, entity: str, rows: tracing.Rows, form: str) -> None:
    require_known(db, question)
    whose = {"entity_id": entity, "portfolio": question.portfolio, "rater": question.rater}
    query, transitions = tracing.history(whose, rows), tracing.transitions(whose)
    if rows is tracing.HERE and count_rows(db, f"({query})"):
        print_result(db.execute(query), form)
    elif count_rows(db, f"({transitions})"):
        print_result(db.execute(transitions), form)
    elif rows is not tracing.HERE:
        print(f"{IN_SPARK}\n{query}")
    else:
        alike = "select distinct entity_id from rating_events where contains(lower(entity_id), lower(?))"
        found = column(db, f"{alike} order by 1 limit 5", entity)
        hint = f" These have it in their id: {quoted(found)}." if found else ""
        raise InputError(f'No accepted row has the obligor "{entity}".{hint} Rows set aside are in rejected_rows.')


def _cell(db: DuckDBPyConnection, cell: tracing.Cell, rows: tracing.Rows, form: str) -> None:
    [(obligors, exposure)] = db.execute(tracing.published_figures(cell)).fetchall()
    if cell.is_by_exposure and exposure is None:
        raise InputError("--by exposure: nobody who starts in this row has an exposure.")
    query = tracing.obligors(cell, rows, is_weighted=exposure is not None)
    if rows is not tracing.HERE and not cell.is_counted:
        print(f"{IN_SPARK}\n{query}")
        return
    db.execute(f"create temp table traced as {query}")
    [found] = column(db, f"select coalesce(sum({'obligors' if cell.is_counted else 1}), 0) from traced")
    if found != obligors:
        raise BuildError(f"The rows give {found:,} obligors, but the cell has {obligors:,}. The warehouse was altered.")
    weight = ""
    if exposure is not None:
        [summed] = column(db, "select coalesce(fsum(exposure), 0) from traced where exposure > 0")
        # The warehouse rounds each exposure to a millionth.
        if not isclose(summed, exposure, rel_tol=1e-9, abs_tol=1e-6 * found):
            raise BuildError(
                f"The rows' exposure is {summed:,}, not the cell's {exposure:,}. The warehouse was altered."
            )
        weight = f" with an exposure of {exposure:,.2f}"
    print_result(db.execute("from traced"), form)
    if form == "table":
        days = sorted(cell.cohorts)
        cohorts = f"{len(days)} cohorts from {days[0]} to {days[-1]}" if days[1:] else f"cohort of {days[0]}"
        where = f"{cell.rater}, {cell.convention}, {cell.horizon_months} months, {cohorts}"
        where += f", {cell.segment.type} {cell.segment.value}" if cell.segment else ""
        print(printable(f"\n{found:,}{weight} went {cell.name}, as published ({where})."))
