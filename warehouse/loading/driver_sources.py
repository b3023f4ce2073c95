"""Types the risk drivers of only those snapshots in which they are counted, which is about one month a year.

Typing forty drivers costs several times as much as all the rest of a file.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import pandas as pd

from warehouse import database
from warehouse.intake.layout import Layout
from warehouse.loading.files import File, Source
from warehouse.loading.loader import Loader
from warehouse.loading.reading import type_sources
from warehouse.loading.typed_folder import TypedFolder
from warehouse.settings.portfolio import Portfolio
from warehouse.spelling import fold


def first_reading(loader: Loader, layout: Layout, portfolio: Portfolio, sources: int) -> Layout:
    """The layout without its drivers, where a second reading can add them. They must not make any row a bad one."""
    drivers = layout.having("driver", "code")
    is_derived = not {fold(field.column) for field in drivers}.isdisjoint(map(fold, portfolio.derived))
    if (
        not loader.reads_drivers_apart
        or portfolio.history != "snapshots"
        or sources == 1
        or is_derived
        or layout.periods
    ):
        return layout
    return replace(layout, fields=[field for field in layout.fields if field not in drivers])


def with_drivers(
    loader: Loader, file: File, sources: list[Source], portfolio: Portfolio, as_of: date | None, folder: TypedFolder
) -> File:
    """Those of the file's sources whose drivers are counted, typed with them."""
    rater = "rater_text" if "rater" in file.layout else "''"
    is_default = "rating_is_default" if "rating" in file.layout else "false"
    query = f"""select {file.file_id} as file_id, {rater} as rater, date_day as day,
        bool_or({is_default} is not true) as has_others from {file.rows} group by all"""
    wanted = set(_wanted(database.frame(loader.db, query), portfolio, as_of)) or {file.sources[0].file_id}
    chosen = {own.file_id: source for own, source in zip(file.sources, sources, strict=True) if own.file_id in wanted}
    dates = [own.account.date_texts for own in file.sources]
    return File.of(loader.db, list(chosen), type_sources(loader.db, chosen.values(), folder.for_drivers(), dates))


def _wanted(days: pd.DataFrame, portfolio: Portfolio, as_of: date | None) -> Iterator[int]:
    """The files with rows of int_yearly_cohorts or int_book_months. A test of int_driver_members holds it to that."""
    counted, step = days.day - pd.Timedelta(days=portfolio.grace_days), portfolio.snapshot_months
    days = days.assign(month=-(-(counted.dt.year * 12 + counted.dt.month) // step) * step)
    days = days[days.month < _month_of(pd.Timestamp(as_of) + pd.Timedelta(days=1))] if as_of else days
    by_file = days.groupby("file_id")
    shows_the_book = by_file.has_others.transform("any") | (by_file.day.transform("nunique") == 1)
    first = _month_of(portfolio.initial_cohort) if portfolio.initial_cohort else 0
    # A list of defaults is no snapshot, but only dbt knows all that makes a row a default.
    for rows in (days[shows_the_book], days):
        for _, months in rows.groupby("rater").month:
            ends = months[months % portfolio.cohort_months == 0]
            needed = [*ends[(ends.max() - ends) % 12 == 0], ends[ends >= first].min(), months.max()]
            yield from days.file_id[days.month.isin(needed)]


def _month_of(day: date) -> int:
    return day.year * 12 + day.month
