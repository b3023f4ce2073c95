"""Finds a series among a file's sheets: dates down a column, or periods across a row."""

from dataclasses import replace

from warehouse.errors import InputError, quoted
from warehouse.settings.economy import Series
from warehouse.sources.macro.across import periods_across, read_across
from warehouse.sources.macro.captions import projected
from warehouse.sources.macro.down import date_columns, read_down
from warehouse.sources.macro.grid import Found, Grid
from warehouse.sources.source import HEADER_SEARCH_ROWS, Sheet
from warehouse.spelling import fold


def find_series(name: str, sheets: dict[str, Sheet], series: Series) -> Found:
    grids = {title: Grid(name, sheet, series) for title, sheet in sheets.items()}
    dated = [title for title, grid in grids.items() if date_columns(grid) or periods_across(grid)]
    if len(dated) > 1:
        dated = [title for title in dated if _has_named_columns(grids[title])] or dated
    if len(dated) > 1:
        raise InputError(f"{name}: the series could be on {quoted(dated)}. Name one with sheet.")
    grid = grids[dated[0] if dated else next(iter(grids))]
    across = None if series.date else periods_across(grid)
    found = read_across(grid, *across) if across else read_down(grid)
    above = (list(filter(None, cells)) for number, cells in grid.rows if found.cells and number < found.cells[0].row)
    titles = [words[0] for words in above if len(words) == 1]
    return replace(found, projected=projected(grid, found.cells, across[0] if across else None), titles=titles)


def _has_named_columns(grid: Grid) -> bool:
    seen = {fold(cell) for _, cells in grid.rows[:HEADER_SEARCH_ROWS] for cell in cells}
    return all(fold(name) in seen for name in [grid.series.date, grid.series.value, *grid.series.keep] if name)
