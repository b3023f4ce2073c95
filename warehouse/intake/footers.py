"""Finds the rows of a table that are not data: a row of units under the header, and closing notes and totals."""

import re

from duckdb import DuckDBPyConnection

from warehouse.database import count_rows
from warehouse.intake.cells import Cells
from warehouse.sources.source import NOT_FOUND, REMARK, SHEET_ERRORS
from warehouse.templates import literal

MOST_FOOTER_ROWS = 20
LONGEST_UNIT = 24
_UNIT_WORDS = """in of per t?eur t?usd gbp chf t?sek t?nok t?dkk pln czk jpy [kmb]n? mi?o thousands? millions? percent
    pct prozent bps? days? tage months? years? date datum text string char num(ber|eric)? int(eger)? float decimal
    fraction id code flag grade rating units? amount currency count 0/1 y/n 1?000s? [ymdjta]{2,4}"""
_UNIT = re.compile(rf"[(\[]\D*[)\]]|(?:[-/.,()\[\] %€$£¥'\u2019]|{'|'.join(_UNIT_WORDS.split())})+", re.IGNORECASE)


def is_unit(text: str) -> bool:
    return len(text) <= LONGEST_UNIT and bool(_UNIT.fullmatch(text))


def drop_units(db: DuckDBPyConnection, cells: Cells, bad_rows: str) -> int:
    """Removes the first row if it is bad and each of its cells is a unit or a type, and returns 1 if it did."""
    table, columns = cells.loaded.table, ", ".join(cells.layout.columns)
    [(row, *texts)] = db.execute(f"select source_row, {columns} from {table} order by source_row limit 1").fetchall()
    if not all(is_unit(text) for text in texts if text):
        return 0
    [(was_bad,)] = db.execute(f"delete from {bad_rows} where source_row = {row}").fetchall()
    if was_bad:
        db.execute(f"delete from {table} where source_row = {row}")
    return int(was_bad)


def drop_footer(db: DuckDBPyConnection, cells: Cells, judged: str, bad_rows: str) -> int:
    """Removes the footer from the cells and from the table of bad rows, and returns how many rows it had."""
    query = f"select max(source_row) from {judged} where {_is_data(cells)} or {_is_broken_data(cells)}"
    [(last,)] = db.execute(query).fetchall()
    if last is None:
        return 0
    footer = f"(select distinct source_row from {judged} where source_row > {last})"
    if (footer_rows := count_rows(db, footer)) > MOST_FOOTER_ROWS:
        return 0
    db.execute(f"delete from {cells.loaded.table} where source_row in {footer}")
    db.execute(f"delete from {bad_rows} where source_row > {last}")
    return footer_rows


def _is_broken_data(cells: Cells) -> str:
    """SQL that holds for a row that is cut off, or has a formula's error where its obligor, date or rating is."""
    keys = (part for field in cells.layout.having("entity", "date", "rating") for part in field.parts)
    return " or ".join(["starts_with(flaw, 'is cut off')", *(f"{key} in {SHEET_ERRORS + NOT_FOUND}" for key in keys)])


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
