"""The cells of a workbook that show something other than the value that calamine reads.

calamine is fast, but reads neither errors nor formats. The slower libraries read a workbook again, and for .xlsx only
if a look at its XML finds any such cell.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from warehouse.sources.other_workbooks import errors_in_ods, errors_in_xlsb
from warehouse.sources.source import SHEET_ERRORS

UNSAVED = SHEET_ERRORS[-1]
Shown = tuple[str, int, int, str]
"""A cell's sheet, row and column, counted from 0, and its text."""

_LITERAL = r'"[^"]*"|\\.'
_ERROR = re.compile(rb""" t=["']e["']""")
_FORMULA_ALONE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)(?!\s*<(?:\w+:)?v>[^<])")
_RECALCULATES = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


def shown_cells(path: Path, titles: Collection[str], with_percent: bool) -> Iterator[Shown]:
    """Errors, formulas without a saved value, numbers padded with zeros, and if asked for, percentages."""
    if not zipfile.is_zipfile(path):
        yield from _in_xls(path, titles, with_percent)
        return
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in (names := archive.namelist()):
            errors = errors_in_ods(archive) if "content.xml" in names else errors_in_xlsb(archive)
            yield from (error for error in errors if error[0] in titles)
            return
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
        # A library that cannot calculate saves 0 for each formula, and asks Excel to put that right.
        zero_is_unsaved = bool(_RECALCULATES.search(archive.read("xl/workbook.xml")))
        has_errors = has_unsaved = False
        for sheet in (archive.read(name) for name in names if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)):
            has_errors |= bool(_ERROR.search(sheet))
            if b"f>" in sheet:
                has_unsaved |= bool(_FORMULA_ALONE.search(sheet)) or (zero_is_unsaved and b"f><v>0<" in sheet)
    has_percent = with_percent and re.search(rb'numFmtId="(9|10)"|formatCode="[^"]*%', styles)
    if has_errors or has_unsaved or has_percent or re.search(rb'formatCode="[^"#.]*00[^"#.]*"', styles):
        yield from _in_xlsx(path, titles, with_percent, has_unsaved, zero_is_unsaved)


def _in_xlsx(
    path: Path, titles: Collection[str], with_percent: bool, has_unsaved: bool, zero_is_unsaved: bool
) -> Iterator[Shown]:
    from openpyxl import load_workbook

    def cells(title: str, data_only: bool) -> Iterator[Any]:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = load_workbook(file, read_only=True, data_only=data_only)
            if book[title] not in book.chartsheets:
                book[title].reset_dimensions()
                yield from (cell for row in book[title].iter_rows() for cell in row if hasattr(cell, "row"))

    for title in titles:
        formulas = {(own.row, own.column) for own in cells(title, False) if own.data_type == "f"} if has_unsaved else ()
        for cell in cells(title, True):
            text = cell.value if cell.data_type == "e" else None
            if type(cell.value) in (int, float):
                text = _formatted(cell.value, cell.number_format or "", with_percent)
            is_blank = cell.value is None and cell.data_type != "str"
            if (cell.row, cell.column) in formulas and (is_blank or (zero_is_unsaved and cell.value == 0)):
                text = UNSAVED
            if text:
                yield title, cell.row - 1, cell.column - 1, text


def _in_xls(path: Path, titles: Collection[str], with_percent: bool) -> Iterator[Shown]:
    import xlrd

    book = xlrd.open_workbook(path, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)
    for sheet in map(book.sheet_by_name, titles):
        for row, column, cell in ((r, c, cell) for r in range(sheet.nrows) for c, cell in enumerate(sheet.row(r))):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield sheet.name, row, column, xlrd.error_text_from_code[cell.value]
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                if form and (text := _formatted(cell.value, form.format_str or "", with_percent)):
                    yield sheet.name, row, column, text


def _formatted(number: float, form: str, with_percent: bool) -> str | None:
    """The number as its format shows it, where that changes what it says."""
    is_percent, parts = _parsed(form)
    if is_percent:
        return f"{100 * number:.15g}%" if with_percent else None
    if not parts or not (0 <= number < 1e15 and number == int(number)):
        return None
    digits, shown = list(f"{int(number):0{parts.count(None)}}"), []
    for at, part in reversed(list(enumerate(parts))):
        shown.append(part if part is not None else "".join(digits) if at == parts.index(None) else digits.pop())
    return "".join(reversed(shown))


@cache
def _parsed(form: str) -> tuple[bool, list[str | None]]:
    """Whether it is a percentage, and for a pattern such as 000-0000 its literal parts, with None for each digit."""
    # A sign in quotes or after a backslash is mere text.
    bare = re.sub(rf"{_LITERAL}|_.", "", form)
    if not re.fullmatch(r"0[-0 /]*0", bare.strip()):
        return "%" in bare, []
    parts = re.findall(rf"{_LITERAL}|_.|.", form)
    return False, [None if part == "0" else part.strip('"\\') for part in parts if part[0] != "_"]
