"""Turns a series' cells into dated numbers, and stores them."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from math import gcd
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics.growth import LEAST_GROWTH, look_like_fractions
from warehouse import database
from warehouse.errors import InputError, Problems, quoted
from warehouse.schema import raw
from warehouse.settings.economy import Series
from warehouse.settings.root import Settings
from warehouse.sources import dates, numbers
from warehouse.sources.delimited import DelimitedFile
from warehouse.sources.macro.across import ACROSS, MEASURE
from warehouse.sources.macro.captions import deviation_words
from warehouse.sources.macro.extending import extended
from warehouse.sources.macro.grid import Cell, Found, is_number
from warehouse.sources.macro.layout import find_series
from warehouse.sources.opening import open_source, reading
from warehouse.sources.source import Sheet, Source, load_rows
from warehouse.sources.workbook import Decimals, Worksheet

LARGEST_FILE = 500_000_000
MOST_LISTED = 5
FREQUENCIES = ["month", "quarter", "year"]


def load_macro(db: DuckDBPyConnection, settings: Settings, files: Mapping[tuple[str, str], tuple[str, Path]]) -> None:
    problems, reader = Problems(), SeriesReader(db, settings.timezone)
    for (economy, name), (file, path) in files.items():
        series = settings.economies[economy][name]
        with problems.collect():
            found, observations = reader.read(file, path, name, series)
            observations = _history(file, observations, series)
            step, is_annualised = _step_months(list(observations.observed_on)), series.growth == "annualised"
            if is_annualised and not step:
                raise InputError(f'{file} has several values in a month, so growth cannot be "annualised".')
            place = {"economy": economy, "series": name, "source_file": file}
            described = place | vars(found) | series.model_dump() | {"is_growth": bool(series.growth)}
            described |= {"is_annualised": is_annualised, "step_months": step, "stated_as_of": settings.as_of}
            database.append(db, raw.SERIES_SETTINGS, pd.DataFrame([described]))
            database.append(db, raw.MACRO_ROWS, observations.assign(**place))
    problems.raise_any()


def _history(file: str, observations: pd.DataFrame, series: Series) -> pd.DataFrame:
    """Those up to history_until, or else those that the file does not call projections."""
    if series.history_until:
        kept = observations[observations.observed_on <= series.history_until]
    else:
        kept = observations[~observations.is_projected.cummax()]
    if kept.empty:
        raise InputError(f"{file} has no history, but only projections. Set history_until to the day on which it ends.")
    return kept


class SeriesReader:
    """Opens each file once, however many series it holds."""

    def __init__(self, db: DuckDBPyConnection, timezone: str) -> None:
        self.db, self.timezone = db, timezone
        self.opened: dict[tuple[str | None, ...], tuple[Source, dict[str, Sheet]]] = {}

    def read(
        self, file: str, path: Path, name: str, series: Series, is_deviation: bool = False
    ) -> tuple[Found, pd.DataFrame]:
        """Where the series was found, and its observations."""
        if (key := (file, series.sheet, series.encoding_of(file))) not in self.opened:
            self.opened[key] = _open(self.db, path, file, series)
        source, sheets = self.opened[key]
        found = find_series(file, extended(self.db, file, sheets, series), series)
        if _are_stored_as_numbers(source, sheets, found):
            series = series.model_copy(update={"decimal": "."})
        observations = _observations(self.db, source, found, series, self.timezone)
        if not is_deviation:
            if words := deviation_words(found):
                raise InputError(
                    f'{file} gives "{words}", and not the series itself. In a scenario, name the baseline and the '
                    'unit, as in baseline = "base" and deviation = "percent".'
                )
            _require_sense(file, name, observations, series)
        return found, observations


def _open(db: DuckDBPyConnection, path: Path, name: str, series: Series) -> tuple[Source, dict[str, Sheet]]:
    with reading(name):
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{name} is larger than the limit of 500 MB for a macro file.")
        source = open_source(db, path, name, [], series)
        return source, source.sheets(db)


def _are_stored_as_numbers(source: Source, sheets: dict[str, Sheet], found: Found) -> bool:
    """Such cells have a decimal point, whatever the settings say of text."""
    marked = {cell.value for cell in found.cells if is_number(cell.value) and {".", ","} & set(cell.value)}
    if isinstance(source, DelimitedFile) or not marked:
        return False
    numeric = {at for at in range(len(source.header)) if not isinstance(source, Worksheet) and source.is_numeric(at)}
    cells = (pair for sheet in sheets.values() for _, row in sheet for pair in enumerate(row))
    return marked <= {cell for at, cell in cells if at in numeric or isinstance(cell, Decimals)}


def _observations(db: DuckDBPyConnection, source: Source, found: Found, series: Series, timezone: str) -> pd.DataFrame:
    """The cells that are not missing, one for each date, in order."""
    values = zip(found.cells, _values(db, source, found, series), strict=True)
    filled = _of_one_frequency(
        source.name, [(cell, value) for cell, (value, is_missing) in values if not is_missing], series
    )
    by_sign = {cell.value.endswith("%"): cell for cell, value in filled if value}
    if isinstance(source, Worksheet) and len(by_sign) == 2:
        raise InputError(
            f'{source.name}, row {by_sign[False].row}: "{by_sign[False].value}" is not shown as a percentage, but '
            f'"{by_sign[True].value}" in row {by_sign[True].row} is. Give the series one format.'
        )
    try:
        # A date without a value can still show whether the day or the month comes first.
        periods = dict.fromkeys((cell.period for cell in found.cells), 0) | Counter(cell.period for cell, _ in filled)
        column = dates.read_dates(periods, dates.DateStyle.of(series, timezone))
    except dates.AmbiguousDatesError as error:
        raise InputError(f'{source.name}, column "{found.date_column}": {error}. {error.advice}') from None
    faults: dict[str, list[str]] = {"date": [], "number": []}
    by_day: dict[date, tuple[Cell, float]] = {}
    for cell, value in filled:
        where, day = f"{source.name}, row {cell.row}", column.dates.get(cell.period)
        if not day or not dates.form_of(cell.period, dates.DateStyle.of(series)):
            faults["date"].append(f'{where}: "{cell.period}" in "{found.date_column}" is not a plausible date.')
        elif value is None:
            faults["number"].append(f'{where}: "{cell.value}" in "{found.value_column}" is not a number.')
        elif day in by_day and (by_day[day][1] != value or found.date_column == ACROSS):
            first = by_day[day][0]
            raise InputError(
                f"{where}: {cell.period} already has a value in row {first.row}.\n  {_how_to_choose(first, cell)}"
            )
        else:
            by_day[day] = cell, value
    messages = [fault for kind in faults.values() for fault in kind[:MOST_LISTED]]
    if unlisted := sum(map(len, faults.values())) - len(messages):
        messages.append(f"{source.name}: {unlisted:,} more rows are like these.")
    if messages or not by_day:
        raise InputError(*(messages or [f'{source.name}: "{found.value_column}" has no values.']))
    ahead = {id(cell) for cell, is_projected in zip(found.cells, found.projected, strict=True) if is_projected}
    rows = [(day, value, cell.row, id(cell) in ahead) for day, (cell, value) in sorted(by_day.items())]
    return pd.DataFrame(rows, columns=["observed_on", "value", "source_row", "is_projected"])


def _of_one_frequency(
    file: str, filled: list[tuple[Cell, float | None]], series: Series
) -> list[tuple[Cell, float | None]]:
    """Some offices list the years and quarters among the months that they are made of."""
    forms = [dates.form_of(cell.period, dates.DateStyle.of(series)) for cell, _ in filled]
    cells = {
        name: [cell for (cell, _), form in zip(filled, forms, strict=True) if form == name] for name in FREQUENCIES
    }
    present = [name for name in FREQUENCIES if cells[name]]
    if series.frequency:
        if series.frequency not in present:
            raise InputError(f"{file} has no value for a {series.frequency}. Change or remove frequency.")
    elif len(present) < 2:
        return filled
    else:
        _require_shortest_to_cover(file, {name: cells[name] for name in present}, series)
    chosen = series.frequency or present[0]
    return [pair for pair, form in zip(filled, forms, strict=True) if form == chosen or form not in FREQUENCIES]


def _require_shortest_to_cover(file: str, cells: dict[str, list[Cell]], series: Series) -> None:
    """`cells` is by frequency, shortest first. The others must add neither a series nor a year."""
    shortest, *others = cells
    labels, years = {_words(cell) for cell in cells[shortest]}, _years(cells[shortest], series)
    for other in others:
        if strange := [cell for cell in cells[other] if _words(cell) not in labels]:
            where = f"{file}, row {strange[0].row}: a {other} among values by {shortest}"
            raise InputError(f"{where}.\n  {_how_to_choose(cells[shortest][0], strange[0])}")
        if lost := _years(cells[other], series) - years:
            choice = f'frequency = "{other}" or "{shortest}"'
            raise InputError(
                f"{file} has values by {other} and by {shortest}, but for {min(lost)} only by {other}. Set {choice}."
            )


def _words(cell: Cell) -> tuple[str, ...]:
    """What names a row's series. Its numbers may belong to other series beside it."""
    return tuple(label for label in cell.labels.values() if label and not is_number(label))


