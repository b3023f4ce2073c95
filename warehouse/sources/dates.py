"""Reads a column of dates. Its form is decided from the whole column, never value by value."""

import calendar
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal

Form = Literal["day", "month", "quarter", "year", "serial"]
Order = Literal["day_first", "month_first"]

_CLOCK = r"(?:[T ]|, ) *\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp][Mm])? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?"
_SAS_CLOCK, _ORACLE_CLOCK = r":\d\d:\d\d:\d\d(?:\.\d+)?", r" \d\d\.\d\d\.\d\d(?:\.\d+)? [AP]M"
TIME_OF_DAY = f"(?:{_CLOCK}|{_SAS_CLOCK}|{_ORACLE_CLOCK})$"

_MONTH_NAMES = [
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "januari februari mars april maj juni juli augusti september oktober november december",
    "januar februar marts april mai juni juli august september oktober november desember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
]
MONTHS = {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), start=1)
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"
}
_YEAR, _MONTH, _DAY = r"(?P<year>\d{4})", r"(?P<month>\d\d?)", r"(?P<day>\d\d?)"
_NAME, _GAP, _NTH = r"(?P<month>[a-zäéû]{3,9})", r"[-/., ]*", r"(?:st|nd|rd|th)?"
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_EITHER_ORDER = re.compile(r"(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4})")
_FORMS: list[tuple[Form, str]] = [
    ("quarter", rf"(?P<quarter>[1-4])\.? ?(?:q|kv\.?|kvartal|quartal)[-/ ]?{_YEAR}"),
    ("day", rf"{_YEAR}[-/. ] ?{_MONTH}[-/. ] ?{_DAY}\.?"),
    ("day", rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?:t?\d{{6}}z?)?"),
    ("day", rf"{_DAY}{_NTH}{_GAP}{_NAME}{_GAP}{_YEAR}"),
    ("day", rf"{_NAME}{_GAP}{_DAY}{_NTH}[-/., ]+{_YEAR}"),
    ("day", rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}"),
    ("month", rf"{_YEAR}(?:[-/]|[- ]?m){_MONTH}"),
    ("month", rf"{_YEAR}\.?(?P<month>\d\d)"),
    ("month", rf"{_MONTH}[-/.]{_YEAR}"),
    ("month", rf"{_NAME}{_GAP}{_YEAR}"),
    ("month", rf"{_YEAR}{_GAP}{_NAME}"),
    ("quarter", rf"{_YEAR}[-/: ]?(?:q|k|kv|t)0?(?P<quarter>[1-4])"),
    ("quarter", rf"[qk](?P<quarter>[1-4])[-/ ]?{_YEAR}"),
    ("year", _YEAR),
    ("serial", r"(?P<serial>\d{5})(?:[.,]\d+)?"),
]
_PATTERNS = [(form, re.compile(pattern)) for form, pattern in _FORMS]


class AmbiguousDatesError(ValueError):
    """The column does not show whether the day or the month comes first, or shows both."""


@dataclass(frozen=True)
class DateColumn:
    """A column's readable values. A period stands for its last day."""

    dates: dict[str, date]
    form: Form


def orders_shown(texts: Iterable[str]) -> dict[Order, str]:
    """Each order that some value can only be read in, with one such value."""
    shown: dict[Order, str] = {}
    for text in texts:
        if parts := _EITHER_ORDER.fullmatch(_bare(text)):
            first, second, year = map(int, parts.groups())
            if first > 12 and _date(year, second, first):
                shown.setdefault("day_first", text)
            elif second > 12 and _date(year, first, second):
                shown.setdefault("month_first", text)
    return shown


