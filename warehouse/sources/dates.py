"""Reads a column of dates. Its form is decided from the whole column, never value by value."""

import calendar
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

from warehouse.settings.base import FileOptions

Form = Literal["day", "month", "quarter", "half year", "year", "serial"]
Order = Literal["day_first", "month_first"]

_ZONE = r"(?:Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)"
_CLOCK = rf"(?:[T ]|, ) *\d{{1,2}}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp][Mm])? ?{_ZONE}?"
INSTANT = rf":\d\d(?:[.,]\d+)?(?: ?[AaPp][Mm])? ?{_ZONE}$"
"""The end of a time that says which zone it is in."""
_INSTANT_PARTS = re.compile(
    r"(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)?(?: ?([AaPp])[Mm])? ?(?:Z|UTC|GMT|(?:UTC|GMT)?([+-])(\d\d):?(\d\d)?)$"
)
EXCEL_ORIGIN, SAS_ORIGIN = date(1899, 12, 30), date(1960, 1, 1)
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
_DAY_NUMBER = re.compile(r"(-?\d{1,5})(?:[.,]\d+)?")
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
    ("half year", rf"{_YEAR}[-/ ]?[hs](?P<half>[12])"),
    ("half year", rf"[hs](?P<half>[12])[-/ ]?{_YEAR}"),
    ("year", _YEAR),
    ("serial", r"(?P<serial>\d{5})(?:[.,]\d+)?"),
]
_PATTERNS = [(form, re.compile(pattern)) for form, pattern in _FORMS]


class AmbiguousDatesError(ValueError):
    """The column could be read in two ways, such as with the day or with the month first."""

    def __init__(self, cause: str, advice: str = 'Set date_format, such as "%d/%m/%Y" or "%m/%d/%Y".') -> None:
        super().__init__(cause)
        self.advice = advice


@dataclass(frozen=True)
class DateStyle:
    """What the settings say of a file's dates."""

    format: str | None = None
    origin: date | None = None
    timezone: str = "UTC"

    @classmethod
    def of(cls, options: FileOptions, timezone: str = "UTC") -> "DateStyle":
        return cls(options.date_format, options.date_origin, timezone)


UNSTATED = DateStyle()


@dataclass(frozen=True)
class Nearby:
    """What the same table shows in its other files or columns."""

    order: Order | None = None
    counts_as_excel: bool = False
    """Whether some day number is too high to count from 1960."""


NOTHING_NEARBY = Nearby()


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


def counts_as_excel(texts: Iterable[str]) -> bool:
    """Whether the day numbers among these are Excel's, since as SAS's or Stata's some would lie after next year."""
    last = date(date.today().year + 1, 12, 31) - SAS_ORIGIN
    return any(last.days < int(found[1]) < 99_999 for text in texts if (found := _DAY_NUMBER.fullmatch(text)))


def read_dates(
    rows_by_text: Mapping[str, int], style: DateStyle = UNSTATED, nearby: Nearby = NOTHING_NEARBY
) -> DateColumn:
    """Reads the values that share the column's commonest form, and leaves the others out.

    `nearby` settles a column in which no day is over 12, or whose day numbers are all low.
    """
    readings = {text: _as_stated(text, style) for text in rows_by_text}
    unread = [text for text, reading in readings.items() if not reading]
    if style.format:
        # Real dates from Excel or Parquet arrive as ISO text, whatever the portfolio's CSV files use.
        iso = [] if re.match("%Y.?%d", style.format) else [t for t in unread if _ISO.match(t)]
        readings |= {text: _read(_bare(text), "day_first") for text in iso}
    else:
        _require_not_half_converted(unread)
        order = _order(unread, nearby.order)
        readings |= {text: _read(_bare(text), order) for text in unread}
    rows_by_form: Counter[Form] = Counter()
    for text, reading in readings.items():
        if reading:
            rows_by_form[reading[1]] += rows_by_text[text]
    form: Form = max(sorted(rows_by_form), key=rows_by_form.__getitem__) if rows_by_form else "day"
    # One Excel column often holds real dates beside bare serial numbers.
    alike = {"day", "serial"} if form in ("day", "serial") else {form}
    found = {text: read for text, read in readings.items() if read and read[1] in alike}
    if not style.format:
        _require_plain_numbers(found, nearby)
    return DateColumn({text: _in_zone(text, day, style.timezone) for text, (day, _) in found.items()}, form)


@lru_cache(maxsize=100_000)
def form_of(text: str, style: DateStyle = UNSTATED) -> Form | None:
    """The form in which a single value could be a date, in a year that statistics cover."""
    readings = [_as_stated(text, style), _read(_bare(text), "day_first") or _read(_bare(text), "month_first")]
    return next((read[1] for read in readings if read and 1600 <= read[0].year <= 2200), None)


def _as_stated(text: str, style: DateStyle) -> tuple[date, Form] | None:
    if style.origin and (number := _DAY_NUMBER.fullmatch(text)):
        return date.fromordinal(min(max(style.origin.toordinal() + int(number[1]), 1), date.max.toordinal())), "day"
    return _with_format(text, style.format) if style.format else None


def _in_zone(text: str, day: date, timezone: str) -> date:
    """The day in `timezone` of a time that names its own zone. Any other stays on the day that is written."""
    if ":" not in text or not (clock := _INSTANT_PARTS.search(text)) or not 1 < day.year < 9999:
        return day
    hour, minute, half, sign, hours_off, minutes_off = clock.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    offset = timedelta(hours=int(hours_off or 0), minutes=int(minutes_off or 0)) * (-1 if sign == "-" else 1)
    moment = datetime(day.year, day.month, day.day, tzinfo=UTC) + timedelta(hours=hours, minutes=int(minute)) - offset
    return moment.astimezone(ZoneInfo(timezone)).date()


def _require_plain_numbers(found: Mapping[str, tuple[date, Form]], nearby: Nearby) -> None:
    """Refuses a column of bare numbers that has a second plausible reading."""
    serials = [text for text, (_, form) in found.items() if form == "serial"]
    if serials and not (nearby.counts_as_excel or counts_as_excel(serials)):
        as_excel = found[serials[-1]][0]
        as_sas = as_excel + (SAS_ORIGIN - EXCEL_ORIGIN)
        raise AmbiguousDatesError(
            f'the day number "{serials[-1]}" is {as_excel} in Excel, and {as_sas} in SAS or Stata',
            f"Set date_origin = {SAS_ORIGIN} for SAS or Stata, 1970-01-01 for R, or {EXCEL_ORIGIN} for Excel.",
        )
    # 190101 is more likely a day of 2019 than a month of 1901.
    if found and min(found) < "1913" and all(len(text) == 6 and text.isdigit() and text[2:4] <= "12" for text in found):
        cause = f'"{min(found)}" could be a year and a month, or a day with a year of two digits'
        raise AmbiguousDatesError(cause, 'Set date_format to "%Y%m" or "%y%m%d".')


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
        return EXCEL_ORIGIN + timedelta(int(parts["serial"]))
    month = parts.get("month") or str(6 * int(parts["half"]) if "half" in parts else 3 * int(parts.get("quarter", 4)))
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