def _years(cells: list[Cell], series: Series) -> set[int]:
    return {
        day.year
        for day in dates.read_dates({cell.period: 1 for cell in cells}, dates.DateStyle.of(series)).dates.values()
    }


def _values(db: DuckDBPyConnection, source: Source, found: Found, series: Series) -> list[tuple[float | None, bool]]:
    # The second cell keeps a row with an empty value from being dropped as blank.
    load_rows(db, "macro_cells", ((at, [cell.value, "."], None) for at, cell in enumerate(found.cells)), {"text": 0})
    place = f'{source.name}, column "{found.value_column}"'
    decimal = series.decimal or numbers.decimal_mark(db, "macro_cells", "text", place, source.decimal_point_likely)
    value = numbers.number("text", decimal, percent=1)
    return db.execute(f"select {value}, {numbers.is_missing('text')} from macro_cells order by source_row").fetchall()


def _how_to_choose(first: Cell, second: Cell) -> str:
    differing = [name for name, label in first.labels.items() if name and label != second.labels[name]]
    if not differing:
        return "Remove one."
    name, label = differing[0], first.labels[differing[0]]
    example = f'value = "{label}"' if name == MEASURE else f'keep = {{ "{name}" = "{label}" }}'
    return f"They differ in {quoted(differing, most=5)}. Choose one series, as in {example}."


def _require_sense(file: str, name: str, observations: pd.DataFrame, series: Series) -> None:
    lowest = observations.loc[observations.value.idxmin()]
    where = f"{file}, row {lowest.source_row}"
    if series.growth and lowest.value <= -100:
        raise InputError(f"{where}: {lowest.value:g} cannot be a growth rate in percent.")
    if series.growth and len(observations) >= 8 and look_like_fractions(observations.value):
        raise InputError(
            f"{file}: no growth rate reaches {LEAST_GROWTH}, so they look like fractions. Give 2.5 for 2.5%."
        )
    if name == "gdp" and not series.growth and lowest.value <= 0:
        raise InputError(f"{where}: a GDP of {lowest.value:g} is not a level. For growth rates, set growth = true.")


def _step_months(days: list[date]) -> int:
    """Months from one observation to the next, or 0 for a series that is daily or weekly."""
    steps = [12 * (later.year - day.year) + later.month - day.month for day, later in pairwise(days)]
    return 0 if 0 in steps else gcd(12, *steps)
