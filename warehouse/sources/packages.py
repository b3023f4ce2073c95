"""SAS and Stata files, read in batches by ReadStat."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache
from itertools import count
from math import floor
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat
from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.settings.base import FileOptions
from warehouse.sources.code_pages import WESTERN, likelier_than_western
from warehouse.sources.formats import SAS, STATA, TRANSPORT
from warehouse.sources.source import CODE, Kind, Row, Sheet, Source, load_rows, numbered
from warehouse.sources.text import MOST_WORDS
from warehouse.sources.values import SINGLE_EXACT_BELOW, Single, as_text, float_text

BATCH_CELLS = 2_000_000
EPOCH = datetime(1960, 1, 1)
LEAP_SECONDS = """1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 1983-07
    1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07
    2017-01"""
"""The month that follows each."""
_LEAPS_AT = [
    (datetime.fromisoformat(f"{month}-01") - EPOCH).total_seconds() + before
    for before, month in enumerate(LEAP_SECONDS.split())
]
_READERS = {SAS: "read_sas7bdat", TRANSPORT: "read_xport", STATA: "read_dta"}


def _days(number: float) -> str:
    return (EPOCH + timedelta(floor(number))).date().isoformat()


def _periods(letter: str, in_a_year: int) -> Callable[[float], str]:
    return lambda number: (
        f"{1960 + floor(number) // in_a_year}{letter}{1 + floor(number) % in_a_year:0{in_a_year // 6}}"
    )


_DATE_FORMATS: dict[str, Callable[[float], str]] = {
    r"%-?(td|d)": _days,
    r"%-?t(?-i:C)": lambda milliseconds: _days((milliseconds / 1000 - bisect(_LEAPS_AT, milliseconds / 1000)) / 86_400),
    r"%-?tc": lambda milliseconds: _days(milliseconds / 86_400_000),
    r"%-?tw": lambda weeks: (
        (datetime(1960 + floor(weeks) // 52, 1, 7) + timedelta(floor(weeks) % 52 * 7)).date().isoformat()
    ),
    r"%-?tm": _periods("M", 12),
    r"%-?tq": _periods("Q", 4),
    r"%-?th": _periods("H", 2),
    r"(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|NLDATM[A-Z]*|[A-Z]{3}DFDT"
    r"|([BE]|IS)8601(D[NTXZ]|LX))[\d.]*$": lambda seconds: _days(seconds / 86_400),
    r"(DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|YEAR|QTRR?|MONTH|MONNAME|DAY|DOWNAME|JULIAN"
    r"|WEEKDAT[EX]|WORDDAT[EX]|WEEK[UVW]|NLDATE[A-Z]*|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX)"
    r"|([BE]|IS)8601DA)[\d.]*$": _days,
}
"""Stata's and SAS's. Both count from 1960, and only the format tells a date from any other number."""


def _format_name(shown: str) -> str:
    """A SAS format without the width that a column gives it, as GRADE for GRADE8. No name ends in a digit."""
    return shown.rstrip("0123456789.").upper()


def _require_one_whole_member(path: Path, name: str) -> None:
    """A transport file does not count its rows, and the library would take a second data set for more of them."""
    if path.stat().st_size % 80:
        raise InputError(f"{name} is a SAS transport file that is cut off.")
    with path.open("rb") as file:
        blocks = iter(lambda: file.read(80 * 50_000), b"")
        if sum(block.count(b"HEADER RECORD*******MEMB") for block in blocks) > 1:
            raise InputError(f"{name} holds several data sets. Export the one with the table alone.")


def _declares_unicode(path: Path) -> bool:
    """A SAS file's code page is often declared wrongly, but UTF-8 is never declared by mistake."""
    with path.open("rb") as file:
        return file.read(71)[70:] == b"\x14"


def _padded_width(shown: str) -> int:
    """The digits of a format with leading zeros, as SAS's Z8. and Stata's %08.0f have eight. 0 for any other."""
    found = re.fullmatch(r"Z(\d+)\.?0?|%-?0(\d+)\.0[fg]", shown, re.IGNORECASE)
    return int(found[1] or found[2]) if found else 0


