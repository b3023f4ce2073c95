"""Excel workbooks, old and new."""

import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from duckdb import DuckDBPyConnection
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from warehouse.errors import InputError, quoted
from warehouse.settings.base import FileOptions
from warehouse.sources.shown_cells import UNSAVED, shown_cells
from warehouse.sources.source import HEADER_SEARCH_ROWS, Row, Sheet, Source, header_fit, load_rows, numbered
from warehouse.spelling import fold

LARGEST_UNPACKED = 2_000_000_000
MOST_CELLS = 100_000_000
EXACT_BELOW = 1e15
"""A spreadsheet keeps 15 digits of a number."""


class Decimals(str):
    """The text of a cell that is stored as a number with decimals."""


@dataclass(frozen=True)
class Cells:
    rows: list[list[str]]
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]]
    """The first and last row and column of each merged range."""

    def unmerged(self) -> list[list[str]]:
        """Each merged range's value in all its rows, and in all its columns unless it is a title or a note."""
        rows = [list(row) for row in self.rows]
        for (top, left), (bottom, right) in self.merged:
            if top < len(rows) and left < len(rows[top]):
                is_alone = sum(map(bool, self.rows[top])) == 1
                for row in rows[top : bottom + 1]:
                    for column in range(left, left + 1 if is_alone else min(right + 1, len(row))):
                        row[column] = self.rows[top][left]
        return rows


class Worksheet(Source):
    def __init__(self, path: Path, name: str, wanted: Sequence[str], options: FileOptions) -> None:
        self.path, self.name = path, name
        try:
            self._sheets = self._read(path, options.sheet)
        except (CalamineError, zipfile.BadZipFile) as error:
            raise InputError(f"{name} is not a readable Excel workbook: {error}.") from None
        tables = {title: own.unmerged() if own.merged else own.rows for title, own in self._sheets.items()}
        fits = {title: header_fit(rows[:HEADER_SEARCH_ROWS], wanted) for title, rows in tables.items()}
        most_found = max((found for found, _, _ in fits.values()), default=0)
        self.titles = [title for title, (found, width, _) in fits.items() if width and found == most_found]
        """The sheets that could hold the table."""
        if not self.titles:
            raise InputError(f"{name} is empty.", *filter(None, [self.doubt]))
        title = self.titles[0]
        self._rows, index, self.format = tables[title], fits[title][2], f'the sheet "{title}" of a workbook'
        # A heading that is merged downwards makes the header two rows tall, with the columns' names in the lower.
        index = max([index, *(bottom for (top, _), (bottom, _) in self._sheets[title].merged if top == index)])
        self.header, self._header_index = self._rows[min(index, len(self._rows) - 1)], index
        if not options.header:
            self.header, self._header_index = numbered(len(self.header)), -1

    def load(self, db: DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        if self.titles[1:]:
            raise InputError(f"{self.name}: the table could be on {quoted(self.titles)}. Name one with sheet.")
        self._show(self.titles, with_percent=False)
        load_rows(db, table, self._data_rows(columns), columns)

    def is_numeric(self, at: int) -> bool:
        marked = (row[at] for row in self._rows[self._header_index + 1 :] if at < len(row))
        return {type(cell) for cell in marked if "." in cell or "," in cell} == {Decimals}

    def sheets(self, db: DuckDBPyConnection) -> dict[str, Sheet]:
        """A number that is shown as a percentage gets its sign, as in a CSV file saved from the sheet."""
        self._show(list(self._sheets), with_percent=True)
        return {title: list(enumerate(map(list, own.rows), start=1)) for title, own in self._sheets.items()}

    def _data_rows(self, columns: Mapping[str, int]) -> Iterator[Row]:
        cells, first = self._sheets[self.titles[0]], self._header_index + 1
        for number, row in enumerate((cells.unmerged() if cells.merged else cells.rows)[first:], start=first + 1):
            flaw = None
            if UNSAVED in row and (unsaved := [self.header[at] for at in columns.values() if row[at] == UNSAVED]):
                flaw = f'has a formula with no saved value in column "{unsaved[0]}". Open and save the workbook'
            yield number, row, flaw

    def _show(self, titles: list[str], with_percent: bool) -> None:
        """Puts what each cell shows in place of its value, where the two differ."""
        try:
            shown = list(shown_cells(self.path, titles, with_percent))
        except Exception as error:
            # Each library has failures of its own for a file that it cannot parse.
            raise InputError(f"{self.name}: its formats cannot be read ({error}). Save it again, or as CSV.") from None
        for title, row, column, text in shown:
            rows = self._sheets[title].rows
            rows.extend([""] * len(rows[0] if rows else []) for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = Decimals(text) if text.endswith("%") else text

    def _read(self, path: Path, sheet: str | None) -> dict[str, Cells]:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                    raise InputError(f"{self.name} unpacks to more than the limit of 2 GB. Save it as CSV.")
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        hidden = [own.name for own in workbook.sheets_metadata if own.visible != SheetVisibleEnum.Visible]
        titles = [own for own in workbook.sheet_names if (fold(own) == fold(sheet) if sheet else own not in hidden)]
        if sheet and not titles:
            raise InputError(f'{self.name} has no sheet "{sheet}". It has {quoted(workbook.sheet_names)}.')
        if hidden and not sheet:
            self.doubt = f"{self.name}: a hidden sheet is read only if sheet names it. It has {quoted(hidden)}."
        sheets = {}
        for title in titles:
            cells = workbook.get_sheet_by_name(title)
            if cells.end and (cells.end[0] + 1) * (cells.end[1] + 1) > MOST_CELLS:
                raise InputError(f'{self.name}: "{title}" spans more than the limit of {MOST_CELLS:,} cells.')
            rows = [list(map(_as_text, row)) for row in cells.to_python(skip_empty_area=False)]
            sheets[title] = Cells(rows, cells.merged_cell_ranges or [])
        return sheets


def _as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    if isinstance(cell, int | float) and abs(cell) >= EXACT_BELOW:
        return f"{cell:.14E}"
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, float):
        return Decimals(cell)
    return str(cell).lower() if isinstance(cell, bool) else str(cell)
