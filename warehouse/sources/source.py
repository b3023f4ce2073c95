"""What the readers of every file format share."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Literal

import pyarrow as pa
from duckdb import DuckDBPyConnection

from warehouse.errors import InputError, Problems, did_you_mean, quoted
from warehouse.spelling import fold

HEADER_SEARCH_ROWS = 100
# How a footer starts. Any other short row straight after the data is taken for one that was cut off.
REMARK = re.compile(
    r"[*#(©]|[^\d:]+:(\s|$)|(grand |sub)?(total|sum|source|note|generated|exported|printed|count|end of|gesamt"
    r"|copyright)(s|t|me|ma)?\b|\d+ (rows|records)",
    re.IGNORECASE,
)

SHEET_ERRORS = (
    "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#GETTING_DATA",
    "#BEZUG!", "#WERT!", "#ZAHL!", "#VALEUR!", "#NOM?", "#NOMBRE!", "#UNSAVED!",
)  # fmt: skip
"""What a spreadsheet shows for a formula that fails. The last is Notchwork's own, for one without a saved value."""
NOT_FOUND = ("#N/A", "#NV", "#N/D", "#N/B")
"""What it shows for a look-up that finds nothing."""

Row = tuple[int, Sequence[str], str | None]
"""A row's number, its cells, and what is wrong with its shape if anything is."""

Kind = Literal["id", "date", "number"]
CODE = " (code)"
"""Follows the name of a column with value labels, to name its values."""

Sheet = list[tuple[int, list[str]]]
"""Each row's number and cells."""


class Source(ABC):
    """One table in one file."""

    name: str
    header: Sequence[str]
    format: str
    """In words."""
    doubt: str | None = None
    """What could be the cause if a column is not found."""
    names_its_columns = False
    """Whether the format has names for them, so that the header cannot be a row of data."""
    rival_encoding: str | None = None
    """For text that may not be Western European, the likeliest other code page."""
    decimal_point_likely = True
    """Whether 1.234 is a little over one, unless its column shows otherwise."""
    can_have_footer = True
    """False for a format in which every row is a record."""

    def expect(self, kinds: Mapping[str, Kind]) -> None:  # noqa: B027
        """Says what some of the keys of the next `load` must hold, for a format in which that affects their text."""

    def is_numeric(self, at: int) -> bool:
        """Whether the file stores the column's cells as numbers. Their text then has a decimal point."""
        return False

    @abstractmethod
    def load(self, db: DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        """Creates a temporary table of the rows below the header, without the blank ones.

        It has `source_row`, `flaw`, and the trimmed text at each position of `columns` under its
        key. An empty cell is NULL.
        """

    @abstractmethod
    def sheets(self, db: DuckDBPyConnection) -> dict[str, Sheet]:
        """All the cells, titles and header included, for a small table whose layout is not known."""

    def positions(self, columns: Mapping[str, str]) -> dict[str, int]:
        found, problems = {}, Problems()
        for key, column in columns.items():
            with problems.collect():
                try:
                    found[key] = position(self.name, self.header, column)
                except InputError as error:
                    raise InputError(*error.problems, *filter(None, [self.doubt])) from None
        problems.raise_any()
        return found


def position(file: str, header: Sequence[str], column: str) -> int:
    """Where a column is. The exact spelling wins over one in another case."""
    alike = [at for at, cell in enumerate(header) if fold(cell) == fold(column)]
    matches = [at for at in alike if header[at].strip() == column] or alike
    if len(matches) > 1:
        raise InputError(f'{file}: {len(matches)} columns are named "{column}". Rename one.')
    if not matches:
        named = [cell for cell in header if cell.strip()]
        advice = did_you_mean(column, named) or f" It has {quoted(named) or 'no header'}."
        if column.isdigit() and len(column) < 4 and list(header) != numbered(len(header)):
            advice += " If the first row is data, set header = false."
        raise InputError(f'{file}: there is no column "{column}".{advice}')
    return matches[0]


def numbered(width: int) -> list[str]:
    """The names of the columns of a table without a header."""
    return [str(number) for number in range(1, width + 1)]


def header_fit(rows: Sequence[Sequence[str]], wanted: Iterable[str]) -> tuple[int, int, int]:
    """The likeliest header among a file's first rows: names found, width and index.

    Title rows are narrower than the table, so without a wanted name to go by the header is the
    first row that is about as wide as the widest. Notes beside the table do not count against it.
    """
    names = {fold(name) for name in wanted}
    found = [len(names.intersection(map(fold, row))) for row in rows]
    filled = [{at for at, cell in enumerate(row) if cell.strip()} for row in rows]
    if not any(filled):
        return 0, 0, 0
    best = [at for at in range(len(rows)) if found[at] == max(found)]

    def first_as_wide(places: set[int]) -> int:
        widths = {at: len(filled[at] & places) for at in best}
        widest = max(widths.values())
        return next(at for at in best if widths[at] >= max(min(widest, 2), widest * 0.75))

    times = Counter(place for places in filled for place in places)
    usual = {place for place in times if times[place] > len(rows) / 2}
    index = min(first_as_wide(places) for places in (set(times), usual) if places == set(times) or len(places) > 1)
    return found[index], len(filled[index]), index


def cleaned(text: str) -> str:
    """SQL for a cell without outer spaces of any kind, in one Unicode form, and NULL if empty."""
    unicode = f"nfc_normalize(regexp_replace(regexp_replace({text}, '\\p{{Cf}}', '', 'g'), '\\p{{Z}}', ' ', 'g'))"
    # Most cells are plain ASCII with nothing to trim, and the tests for that are far cheaper.
    is_padded = " or ".join([f"{text} < '!'", *(f"suffix({text}, e'{end}')" for end in (" ", r"\t", r"\r", r"\n"))])
    return f"""case
        when strlen({text}) <> length({text}) then nullif(trim({unicode}, e' \\t\\r\\n'), '')
        when {is_padded} then nullif(trim({text}, e' \\t\\r\\n'), '')
        else {text} end"""


def load_rows(db: DuckDBPyConnection, table: str, rows: Iterable[Row], columns: Mapping[str, int]) -> None:
    """`Source.load` for rows that Python has read."""
    schema = pa.schema([("source_row", pa.int64()), *((key, pa.string()) for key in ["flaw", *columns])])
    texts = ", ".join(f"{cleaned(key)} as {key}" for key in columns)
    db.register("batch", schema.empty_table())
    db.execute(f"create or replace temp table {table} as from batch")
    filled: Iterator[Row] = (row for row in rows if "".join(row[1]).strip())
    while batch := list(islice(filled, 100_000)):
        cells = [[row[at] if at < len(row) else "" for _, row, _ in batch] for at in columns.values()]
        db.register("batch", pa.table([[row[0] for row in batch], [row[2] for row in batch], *cells], schema=schema))
        db.execute(f"insert into {table} by name select source_row, flaw, {texts} from batch")
    db.unregister("batch")