def read_dates(
    rows_by_text: Mapping[str, int], date_format: str | None = None, order_nearby: Order | None = None
) -> DateColumn:
    """Reads the values that share the column's commonest form, and leaves the others out.

    `order_nearby` is the order that the same table shows elsewhere. It settles a column in which
    no day is over 12.
    """
    readings = {text: _with_format(text, date_format) if date_format else None for text in rows_by_text}
    unread = [text for text, reading in readings.items() if not reading]
    if date_format:
        # Real dates from Excel or Parquet arrive as ISO text, whatever the portfolio's CSV files use.
        iso = [] if re.match("%Y.?%d", date_format) else [t for t in unread if _ISO.match(t)]
        readings |= {text: _read(_bare(text), "day_first") for text in iso}
    else:
        _require_not_half_converted(unread)
        order = _order(unread, order_nearby)
        readings |= {text: _read(_bare(text), order) for text in unread}
    rows_by_form: Counter[Form] = Counter()
    for text, reading in readings.items():
        if reading:
            rows_by_form[reading[1]] += rows_by_text[text]
    form: Form = max(sorted(rows_by_form), key=rows_by_form.__getitem__) if rows_by_form else "day"
    # One Excel column often holds real dates beside bare serial numbers.
    alike = {"day", "serial"} if form in ("day", "serial") else {form}
    return DateColumn({text: read[0] for text, read in readings.items() if read and read[1] in alike}, form)


@lru_cache(maxsize=100_000)
def form_of(text: str, date_format: str | None = None) -> Form | None:
    """The form in which a single value could be a date, in a year that statistics cover."""
    readings = [_with_format(text, date_format) if date_format else None]
    readings += [_read(_bare(text), "day_first") or _read(_bare(text), "month_first")]
    return next((read[1] for read in readings if read and 1600 <= read[0].year <= 2200), None)


def _bare(text: str) -> str:
    day = re.sub(TIME_OF_DAY, "", " ".join(text.split())).lower()
    day = re.sub(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", "", day)
    return re.sub(r"^(\d+)[.,]0+$", r"\1", day)


def _order(texts: list[str], nearby: Order | None) -> Order:
    shown = orders_shown(texts)
    if len(shown) == 2:
        raise AmbiguousDatesError(f'"{shown["day_first"]}" has the day first, but "{shown["month_first"]}" the month')
    if shown or nearby:
        return next(iter(shown), nearby or "day_first")
    for text in texts:
        if _read(_bare(text), "day_first") != _read(_bare(text), "month_first"):
            raise AmbiguousDatesError(f'day and month cannot be told apart in "{text}" or any other date')
    return "day_first"


def _require_not_half_converted(texts: list[str]) -> None:
    """Excel in another locale swaps day and month where it can, and leaves the days over 12 as text."""
    left = [max(int(parts[1]), int(parts[2])) for text in texts if (parts := _EITHER_ORDER.fullmatch(_bare(text)))]
    if len(left) < 5 or min(left) <= 12:
        return
    converted = [text for text in texts if _ISO.match(text)]
    if len(converted) >= 5 and max(text[8:10] for text in converted) <= "12":
        raise AmbiguousDatesError(
            f'only days up to 12 are real dates, as in "{converted[0]}", so a spreadsheet may have swapped their day '
            "and month. Export the file afresh, unless they are right"
        )


def _read(bare: str, order: Order) -> tuple[date, Form] | None:
    if parts := _EITHER_ORDER.fullmatch(bare):
        first, second, year = map(int, parts.groups())
        day = _date(year, second, first) if order == "day_first" else _date(year, first, second)
        return (day, "day") if day else None
    for form, pattern in _PATTERNS:
        if match := pattern.fullmatch(bare):
            day = _from_parts(match.groupdict())
            return (day, form) if day else None
    return None


def _from_parts(parts: dict[str, str]) -> date | None:
    if "serial" in parts:
        return date(1899, 12, 30) + timedelta(int(parts["serial"]))
    month = parts.get("month") or str(3 * int(parts.get("quarter", 4)))
    number = int(month) if month.isdigit() else MONTHS.get(month, 0)
    return _date(int(parts["year"]), number, int(parts["day"]) if "day" in parts else None)


def _date(year: int, month: int, day: int | None) -> date | None:
    try:
        return date(year, month, calendar.monthrange(year, month)[1] if day is None else day)
    except ValueError:
        return None


def _with_format(text: str, date_format: str) -> tuple[date, Form] | None:
    for candidate in (text, re.sub(TIME_OF_DAY, "", text)):
        try:
            read = datetime.strptime(candidate, date_format).date()
        except ValueError:
            continue
        if re.search("%[dj]", date_format):
            return read, "day"
        if re.search("%[mbB]", date_format):
            return read.replace(day=calendar.monthrange(read.year, read.month)[1]), "month"
        return date(read.year, 12, 31), "year"
    return None