class PackageFile(Source):
    """A column with value labels gives those, and a further column "NAME (code)" gives its values."""

    names_its_columns, can_have_footer = True, False

    def __init__(self, path: Path, name: str, format: str, options: FileOptions, catalog: Path | None) -> None:
        self.name, self.format, self._path, self._encoding = name, format, path, options.encoding_of(name)
        self._kind, self._expected = format, dict[str, Kind]()
        with path.open("rb") as file:
            self._declares_encoding = format == SAS or bool(re.match(rb"<stata_dta>.{17}1(1[89]|[2-9])", file.read(32)))
        if format == TRANSPORT:
            _require_one_whole_member(path, name)
        if format == SAS and self._encoding and _declares_unicode(path):
            self._encoding = None
        self._meta = self._read(metadataonly=True)[1]
        labels, named = self._meta.value_labels, self._meta.variable_to_label
        if catalog:
            labels = self._call("read_sas7bcat", catalog)[1].value_labels
            labels = {_format_name(own): texts for own, texts in labels.items()}
            named = {column: _format_name(own) for column, own in named.items()}
        self._labels = {column: labels[own] for column, own in named.items() if own in labels}
        self._columns = [(own, True) for own in self._meta.column_names] + [(own, False) for own in self._labels]
        names = self._decoded([column + CODE * (not is_labelled) for column, is_labelled in self._columns])
        self.header = names if options.header else numbered(len(names))

    def expect(self, kinds: Mapping[str, Kind]) -> None:
        self._expected = dict(kinds)

    def is_numeric(self, at: int) -> bool:
        column, is_labelled = self._columns[at]
        return self._meta.readstat_variable_types[column] != "string" and not (is_labelled and column in self._labels)

    def load(self, db: DuckDBPyConnection, table: str, columns: Mapping[str, int]) -> None:
        # A row may have its only values in columns that are not read, so a further cell keeps it from being blank.
        wanted = [(at, self._expected.get(key)) for key, at in columns.items()]
        rows = ((number, [*cells, "row"], None) for number, cells, _ in self._rows(wanted))
        load_rows(db, table, rows, {key: at for at, key in enumerate(columns)})

    def sheets(self, db: DuckDBPyConnection) -> dict[str, Sheet]:
        wanted = [(at, None) for at in range(len(self.header))]
        rows = ((number, [cell.strip() for cell in cells]) for number, cells, _ in self._rows(wanted))
        return {"": [(0, list(self.header)), *rows]}

    def _rows(self, places: Sequence[tuple[int, Kind | None]]) -> Iterator[Row]:
        columns = [(self._columns[at][0], self._labels_for(at, kind), kind) for at, kind in places]
        wanted, size = list({column for column, *_ in columns}), max(BATCH_CELLS // len(columns), 1000)
        for offset in count(0, size):
            values = self._read(usecols=wanted, row_offset=offset, row_limit=size)[0]
            texts = [self._texts(values[own[0]], *own) for own in columns]
            yield from ((number, cells, None) for number, cells in enumerate(zip(*texts, strict=True), offset + 1))
            if len(texts[0]) < size:
                return

    def _labels_for(self, at: int, kind: Kind | None) -> dict[Any, str]:
        """The labels that can stand for the values of a column that must hold that kind."""
        column, is_labelled = self._columns[at]
        labels = {value: str(label) for value, label in self._labels.get(column, {}).items() if is_labelled}
        if kind and self._meta.readstat_variable_types[column] != "string":
            # A special missing value is no id, date or number, whatever it is called.
            labels = {value: label for value, label in labels.items() if not isinstance(value, str)}
        if kind == "id" and (shared := [label for label, times in Counter(labels.values()).items() if times > 1]):
            raise InputError(
                f'{self.name}: several values of "{column}" have the label "{shared[0]}", and would be one obligor. '
                f'Name "{column}{CODE}" in its place.'
            )
        if kind == "number":
            # Alone, a label such as "None" would pass for a missing number.
            return {
                value: label if re.search(r"\d", label) else f"{as_text(value)} ({label})"
                for value, label in labels.items()
            }
        return labels

    def _texts(self, values: list[Any], column: str, labels: Mapping[Any, str], role: Kind | None) -> list[str]:
        kind = self._meta.readstat_variable_types[column]
        shown = self._meta.original_variable_types[column] or ""
        as_date = next((own for form, own in _DATE_FORMATS.items() if re.match(form, shown, re.IGNORECASE)), None)

        # SAS saves room by cutting bytes off a number: with three, whole numbers are exact only below 8,192.
        width = 8 if self._kind == STATA else min(self._meta.variable_storage_width[column], 8)
        exact_below, digits = 2 ** (8 * width - 11), _padded_width(shown)

        @cache
        def text(value: Any) -> str:
            if value in labels:
                return labels[value]
            if value is None or isinstance(value, str):
                # Among numbers, a letter is one of the special missing values.
                return value or "" if kind == "string" else ""
            try:
                if as_date:
                    return as_date(value)
            except (OverflowError, ValueError):
                return f"{value} as {shown}"
            if role == "id" and kind != "float":
                return (float_text(float(value), exact_below) or "").zfill(digits)
            if role == "id" and abs(value) < SINGLE_EXACT_BELOW and value % 1 == 0:
                return str(int(value)).zfill(digits)
            return as_text(Single(str(np.float32(value))) if kind == "float" else float(value)) or ""

        return self._decoded(list(map(text, values)))

    def _decoded(self, texts: list[str]) -> list[str]:
        """Text that was read byte for byte, in the encoding that is stated or else plain to see, as for a CSV file."""
        if self._declares_encoding or not (cells := {own: own.encode("latin-1") for own in texts if not own.isascii()}):
            return texts
        for encoding in ["utf-8", self._encoding or WESTERN]:
            try:
                decoded = {text: own.decode(encoding) for text, own in cells.items()}
                break
            except UnicodeDecodeError:
                decoded = {}
        words = [word for own in cells.values() for word in own.split() if not word.isascii()][:MOST_WORDS]
        rival = likelier_than_western(words) if encoding == WESTERN and not self._encoding else None
        if rival or not decoded:
            raise InputError(
                f"{self.name} does not say how its text is encoded, and it does not read as {encoding}. "
                f'Name its encoding, as in encoding = "{rival or "cp1250"}".'
            )
        return [decoded.get(own, own) for own in texts]

    def _read(self, **options: Any) -> tuple[Any, Any]:
        options |= {} if self._kind == TRANSPORT else {"user_missing": True}
        return self._call(_READERS[self._kind], self._path, disable_datetime_conversion=True, **options)

    def _call(self, reader: str, path: Path, **options: Any) -> tuple[Any, Any]:
        encoding = (self._encoding if self._kind == SAS else None) if self._declares_encoding else "latin1"
        try:
            with path.open("rb") as file:
                return tuple(getattr(pyreadstat, reader)(file, output_format="dict", encoding=encoding, **options))
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeDecodeError) as error:
            advice = "It may be cut off or damaged, or need its encoding named"
            name = self.name if path == self._path else f"{path.name}, the catalog of {self.name},"
            raise InputError(f"{name} cannot be read as a {self._kind} file: {error}. {advice}.") from None
