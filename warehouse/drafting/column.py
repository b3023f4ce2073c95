"""What one column's contents could be."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from warehouse.drafting import headings
from warehouse.drafting.headings import Topic
from warehouse.errors import quoted
from warehouse.intake.meanings import FALSE, TRUE
from warehouse.sources import dates
from warehouse.sources.numbers import MISSING

SHORT_YEARS = ("%d-%b-%y", "%d %b %y", "%d%b%y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%b-%y")
ORIGINS = {dates.SAS_ORIGIN: "SAS or Stata", dates.EXCEL_ORIGIN: "Excel", date(1970, 1, 1): "R"}
_PLAIN_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


@dataclass(eq=False)
class Column:
    name: str
    values: pd.Series
    """Text, or NaN."""
    cell: str = ""
    """Its name in SQL on all the rows."""
    sources: tuple[str, ...] = ()
    """The columns that it is joined or derived from."""
    stated_style: dates.DateStyle = dates.UNSTATED

    def says(self, *topics: Topic) -> bool:
        return any(topic.is_mentioned_in(self.words) for topic in topics)

    def is_named(self, *topics: Topic) -> bool:
        return any(topic.is_named_by(self.words) for topic in topics)

    def share(self, holds: Callable[[str], object]) -> float:
        """Of the cells that are filled, judged on the commonest values."""
        counts = self.counts.head(1000)
        return float(counts[[bool(holds(value)) for value in counts.index]].sum() / counts.sum()) if len(counts) else 0

    @property
    def setting(self) -> str | list[str]:
        return self.name if self.cell else list(self.sources)

    @property
    def in_sql(self) -> str:
        """Its name as an expression of `derived` writes it."""
        return '"' + self.name.replace('"', '""') + '"'

    def divided_by(self, unit: int) -> str:
        """An expression of `derived` for its numbers as fractions, whatever the decimal mark."""
        return f"replace({self.in_sql}, ',', '.')::double / {unit}"

    @property
    def described(self) -> str:
        examples = quoted(value[:20] for value in self.counts.index[:4])
        return f'"{self.name}" has {self.distinct:,} value{"s" * (self.distinct != 1)}, such as {examples}.'

    @cached_property
    def words(self) -> str:
        return headings.words_of(self.name)

    @cached_property
    def counts(self) -> pd.Series:
        return self.values.value_counts()

    @cached_property
    def codes(self) -> NDArray[np.int64]:
        """A number for each different value, and 0 for an empty cell."""
        return np.asarray(pd.factorize(self.values)[0] + 1)

    @property
    def distinct(self) -> int:
        return len(self.counts)

    @cached_property
    def filled(self) -> float:
        return float(self.values.notna().mean())

    @cached_property
    def is_numeric(self) -> bool:
        is_number_or_none = self.share(lambda text: is_number(text) or text.lower() in MISSING) >= 0.95
        return is_number_or_none and bool(self.numbers.notna().any()) and not self.has_written_dates

    @cached_property
    def numbers(self) -> pd.Series:
        """Roughly, whatever the decimal mark, or NaN."""
        texts = self.counts.index.to_series()
        bare = texts.str.replace(r"[ '%]|[.,](\d{3}[.,])", r"\1", regex=True).str.replace(",", ".")
        read = pd.to_numeric(bare, errors="coerce").astype(float) / np.where(texts.str.endswith("%"), 100, 1)
        return self.values.map(read[np.isfinite(read)]).astype(float)

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and bool((self.numbers.dropna() % 1 == 0).all())

    @property
    def is_fractional(self) -> bool:
        return self.is_numeric and not self.is_whole

    @cached_property
    def flags(self) -> pd.Series | None:
        """None unless it is a flag that is sometimes set."""
        spellings = {label.lower() for label in self.counts.index[:20]}
        if not spellings.issubset(TRUE + FALSE) or spellings.isdisjoint(TRUE):
            return None
        return self.values.str.lower().isin(TRUE)

    @cached_property
    def has_written_dates(self) -> bool:
        return self.share(_PLAIN_NUMBER.fullmatch) < 0.8 and bool(self.date_styles)

    @cached_property
    def could_be_dates(self) -> bool:
        """An id or an amount can pass for a year or a day's number, so plain numbers need more to go by."""
        if self.has_written_dates or self.says(headings.MEASURE) or not self.date_styles:
            return self.has_written_dates
        is_calendar = self.date_form != "serial" and self.days.dt.year.between(1950, date.today().year + 1).all()
        return bool(self.says(headings.DATE, headings.MADE) or is_calendar)

    @cached_property
    def date_styles(self) -> list[dates.DateStyle]:
        """Each way in which it could be read as dates, the likeliest first."""
        stated, styles = self.stated_style, [dates.UNSTATED]
        if stated != dates.UNSTATED and self.read_as(stated).count() > 0.8 * self.values.count():
            return [stated]
        if self.share(dates.form_of) < 0.8:
            first = self.counts.index[:3]
            near = [own for own in map(dates.DateStyle, SHORT_YEARS) if any(dates.form_of(text, own) for text in first)]
            styles = [own for own in near if self.share(partial(dates.form_of, style=own)) > 0.95]
        elif self.share(lambda text: dates.form_of(text) == "serial") > 0.8:
            styles = [dates.DateStyle(origin=origin) for origin in ORIGINS]
            styles = styles[1:2] if dates.counts_as_excel(self.counts.index) else styles
        elif self.read_as(dates.UNSTATED).isna().all():
            mark = next((letter for letter in self.counts.index[0] if letter in "/.- "), None)
            forms = [f"%d{mark}%m{mark}%Y", f"%m{mark}%d{mark}%Y"] if mark else ["%y%m%d", "%Y%m"]
            # Read the wrong way round, the firsts of all months fall in January.
            styles = sorted(map(dates.DateStyle, forms), key=lambda style: -self.read_as(style).dt.month.nunique())
        return [own for own in styles if self.read_as(own).count() > self.values.count() / 2]

    @cached_property
    def days(self) -> pd.Series:
        """In the likeliest style, or NaT."""
        return self.read_as(next(iter(self.date_styles), dates.UNSTATED))

    @cached_property
    def date_form(self) -> str | None:
        return dates.form_of(self.counts.index[0], self.stated_style) if self.date_styles else None

    def read_as(self, style: dates.DateStyle) -> pd.Series:
        texts = self.values.str.replace(dates.TIME_OF_DAY, "", regex=True)
        try:
            read = dates.read_dates(texts.value_counts().to_dict(), style).dates
        except dates.AmbiguousDatesError:
            read = {}
        days = {text: pd.Timestamp(day) for text, day in read.items() if 1900 < day.year < 2200}
        return pd.Series(days, dtype="datetime64[s]").reindex(texts).set_axis(texts.index)


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+(]?[.,]?\d[\d.,% ')]*([eE][-+]?\d+)?", text))


def joined(parts: list[Column]) -> Column:
    """The parts of a key, or a year with its month or quarter."""
    first, *others = (
        "Q" * (own.says(headings.QUARTER) and own.is_whole) + own.values.str.removesuffix(".0") for own in parts
    )
    names = tuple(own.name for own in parts)
    return Column(" ".join(names), first.str.cat(others, sep="-"), sources=names) if others else parts[0]


def combinations(*columns: Column | None) -> NDArray[np.int64]:
    """A number for each different combination of the columns' values."""
    first, *others = filter(None, columns)
    codes = first.codes
    for column in others:
        codes = pd.factorize(codes * (column.distinct + 1) + column.codes)[0]
    return np.asarray(codes)


def count_combinations(*columns: Column | None) -> int:
    return len(pd.unique(combinations(*columns)))


def determines(fine: Column, coarse: Column) -> bool:
    """Whether nearly each value of the fine column has one value of the coarse one."""
    return count_combinations(fine, coarse) <= 1.03 * count_combinations(fine)


def only(columns: Iterable[Column]) -> Column | None:
    """The one column, if there is no second."""
    found = list(columns)
    return found[0] if len(found) == 1 else None
