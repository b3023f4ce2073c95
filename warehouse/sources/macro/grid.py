"""A sheet of a macro file, and what its two layouts share."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from warehouse.errors import InputError, did_you_mean, quoted
from warehouse.settings.economy import Series
from warehouse.sources.dates import MONTHS, DateStyle, form_of
from warehouse.sources.numbers import MISSING
from warehouse.sources.source import REMARK, Sheet, position
from warehouse.spelling import fold

YEAR = re.compile(r"(?<!\d)(?:1[6-9]|2[01])\d\d(?!\d)")

_FOOTNOTE = r"[*†‡¹²³]+|\s*\([a-z]{1,2}\)|\s+\(?\d[)/]|\s*\[\w+\]"
# Eurostat's flags, such as p for provisional. "bn" is a unit, and is not passed over.
_VALUE_MARKS = re.compile(rf"(?<=[\d:.])(?:{_FOOTNOTE}|\s+(?!bn)[bcdefnprsuz]{{1,3}})$")
_PERIOD_MARKS = re.compile(rf"(?<=\d)(?:{_FOOTNOTE}|\s*[epr])$", re.IGNORECASE)
_NUMBER = re.compile(r"[-+(\u2212\u2013]?[.,]?\d[-+\d.,%eE '\u2019)]*")
_QUARTER = re.compile(r"(?:q|k|kv|qtr|quart\w*?|kvartal)0?([1-4])|([1-4])\.?(?:q|kv\.?|quartal|kvartal)")
_MONTH = re.compile(r"(?:m|monat|month)(0?[1-9]|1[0-2])")


@dataclass(frozen=True)
class Cell:
    """An observation as it is written. `labels` are the row's other cells, by column name."""

    row: int
    period: str
    value: str
    labels: dict[str, str]

    @classmethod
    def unmarked(cls, row: int, period: str, value: str, labels: dict[str, str]) -> "Cell":
        return cls(row, _PERIOD_MARKS.sub("", period), _VALUE_MARKS.sub("", value), labels)


@dataclass(frozen=True)
class Found:
    date_column: str
    value_column: str
    cells: list[Cell]
    projected: Sequence[bool] = ()
    """For each cell, whether the file calls it a projection."""
    titles: Sequence[str] = ()
    """The rows above the values that hold a single cell."""


class Grid:
    def __init__(self, name: str, sheet: Sheet, series: Series) -> None:
        self.name, self.series = name, series
        tidied = ((number, [_tidy(cell) for cell in cells]) for number, cells in sheet)
        self.rows = [(number, cells) for number, cells in tidied if any(cells)]

    def form(self, cell: str) -> str | None:
        return form_of(_PERIOD_MARKS.sub("", cell), DateStyle.of(self.series)) if cell else None

    def kept(self, header: list[str], rows: Sheet) -> Sheet:
        for column, patterns in self.series.keep.items():
            at = position(self.name, header, column)
            values = sorted({cell_at(cells, at) for _, cells in rows})
            kept = {v for v in values if any(fold(v) == fold(p) or fnmatchcase(fold(v), fold(p)) for p in patterns)}
            if not kept:
                advice = did_you_mean(patterns[0], values) or f" It holds {quoted(values, most=10)}."
                raise InputError(f'{self.name}: keep matches no row in column "{column}".{advice}')
            rows = [row for row in rows if cell_at(row[1], at) in kept]
        return rows

    def require_whole(self, number: int, row: list[str], header: list[str], last_needed: int) -> None:
        if len(row) <= last_needed or (header and any(row[len(header) :])):
            cause = "The file may be cut off." if len(row) <= last_needed else "A decimal comma may need quotes."
            raise InputError(
                f"{self.name}, row {number}: {len(row)} fields where the header has {len(header)}. {cause}"
            )


def _tidy(cell: str) -> str:
    return cell.strip() if cell.isascii() else " ".join(unicodedata.normalize("NFC", cell).split()).strip("\u200b")


def cell_at(cells: Sequence[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def is_number(cell: str) -> bool:
    return cell.lower() not in MISSING and bool(_NUMBER.fullmatch(_VALUE_MARKS.sub("", cell)))


def resembles_a_period(cell: str) -> bool:
    """Such as "2021 est." or "FY2021". Its values are passed on, so that it is named as unreadable and not lost."""
    return len(YEAR.findall(cell)) == 1 and len(cell.split()) <= 2 and not REMARK.match(cell)


def part_of_year(cell: str) -> str | None:
    """A quarter or a month that stands apart from its year, as what follows the year in 2019Q4 or 2019M12."""
    text = fold(cell)
    if quarter := _QUARTER.fullmatch(text):
        return f"Q{quarter[1] or quarter[2]}"
    number = month[1] if (month := _MONTH.fullmatch(text)) else MONTHS.get(text.rstrip("."))
    return f"M{number}" if number else None
