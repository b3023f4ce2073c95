"""Types one source's cells, and parts the rows that break a rule from the rest."""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.database import count_rows
from warehouse.errors import InputError
from warehouse.intake.cells import Cells, Hints
from warehouse.intake.footers import drop_footer, drop_units
from warehouse.intake.meanings import meanings_of
from warehouse.intake.rules import Rule, rules_for
from warehouse.settings.scales import is_short_term
from warehouse.templates import sql

MOST_LISTED = 20
FEW_BAD_ROWS = 0.05


@dataclass(frozen=True)
class Typed:
    """What became of each row of a source. It depends on that source, its layout and the hints on its dates alone."""

    cells: Cells
    rows: str
    """A relation of the rows that break no rule. Each field has its text and meanings, as in pd_text and pd_value.

    A row with a column for each period becomes one for each rating in it, numbered by `part`.
    """
    bad_rows: str
    """The table of the others, with `source_row`, `rule` and `reason`."""
    data_rows: int
    footer_rows: int
    filtered_rows: int
    date_example: str


def type_cells(db: DuckDBPyConnection, cells: Cells, hints: Hints) -> Typed:
    """Raises an InputError that lists the bad rows, unless the layout sets them aside."""
    table, rules = cells.loaded.table, rules_for(cells.layout, cells.loaded.can_fail)
    meanings = meanings_of(db, cells, hints)
    judged = f"({sql(__file__, 'judged', rows=cells.rows, meanings=meanings, rules=rules)})"
    bad_rows = f"{table}_bad"
    db.execute(sql(__file__, "bad_rows", table=bad_rows, judged=judged, rules=rules))
    footer_rows = drop_units(db, cells, bad_rows) if count_rows(db, bad_rows) else 0
    footer_rows += drop_footer(db, cells, judged, bad_rows) if count_rows(db, bad_rows) else 0
    if not cells.layout.sets_aside and count_rows(db, bad_rows):
        raise InputError(*_describe(db, cells, bad_rows, rules))
    data_rows = count_rows(db, table)
    filtered_rows = data_rows - count_rows(db, cells.loaded.kept)
    rows = f"(from {judged} where broken is null)"
    if cells.layout.periods:
        rows = f"({sql(__file__, 'by_period', rows=rows, periods=cells.layout.periods)})"
    elif cells.layout.portfolio and (day := cells.layout.portfolio.cohort_date):
        rows = f"(select *, date '{day}' as date_day from {rows})"
    date_example = "".join(meanings[field].example for field in cells.layout.having("date"))
    return Typed(cells, rows, bad_rows, data_rows, footer_rows, filtered_rows, date_example)


def _describe(db: DuckDBPyConnection, cells: Cells, bad_rows: str, rules: list[Rule]) -> list[str]:
    """A message for each distinct fault, in file order."""
    faults = db.execute(sql(__file__, "faults", table=bad_rows, most=MOST_LISTED)).fetchall()
    messages, name, bad, kept = [], cells.name, count_rows(db, bad_rows), count_rows(db, cells.loaded.kept)
    # Setting rows aside would only hide a wrong column, or a file that mixes two kinds of rating.
    is_widespread = bad > max(FEW_BAD_ROWS * kept, 2)
    is_mixed = any(cell and is_short_term(cell) for *_, cell, _, _, _ in faults)
    way_out = "" if is_widespread or is_mixed else ', or set bad_rows = "set_aside"'
    for row, rows, reason, cell, index, are_alike, _ in faults:
        others = f" ({rows:,} rows {'have it' if are_alike else 'are like it'})" if rows > 1 else ""
        advice = f"{rules[index].advice(cell or '')}{way_out}."
        messages.append(f"{name}, row {row}: {reason}{others}.\n  {advice}")
    if faults and faults[0][-1] > MOST_LISTED:
        messages.append(f"{name}: {faults[0][-1] - MOST_LISTED:,} more kinds of fault are not listed.")
    if is_widespread and bad > MOST_LISTED:
        advice = "Check that the settings name the right columns and scale. If it mixes kinds of rows, use keep."
        messages.append(f"{name}: {bad:,} of its {kept:,} rows are bad.\n  {advice}")
    return messages
