"""A series in a row, under a row of periods."""

from warehouse.errors import InputError, did_you_mean
from warehouse.sources.macro.grid import Cell, Found, Grid, cell_at, is_number, part_of_year, resembles_a_period
from warehouse.sources.source import HEADER_SEARCH_ROWS, Sheet
from warehouse.spelling import fold

ACROSS = "(across)"
MEASURE = "(measure)"
Periods = dict[int, str]
"""By position."""


def periods_across(grid: Grid) -> tuple[int, Periods] | None:
    """The index of the row whose cells are periods, and those periods."""
    for index, (_, cells) in enumerate(grid.rows[:HEADER_SEARCH_ROWS]):
        texts = {at: _without_measure(grid, cell) for at, cell in enumerate(cells)}
        periods = {at: text for at, text in texts.items() if grid.form(text) not in (None, "serial")}
        has_numbers = any(is_number(cell) for at, cell in enumerate(cells) if at not in periods)
        if len(set(periods.values())) >= 3 and not has_numbers and not _is_data(grid, index, periods):
            return index, periods
    return None


def _without_measure(grid: Grid, cell: str) -> str:
    """PX-Web puts the name of the measure in front of each period."""
    words = cell.split(" ")
    return next((end for at in (0, -3, -2) if grid.form(end := " ".join(words[at:]))), words[-1])


def _is_data(grid: Grid, index: int, periods: Periods) -> bool:
    """Whether the row has several dates, or amounts that look like years, rather than headings."""
    first = min(periods)
    if not all(grid.form(cell_at(cells, first)) for _, cells in grid.rows[index + 1 : index + 4]):
        return False
    years = [int(text) for text in periods.values() if text.isdigit()]
    counts_up = len(years) == len(periods) and years == list(range(years[0], years[0] + len(years)))
    has_headings = index > 0 and all(cell_at(grid.rows[index - 1][1], at) for at in periods)
    return not counts_up or has_headings or first == 0 or index + 1 == len(grid.rows)


def read_across(grid: Grid, index: int, periods: Periods) -> Found:
    header, first = grid.rows[index][1], min(periods)
    measures = {at: header[at].removesuffix(period).strip() for at, period in periods.items()}
    rows = grid.rows[index + 1 :]
    if rows and (split := _with_parts(header, periods, rows[0][1])):
        periods, rows = split, rows[1:]
    else:
        periods = {at: cell for at, cell in enumerate(header) if at > first and resembles_a_period(cell)} | periods
    rows = grid.kept(header, [row for row in rows if any(cell_at(row[1], at) for at in periods)])
    unheaded = [at for at in range(first, max(periods)) if at not in periods and not header[at]]
    if value := grid.series.value:
        named = {at: period for at, period in periods.items() if fold(measures.get(at, "")) == fold(value)}
        periods, rows = (named, rows) if named else (periods, _labelled(grid, rows, first, value))
    cells = []
    for number, row in rows:
        grid.require_whole(number, row, header + [""] * (max(periods) + 1 - len(header)), max(periods))
        if stray := [at for at in unheaded if is_number(cell_at(row, at))]:
            raise InputError(
                f'{grid.name}, row {number}: "{row[stray[0]]}" in column {stray[0] + 1} has no period above it.'
            )
        names = {header[at]: row[at] for at in range(first)}
        for at, period in sorted(periods.items()):
            cells.append(Cell.unmarked(number, period, row[at], names | {MEASURE: measures.get(at, "")}))
    return Found(ACROSS, value or "(a row)", cells)


def _with_parts(header: list[str], periods: Periods, below: list[str]) -> Periods | None:
    """Where the years stand over a row of quarters or months, once each or repeated."""
    if not all(text.isdigit() for text in periods.values()) or not part_of_year(cell_at(below, min(periods))):
        return None
    joined, year = {}, ""
    for at in range(min(periods), len(below)):
        year = periods.get(at, "" if cell_at(header, at) else year)
        if year and (below[at] or at in periods):
            joined[at] = year + (part_of_year(below[at]) or f" {below[at]}".rstrip())
    return joined


def _labelled(grid: Grid, rows: Sheet, first: int, label: str) -> Sheet:
    if found := [row for row in rows if fold(label) in map(fold, row[1][:first])]:
        return found
    labels = [cell for _, cells in rows for cell in cells[:first]]
    raise InputError(f'{grid.name}: no row is labelled "{label}".{did_you_mean(label, labels)}')
