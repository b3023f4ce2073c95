"""Reads each scenario's file, and stores the rows with which it continues its driver."""

from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from math import isclose
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.frames import Floats
from warehouse import database
from warehouse.errors import InputError, Problems
from warehouse.intake.macro import SeriesReader
from warehouse.schema import raw
from warehouse.settings.economy import Series
from warehouse.settings.projection import Change, Scenario
from warehouse.settings.root import Settings
from warehouse.templates import sql

STEPS = {0: "day or week", 1: "month", 3: "quarter", 6: "half year", 12: "year"}


def load_scenarios(
    db: DuckDBPyConnection, settings: Settings, files: Mapping[tuple[str, str], tuple[str, Path]]
) -> None:
    """The macro series must be stored already. A series that the driver subtracts is read from the same file."""
    problems, reader = Problems(), SeriesReader(db, settings.timezone)

    def continuation(name: str, label: str, series: str) -> pd.DataFrame:
        projection, (file, path) = settings.projections[name], files[name, label]
        economy, scenario = str(settings.portfolios[projection.portfolio].economy), projection.scenarios[label]
        history = db.sql(sql(__file__, "series_so_far", economy=economy, series=series)).to_arrow_table().to_pandas()
        options = scenario.reading(settings.economies[economy][series], series == projection.driver)
        rows = reader.read(file, path, series, options, is_deviation=bool(scenario.baseline))[1]
        if not scenario.baseline:
            return _continuation(file, series, rows, history)
        if len(history):
            step, last = int(history.step_months.iloc[0]), history.observed_on.iloc[-1]
            rows = rows[[_period(day, step) > _period(last, step) for day in rows.observed_on]]
        rows, values = _continuation(file, series, rows, history), projection.scenarios[scenario.baseline].values
        if values is None:
            base = continuation(name, scenario.baseline, series).value.to_numpy()
        else:
            base = _as_observations(values, history, options, projection.change_of(options))
        if len(base) < len(rows):
            raise InputError(f'{file} goes on for longer than its baseline "{scenario.baseline}". Extend that.')
        step = int(history.step_months.iloc[0])
        return rows.assign(value=_deviated(base[: len(rows)], rows.value.to_numpy(), scenario, options, step))

    for (name, label), (file, _) in files.items():
        projection = settings.projections[name]
        for series in filter(None, [projection.driver, settings.driver_of(projection).minus]):
            with problems.collect():
                try:
                    rows = continuation(name, label, series)
                except InputError as error:
                    raise InputError(f"projections.{name}.scenarios.{label}: {error}") from None
                economy = settings.portfolios[projection.portfolio].economy
                place = {"projection": name, "scenario": label, "economy": economy, "series": series}
                database.append(db, raw.SCENARIO_ROWS, rows.assign(**place, source_file=file))
    problems.raise_any()


def _as_observations(values: list[float], history: pd.DataFrame, series: Series, change: Change) -> Floats:
    """A scenario's yearly values of the driver, as the series' own file would have them."""
    if history.step_months.iloc[0] != 12 or series.minus or (series.growth and change != "growth"):
        raise InputError("a baseline can be given as values only for a plain yearly series. Give it as a file.")
    if series.growth or change == "level":
        return np.array(values)
    last = float(history.value.iloc[-1])
    path = last * np.cumprod(1 + np.array(values) / 100) if change == "growth" else last + np.cumsum(values)
    return np.asarray(path, float)


def _deviated(base: Floats, deviations: Floats, scenario: Scenario, series: Series, step: int) -> Floats:
    """A level that stays 2% under its baseline grows more slowly in the first period alone."""
    if scenario.deviation == "points":
        return base + deviations
    if (ratios := 1 + deviations / 100).min() <= 0:
        raise InputError(f"a level cannot be {-deviations.min():g}% under its baseline.")
    if not series.growth:
        return base * ratios
    changes = (ratios / np.append(1, ratios[:-1])) ** (12 / step if series.growth == "annualised" else 1)
    return np.asarray((100 + base) * changes - 100)


def _continuation(file: str, series: str, rows: pd.DataFrame, history: pd.DataFrame) -> pd.DataFrame:
    """The rows after the history's last, which must follow it without a gap and complete a year."""
    if history.empty:
        raise InputError(f'"{series}" has no value up to as_of, so there is nothing to continue.')
    last, step, fault = (
        history.observed_on.iloc[-1],
        int(history.step_months.iloc[0]),
        f'{file} does not continue "{series}"',
    )
    period = STEPS.get(step, f"{step} months")
    known = {_period(day, step): value for day, value in zip(history.observed_on, history.value, strict=True)}
    is_new = [_period(day, step) > _period(last, step) for day in rows.observed_on]
    for row in rows[[not own for own in is_new]].itertuples():
        if not isclose(row.value, actual := known.get(_period(row.observed_on, step), row.value), rel_tol=1e-9):
            raise InputError(
                f"{fault}, which is known up to {last}. Row {row.source_row} has {row.value:g} for {row.observed_on}, "
                f"where the series has {actual:g}. Use a later scenario, or set as_of to the day before it starts."
            )
    days = list((new := rows[is_new]).observed_on)
    if step and len({_period(day, step) for day in rows.observed_on}) < len(rows):
        raise InputError(f"{fault}, which has one value for each {period}, where this file has several.")
    if not days:
        raise InputError(f"{fault}: it has nothing after {last}, where the series ends.")
    for (day, later), number in zip(pairwise([last, *days]), new.source_row, strict=True):
        if _period(later, step or 1) - _period(day, step or 1) not in ([1] if step else [0, 1]):
            ending = "the series ends on" if day == last else "the row before is for"
            raise InputError(
                f"{fault}, which has a value for each {period}: {ending} {day}, and row "
                f"{number} is for {later}. Mend the file, or give the scenario as yearly values."
            )
    if _period(days[-1], step or 1) < _period(date(days[0].year, 12, 31), step or 1):
        raise InputError(f"{file} ends on {days[-1]}, before a year is complete. Only whole years count.")
    return new


def _period(day: date, step: int) -> int:
    """The number of the day's period, on which two files agree although one dates a quarter by its first day."""
    return (12 * day.year + day.month - 1) // step if step else day.toordinal()
