"""Delimited text. DuckDB reads a regular file itself; Python reads one that needs care."""

import csv
import glob
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from statistics import mode

import duckdb

from warehouse.errors import InputError, quoted
from warehouse.settings.base import FileOptions
from warehouse.sources.lines import scan
from warehouse.sources.source import (
    HEADER_SEARCH_ROWS,
    REMARK,
    Row,
    Sheet,
    Source,
    cleaned,
    header_fit,
    load_rows,
    numbered,
)
from warehouse.sources.text import is_gzip, open_text, sniff_encoding

TAB = "\t"
DELIMITERS = f",;{TAB}|"
LONGEST_LINE = 1_000_000
_UNSPLIT_NUMBER = re.compile(r'[;\t|]"?[-+\u2212\u2013]?\d')


class DelimitedFile(Source):
    def __init__(self, path: Path, name: str, wanted: Sequence[str], options: FileOptions) -> None:
        csv.field_size_limit(LONGEST_LINE)
        self.path, self.name, self._has_header = path, name, options.header
        sniffed = sniff_encoding(path, name, options.encoding_of(name))
        self.encoding, self.doubt, self.rival_encoding = sniffed.name, sniffed.doubt, sniffed.rival
        lines = list(islice(self._lines(), HEADER_SEARCH_ROWS))
        stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE) if lines else None
        readings = {mark: self._preview(lines, mark) for mark in (stated[1] if stated else DELIMITERS)}
        self.delimiter = max(readings, key=lambda mark: _merit(readings[mark], wanted))
        _, width, index = header_fit(readings[self.delimiter], wanted)
        if not width:
            raise InputError(f"{name} is empty.")
        self.header, self.header_row = readings[self.delimiter][index], index + 1
        if not options.header:
            widths = [len(row) for row in readings[self.delimiter][bool(stated) :] if "".join(row).strip()]
            self.header, self.header_row = numbered(mode(widths or [1])), int(bool(stated))
        self._width = max(at for at, cell in enumerate(self.header, start=1) if cell.strip())
        self.decimal_point_likely = self.delimiter == ","
        self.format = (
            f"{self.encoding} text, delimited by {'tabs' if self.delimiter == TAB else quoted(self.delimiter)}"
        )

    def sheets(self, db: duckdb.DuckDBPyConnection) -> dict[str, Sheet]:
        return {"": [(number, cells) for number, cells, _ in self._records()]}

    def load(self, db: duckdb.DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        if not (self.encoding.startswith("utf-8") and self._load_natively(db, table, columns)):
            load_rows(db, table, self._rows(), columns)
        # The encoding does not matter while every cell that is used is ASCII.
        cells = f"concat({', '.join(columns)})"
        if self.doubt and db.execute(f"from {table} where strlen({cells}) <> length({cells}) limit 1").fetchall():
            raise InputError(self.doubt)

    def _load_natively(self, db: duckdb.DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> bool:
        """False unless every line is one whole row, since only then are DuckDB's row numbers the file's."""
        if not (lines := scan(self.path, self.delimiter)):
            return False
        fields = [f"c{at}" for at in range(len(self.header))]
        texts = ", ".join(
            f"{fields[at] if lines.is_tidy else cleaned(fields[at])} as {key}" for key, at in columns.items()
        )
        try:
            [(rows,)] = db.execute(
                f"""create or replace temp table {table} as
                select ordinality + $skip as source_row, null::varchar as flaw, {texts}
                from read_csv($path, auto_detect = false, header = false, skip = $skip, delim = $delimiter,
                    quote = '"', escape = '"', columns = $fields, strict_mode = true,
                    compression = $compression, hive_partitioning = false, max_line_size = {LONGEST_LINE}
                ) with ordinality""",
                {
                    "path": glob.escape(str(self.path)),
                    "skip": self.header_row,
                    "delimiter": self.delimiter,
                    "fields": dict.fromkeys(fields, "varchar"),
                    "compression": "gzip" if is_gzip(self.path) else "none",
                },
            ).fetchall()
        except duckdb.InvalidInputException:
            return False
        except duckdb.IOException:
            # Tape tools pad a gzip file with zeros, which only Python's reader passes over.
            if not is_gzip(self.path):
                raise
            return False
        is_hollow = " and ".join(f"{key} is null" for key in columns)
        has_hollow_rows = db.execute(f"select 1 from {table} where {is_hollow} limit 1").fetchall()
        return not has_hollow_rows and bool(rows + self.header_row == lines.number)

    def _lines(self) -> Iterator[str]:
        try:
            with open_text(self.path, self.encoding) as file:
                for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ""), start=1):
                    if len(line) > LONGEST_LINE:
                        raise InputError(
                            f"{self.name}, line {number}: longer than the limit of {LONGEST_LINE:,} characters."
                        )
                    if "\0" in line:
                        raise InputError(
                            f"{self.name} is not a CSV, Parquet or Excel file, or is damaged: "
                            f"line {number} has a NUL byte."
                        )
                    # DOS programs end a file with Ctrl-Z.
                    yield line.removesuffix("\x1a")
        except UnicodeError:
            advice = 'Save it as UTF-8, or name its encoding, as in encoding = "cp1250".'
            raise InputError(self.doubt or f"{self.name} is not valid {self.encoding}. {advice}") from None

    @staticmethod
    def _preview(lines: Sequence[str], delimiter: str) -> list[list[str]]:
        try:
            return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return []

    def _rows(self) -> Iterator[Row]:
        width, after_blank = self._width, False
        for number, cells, is_ended in islice(self._records(), self.header_row, None):
            flaw = None
            is_stump = len(cells) < width and (len(cells) > 1 or not is_ended)
            if is_stump and REMARK.match(cells[0].strip()):
                flaw = f"looks like a remark, with {len(cells)} of {width} fields"
            elif is_stump and not after_blank:
                flaw = f"is cut off after {len(cells)} of {width} fields"
            elif len(cells) < width or "".join(cells[len(self.header) :]).strip():
                flaw = f"has {len(cells)} fields where {'the header has' if self._has_header else 'most have'} {width}"
            yield number, cells, flaw
            after_blank = not "".join(cells).strip() or (after_blank and len(cells) == 1)

    def _records(self) -> Iterator[tuple[int, list[str], bool]]:
        """Each row's number and cells, and whether a line end follows it."""
        last_line, exhausted = "", False

        def lines() -> Iterator[str]:
            nonlocal last_line, exhausted
            for last_line in self._lines():  # noqa: UP028
                yield last_line
            exhausted = True

        reader = csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True)
        number = line_before = 0
        try:
            for number, cells in enumerate(reader, start=1):
                spans_lines, line_before = reader.line_num - line_before > 1, reader.line_num
                if exhausted or (spans_lines and number > self.header_row and self._swallowed_rows(cells)):
                    raise InputError(
                        f"{self.name}, row {number}: a quotation mark opens and is not closed in that row. "
                        "The file may be cut off."
                    )
                yield number, cells, last_line.endswith("\n")
        except csv.Error as error:
            raise InputError(
                f"{self.name}, row {number + 1}: {error}. Look for a quotation mark that is not closed."
            ) from None

    def _swallowed_rows(self, cells: Sequence[str]) -> bool:
        """Whether a cell with line breaks is really other rows, caught between two stray quotes."""
        broken = (cell.count(self.delimiter) / cell.count("\n") for cell in cells if "\n" in cell)
        return any(delimiters_per_line >= max(self._width - 1, 2) for delimiters_per_line in broken)


def _merit(rows: Sequence[Sequence[str]], wanted: Sequence[str]) -> tuple[int, int, int, int]:
    """How well a delimiter splits the first rows: names found, rows fully split, rows as wide as the header, width."""
    found, width, index = header_fit(rows, wanted)
    regular = sum(len(row) == len(rows[index]) for row in rows[index:]) if width > 1 else 0
    # Commas in numbers split a semicolon or tab file just as evenly, but leave its delimiters inside the cells.
    clean = sum(len(row) > 1 and not any(map(_UNSPLIT_NUMBER.search, row)) for row in rows)
    return found, clean, regular, width
