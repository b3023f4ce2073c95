"""What the words around a series say of its values: that they are projections, or differences from a baseline."""

import re

from warehouse.sources.macro.grid import Cell, Found, Grid, is_number

_PROJECTED = re.compile(
    r"projec|forecast|scenario|outlook|baseline|adverse|progno[sz]|projek|szenario|pr[ée]vis|proyec|proiez|raming",
    re.IGNORECASE,
)
_OBSERVED = re.compile(r"histor|actual|observ|outturn|realis|realiz|\bist\b|utfall", re.IGNORECASE)
_DEVIATION = re.compile(
    r"(diff|deviat|chang|relativ|\bvs\b|versus|compar|abweich|[ée]cart|desvia|scostam).{0,30}"
    r"(base ?line|base case|reference|référence|referenz|basis(linie|szenario)|escenario base)",
    re.IGNORECASE,
)


def _is_projected(words: str) -> bool:
    return bool(_PROJECTED.search(words) and not _OBSERVED.search(words))


def projected(grid: Grid, cells: list[Cell], periods_row: int | None) -> list[bool]:
    """For each cell, whether a caption or a label sets it apart from the history before it.

    `periods_row` is the index of the row of periods, if they run across. A series that is all projection has none.
    """
    captions = _across(grid, cells, periods_row) if periods_row is not None else _down(grid, cells)
    changing = {name for name in cells[0].labels if len({cell.labels.get(name) for cell in cells}) > 1} if cells else ()
    marked = [
        _is_projected(caption) or any(_is_projected(cell.labels[name]) for name in changing if name)
        for cell, caption in zip(cells, captions, strict=True)
    ]
    has_history = any(is_number(cell.value) for cell, own in zip(cells, marked, strict=True) if not own)
    return [own and has_history for own in marked]


def _down(grid: Grid, cells: list[Cell]) -> list[str]:
    """The caption over each cell: the last row above it that has nothing but a few telling words."""
    over: dict[int, str] = {}
    caption = ""
    for number, row in grid.rows:
        words = [own for own in row if own]
        if len(words) == 1 and (_PROJECTED.search(words[0]) or _OBSERVED.search(words[0])) and over:
            caption = words[0]
        over[number] = caption
    return [over[cell.row] for cell in cells]


def _across(grid: Grid, cells: list[Cell], periods_row: int) -> list[str]:
    """A caption in the row above or below the periods holds from its column on."""
    header, over = grid.rows[periods_row][1], dict[str, str]()
    for _, row in [*grid.rows[max(periods_row - 1, 0) : periods_row], *grid.rows[periods_row + 1 :][:1]]:
        caption = ""
        for period, words in zip(header, row + [""] * len(header), strict=False):
            caption = words if grid.form(period) and words and not is_number(words) else caption
            over[period] = over.get(period) or caption
    return [over.get(cell.period, "") for cell in cells]


def deviation_words(found: Found) -> str | None:
    """The heading or the label, if any, that calls the values a difference from a baseline."""
    labels = (label for cell in found.cells[:1] for label in cell.labels.values())
    return next(filter(_DEVIATION.search, [found.value_column, *labels, *found.titles]), None)
