"""Finds the notes and totals that close a file: last rows with nothing like a date or a rating."""

from duckdb import DuckDBPyConnection

from warehouse.database import count_rows
from warehouse.intake.cells import Cells
from warehouse.sources.source import REMARK
from warehouse.templates import literal

MOST_FOOTER_ROWS = 20


def drop_footer(db: DuckDBPyConnection, cells: Cells, judged: str, bad_rows: str) -> int:
    """Removes the footer from the cells and from the table of bad rows, and returns how many rows it had."""
    query = f"select max(source_row) from {judged} where {_is_data(cells)} or starts_with(flaw, 'is cut off')"
    [(last,)] = db.execute(query).fetchall()
    if last is None:
        return 0
    footer = f"(select distinct source_row from {judged} where source_row > {last})"
    if (footer_rows := count_rows(db, footer)) > MOST_FOOTER_ROWS:
        return 0
    db.execute(f"delete from {cells.loaded.table} where source_row in {footer}")
    db.execute(f"delete from {bad_rows} where source_row > {last}")
    return footer_rows


def _is_data(cells: Cells) -> str:
    """SQL that holds for a judged row that is no footer, however bad it is."""
    layout = cells.layout
    others = [field.text for field in layout.fields if field.role not in ("entity", "date")]
    is_described = "true" if layout.is_register else f"coalesce({', '.join(others)}) is not null"
    if "date" not in layout:
        return f"({is_described} and coalesce(flaw, '') not like 'looks like a remark%')"
    signs = ["date_day is not null", "regexp_full_match(date_text, '[-/.\\d]*\\d[-/.]\\d[-/.\\d]*')"]
    if "entity" in layout:
        # A whole row that follows on, names an obligor and fills its cells.
        is_filled = "date_text is not null and rating_text is not null" if "rating" in layout else is_described
        is_remark = f"regexp_matches(entity_text, {literal(f'^(?:{REMARK.pattern})')}, 'i')"
        last_rows = f"from {cells.loaded.table} order by source_row desc limit {2 * MOST_FOOTER_ROWS}"
        follows_on = f"source_row in (select source_row + 1 {last_rows})"
        signs.append(f"({follows_on} and flaw is null and not {is_remark} and {is_filled})")
    if "rating" in layout:
        signs.append("rating_is_known")
    elif "entity" in layout:
        signs.append("(regexp_matches(date_text, '\\d') and coalesce(flaw, '') not like 'looks like a remark%')")
    else:
        signs.append("not regexp_matches(coalesce(date_text, ''), '^\\PN')")
    return " or ".join(signs)
