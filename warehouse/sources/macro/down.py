"""A series in a column, beside a column of dates."""

import re

from warehouse.errors import InputError, quoted
from warehouse.sources.macro.grid import YEAR, Cell, Found, Grid, cell_at, is_number, part_of_year, resembles_a_period
from warehouse.sources.source import HEADER_SEARCH_ROWS, REMARK, Sheet, position
from warehouse.spelling import fold

DATE_NAMES = {"date", "observation_date", "time", "time_period", "period", "year", "quarter", "month"}
VALUE_NAMES = {"value", "obs_value"}
PART_NAMES = {"Q": {"quarter", "qtr", "quartal", "kvartal"}, "M": {"month", "monat", "m\u00e5nad", "m\u00e5ned"}}
SAMPLED_ROWS = 400


def date_columns(grid: Grid) -> dict[int, int]:
    """The columns that are mostly dates from some row on, with the index of that row."""
    found, sample = {}, grid.rows[:SAMPLED_ROWS]
    for at in range(max((len(cells) for _, cells in sample), default=0)):
        dated = [index for index, (_, cells) in enumerate(sample) if grid.form(cell_at(cells, at))]
        # A date among the titles, such as that of the download, stands alone.
        runs = [index for index in dated if index + 1 in dated[:HEADER_SEARCH_ROWS]]
        filled = [index for index, (_, cells) in enumerate(sample) if is_number(cell_at(cells, at))]
        if runs and len(dated) >= 0.9 * len(filled):
            found[at] = runs[0]
    return found


def read_down(grid: Grid) -> Found:
    columns = date_columns(grid)
    start = min(columns.values(), default=1)
    # A first row whose date is mistyped is not the header.
    while start > 1 and cell_at(grid.rows[start - 1][1], min(columns))[:1].isdigit():
        start -= 1
    index = _header_index(grid, start if columns else HEADER_SEARCH_ROWS, min(columns, default=0))
    header = grid.rows[index][1] if index >= 0 else []
    date_at = _date_column(grid, header, columns)
    rows = _without_remarks(grid, grid.rows[index + 1 :], header, date_at)
    rows, part_at = _with_parts(grid, header, rows, date_at)
    value_at = _value_column(grid, header, rows, {date_at, part_at})
    cells, used = [], (date_at, part_at, value_at)
    for number, row in grid.kept(header, rows):
        grid.require_whole(number, row, header, max(date_at, value_at))
        labels = {name: cell_at(row, at) for at, name in enumerate(header) if at not in used}
        cells.append(Cell.unmarked(number, row[date_at], row[value_at], labels))
    names = [cell_at(header, at) or f"column {at + 1}" for at in (date_at, value_at)]
    return Found(names[0], names[1], cells)


def _header_index(grid: Grid, start: int, date_at: int) -> int:
    """The last row above the data with a name that the settings give, or else with any name. -1 if there is none."""
    above = list(enumerate(cells for _, cells in grid.rows[:start]))[::-1]
    for name in filter(None, [grid.series.value, grid.series.date, *grid.series.keep]):
        if found := [index for index, cells in above if fold(name) in map(fold, cells)]:
            return found[0]
    for index, cells in above:
        others = (cell for at, cell in enumerate(cells) if at != date_at)
        if len(cells) >= len(above[0][1]) and any(cell and not (is_number(cell) or grid.form(cell)) for cell in others):
            return index
    return len(above) - 1


def _date_column(grid: Grid, header: list[str], columns: dict[int, int]) -> int:
    if grid.series.date:
        return position(grid.name, header, grid.series.date)
    if grid.series.value:
        columns = {at: row for at, row in columns.items() if fold(cell_at(header, at)) != fold(grid.series.value)}
    named = [at for at in columns if fold(cell_at(header, at)) in DATE_NAMES]
    unmistakable = [at for at, row in columns.items() if not is_number(grid.rows[row][1][at].replace("-", "/"))]
    if not columns:
        raise InputError(f"{grid.name}: no column holds dates. Name it with date, and its form with date_format.")
    return _the_only(grid, header, "date", list(columns), named, unmistakable)


def _the_only(grid: Grid, header: list[str], setting: str, candidates: list[int], *likelier: list[int]) -> int:
    """The column of the first list that holds just one. Failing that, the user must name it."""
    for choice in (candidates, *likelier):
        if len(choice) == 1:
            return choice[0]
    names = quoted(cell_at(header, at) for at in candidates)
    raise InputError(f"{grid.name}: the {setting}s could be in {names}. Name one with {setting}.")


def _without_remarks(grid: Grid, rows: Sheet, header: list[str], date_at: int) -> Sheet:
    """Without the units and codes above the data, and the footnotes and totals below."""

    def is_data(cells: list[str]) -> bool:
        date = cell_at(cells, date_at)
        if len(cells) < len(header) and ": " in cells[0] and REMARK.match(cells[0]):
            return False
        if grid.form(date) or re.fullmatch(r"\d[-/.\dMQK]*", date):
            return True
        others = [cell for at, cell in enumerate(cells) if at != date_at]
        has_part = any(_part(cell_at(header, at), cell) for at, cell in enumerate(cells))
        is_dated = resembles_a_period(date) or date[:1].isdigit() or (not date and has_part)
        return is_dated and any(map(is_number, others))

    first = next((at for at, (_, cells) in enumerate(rows) if is_data(cells)), 0)
    last = next((at for at in range(len(rows) - 1, -1, -1) if is_data(rows[at][1])), len(rows))
    return rows[first : last + 1]


def _with_parts(grid: Grid, header: list[str], rows: Sheet, date_at: int) -> tuple[Sheet, int]:
    """Joins a column of years to one of quarters or months, whose position it returns too. -1 if there is none."""
    if not rows or not YEAR.fullmatch(cell_at(rows[0][1], date_at)):
        return rows, -1
    filters = set(map(fold, grid.series.keep))
    for at in range(len(rows[0][1])):
        heading = fold(cell_at(header, at))
        texts = {cell_at(cells, at) for _, cells in rows[:SAMPLED_ROWS]}
        parts = {text: _part(heading, text) for text in texts}
        if heading in filters or len(set(parts.values()) - {None}) < max(4, 0.75 * len(parts)):
            continue
        joined, year = [], ""
        for number, cells in rows:
            year, text = cell_at(cells, date_at) or year, cell_at(cells, at)
            period = year + (_part(heading, text) or f" {text}".rstrip())
            joined.append((number, [*cells[:date_at], period, *cells[date_at + 1 :]]))
        return joined, at
    return rows, -1


def _part(heading: str, cell: str) -> str | None:
    """A bare number is a quarter or a month only under such a heading."""
    letter = next((letter for letter, names in PART_NAMES.items() if fold(heading) in names), "")
    return part_of_year(letter + cell if cell.isdigit() else cell)


def _value_column(grid: Grid, header: list[str], rows: Sheet, taken: set[int]) -> int:
    if grid.series.value:
        if (at := position(grid.name, header, grid.series.value)) in taken:
            raise InputError(f'{grid.name}: "{grid.series.value}" stands above the dates, not above values.')
        return at
    filters = set(map(fold, grid.series.keep))
    columns = [
        at
        for at in range(len(header) or len(rows[0][1]))
        if at not in taken
        and fold(cell_at(header, at)) not in filters
        and any(is_number(cell_at(cells, at)) for _, cells in rows)
    ]
    if not columns:
        raise InputError(f"{grid.name}: no column beside the dates holds numbers.")
    return _the_only(grid, header, "value", columns, [at for at in columns if fold(cell_at(header, at)) in VALUE_NAMES])
