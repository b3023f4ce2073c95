"""Excel workbooks, old and new."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path

from duckdb import DuckDBPyConnection
from python_calamine import CalamineError, CalamineWorkbook

from warehouse.errors import InputError, quoted
from warehouse.settings.base import FileOptions
from warehouse.sources.source import HEADER_SEARCH_ROWS, Sheet, Source, header_fit, load_rows, numbered
from warehouse.spelling import fold

LARGEST_UNPACKED = 2_000_000_000
MOST_CELLS = 100_000_000


class Worksheet(Source):
    def __init__(self, path: Path, name: str, wanted: Sequence[str], options: FileOptions) -> None:
        self.path, self.name = path, name
        try:
            self._sheets = self._read(path, options.sheet)
        except (CalamineError, zipfile.BadZipFile) as error:
            raise InputError(f"{name} is not a readable Excel workbook: {error}.") from None
        fits = {title: header_fit(rows[:HEADER_SEARCH_ROWS], wanted) for title, rows in self._sheets.items()}
        most_found = max((found for found, _, _ in fits.values()), default=0)
        titles = [title for title, (found, width, _) in fits.items() if width and found == most_found]
        if not titles:
            raise InputError(f"{name} is empty.")
        self._rivals = titles if len(titles) > 1 else []
        self._rows, self._header_index = self._sheets[titles[0]], fits[titles[0]][2]
        self.header = self._rows[self._header_index]
        if not options.header:
            self.header, self._header_index = numbered(len(self.header)), -1

    def load(self, db: DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        if self._rivals:
            raise InputError(f"{self.name}: the table could be on {quoted(self._rivals)}. Name one with sheet.")
        first = self._header_index + 1
        rows = ((number, cells, None) for number, cells in enumerate(self._rows[first:], start=first + 1))
        load_rows(db, table, rows, columns)

    def sheets(self, db: DuckDBPyConnection) -> dict[str, Sheet]:
        """A number that is shown as a percentage gets its sign, as in a CSV file saved from the sheet."""
        sheets = {title: list(enumerate(map(list, rows), start=1)) for title, rows in self._sheets.items()}
        try:
            percentages = list(_percentages(self.path, list(sheets)))
        except (TypeError, ValueError, LookupError, SyntaxError):
            raise InputError(f"{self.name}: its percent formats cannot be read. Save it again, or as CSV.") from None
        for title, row, column, fraction in percentages:
            sheets[title][row][1][column] = f"{100 * fraction:.15g}%"
        return sheets

    def _read(self, path: Path, sheet: str | None) -> dict[str, list[list[str]]]:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                    raise InputError(f"{self.name} unpacks to more than the limit of 2 GB. Save it as CSV.")
                if not {"[Content_Types].xml", "mimetype"}.intersection(archive.namelist()):
                    raise InputError(f"{self.name} is a zip archive. Unpack it, and name the file inside.")
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        titles = [title for title in workbook.sheet_names if sheet is None or fold(title) == fold(sheet)]
        if sheet and not titles:
            raise InputError(f'{self.name} has no sheet "{sheet}". It has {quoted(workbook.sheet_names)}.')
        sheets = {}
        for title in titles:
            cells = workbook.get_sheet_by_name(title)
            if cells.end and (cells.end[0] + 1) * (cells.end[1] + 1) > MOST_CELLS:
                raise InputError(f'{self.name}: "{title}" spans more than the limit of {MOST_CELLS:,} cells.')
            sheets[title] = [list(map(_as_text, row)) for row in cells.to_python(skip_empty_area=False)]
        return sheets


def _percentages(path: Path, titles: list[str]) -> Iterator[tuple[str, int, int, float]]:
    """The sheet, row, column and value of each in an .xlsx file. calamine reads no formats, and openpyxl is slow."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    if not re.search(rb'numFmtId="(9|10)"|formatCode="[^"]*%', styles):
        return
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        for sheet in (book[title] for title in titles if book[title] not in book.chartsheets):
            sheet.reset_dimensions()
            for cell in (cell for row in sheet.iter_rows() for cell in row if type(cell.value) in (int, float)):
                # A sign in quotes or after a backslash is mere text.
                if "%" in re.sub(r'"[^"]*"|[\\_].', "", cell.number_format or ""):
                    yield sheet.title, cell.row - 1, cell.column - 1, cell.value


def _as_text(cell: object) -> str:
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).lower() if isinstance(cell, bool) else str(cell)
