"""What one column's contents could be."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from warehouse.drafting import headings
from warehouse.errors import quoted
from warehouse.intake.meanings import FALSE, TRUE
from warehouse.sources import dates
from warehouse.sources.numbers import MISSING

SHORT_YEARS = ("%d-%b-%y", "%d %b %y", "%d%b%y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y")
ORIGINS = {dates.SAS_ORIGIN: "SAS or Stata", dates.EXCEL_ORIGIN: "Excel", date(1970, 1, 1): "R"}


@dataclass(eq=False)
class Column:
    name: str
    values: pd.Series
    """Text, or NaN."""
    parts: tuple[str, ...] = ()
    """For a date that is joined from several columns, their names."""
    is_sampled: bool = False
    """Whether it has only some of the table's rows."""

    def says(self, *patterns: re.Pattern[str]) -> bool:
        return any(pattern.search(self.words) for pattern in patterns)

    def share(self, holds: Callable[[str], object]) -> float:
        """Of the cells that are filled, judged on the commonest values."""
        counts = self.counts.head(1000)
        return float(counts[[bool(holds(value)) for value in counts.index]].sum() / counts.sum()) if len(counts) else 0

    @property
    def setting(self) -> str | list[str]:
        return list(self.parts) or self.name

    @property
    def in_sql(self) -> str:
        """Its name as an expression of `derived` writes it."""
        return '"' + self.name.replace('"', '""') + '"'

    @property
    def described(self) -> str:
        examples = quoted(value[:20] for value in self.counts.index[:4])
        return f"{self.distinct:,} values{' in the sample' * self.is_sampled}, such as {examples}"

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
        return self.share(lambda text: is_number(text) or text.lower() in MISSING) >= 0.95 and self.share(is_number) > 0

    @cached_property
    def numbers(self) -> pd.Series:
        """Roughly, whatever the decimal mark, or NaN."""
        text = self.values.str.replace(r"[ '%]|[.,](?=\d{3}[.,])", "", regex=True).str.replace(",", ".")
        return pd.to_numeric(text, errors="coerce").astype(float) / np.where(self.values.str.endswith("%"), 100, 1)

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
    def date_styles(self) -> list[dates.DateStyle]:
        """Each way in which it could be read as dates, the likeliest first."""
        if self.share(dates.form_of) < 0.8:
            styles = [dates.DateStyle(form) for form in SHORT_YEARS]
            return [own for own in styles if self.share(partial(dates.form_of, style=own)) > 0.95]
        if self.is_whole and not self._could_be_numbered_dates():
            return []
        try:
            dates.read_dates(self.counts.to_dict())
        except dates.AmbiguousDatesError as error:
            if "date_origin" in error.advice:
                return [dates.DateStyle(origin=origin) for origin in ORIGINS]
            mark = next((letter for letter in self.counts.index[0] if letter in "/.- "), None)
            forms = [f"%d{mark}%m{mark}%Y", f"%m{mark}%d{mark}%Y"] if mark else ["%y%m%d", "%Y%m"]
            # Read the wrong way round, the firsts of all months fall in January.
            return sorted(map(dates.DateStyle, forms), key=lambda style: -self.read_as(style).dt.month.nunique())
        return [dates.UNSTATED]

    @cached_property
    def days(self) -> pd.Series:
        """In the likeliest style. Only for a column that has one."""
        return self.read_as(self.date_styles[0])

    @cached_property
    def date_form(self) -> str | None:
        return dates.form_of(self.counts.index[0], self.date_styles[0]) if self.date_styles else None

    def read_as(self, style: dates.DateStyle) -> pd.Series:
        texts = self.values.str.replace(dates.TIME_OF_DAY, "", regex=True)
        read = dates.read_dates(texts.value_counts().to_dict(), style).dates
        return pd.to_datetime(texts.map({text: str(day) for text, day in read.items() if 1900 < day.year < 2200}))

    def _could_be_numbered_dates(self) -> bool:
        """An id or an amount can pass for a year, a month or a day number."""
        if self.says(headings.DATE, headings.END_DATE):
            return True
        texts = [text for text in self.counts.index[:1000] if dates.form_of(text)]
        if dates.form_of(texts[0]) == "serial":
            numbers = pd.to_timedelta([int(text[:5]) for text in texts], "D")
            return any(np.isin((pd.Timestamp(own) + numbers).day, (1, 28, 29, 30, 31)).all() for own in ORIGINS)
        return len(texts) == len(self.counts[:1000]) and all(
            1950 <= int(text[:4]) <= date.today().year + 1 for text in texts
        )


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+(]?[.,]?\d[\d.,% ')]*([eE][-+]?\d+)?", text))


def combinations(*columns: Column | None) -> NDArray[np.int64]:
    """A number for each different combination of the columns' values."""
    first, *others = filter(None, columns)
    codes = first.codes
    for column in others:
        codes = pd.factorize(codes * (column.distinct + 1) + column.codes)[0]
    return np.asarray(codes)


def count_combinations(*columns: Column | None) -> int:
    return len(pd.unique(combinations(*columns)))
