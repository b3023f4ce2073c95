"""Matrices as shaded tables. These hold two figures in each of 500 cells at no cost in drawing, and can be copied."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from analytics.frames import as_array
from analytics.report.blocks import MISSING, Block, Cell, Table, Tabs, amount, aside, plural
from analytics.report.source import Source

SHADES = [0.001, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75]
CONVENTIONS = {
    "regulatory": "Obligors performing at the start. Any default within the horizon counts, even if it is cured.",
    "withdrawal_adjusted": "The regulatory cohort without those who left.",
    "snapshot": "Obligors rated at both ends, by their grade at the end, so cures show.",
}
WEIGHTS = "Each weighs its exposure at the start, and one without weighs nothing."
READING = "Each cell is the percentage of its row, above the {}. Cells right of the outlined diagonal are downgrades."


def states(grades: list[str], cells: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The rows and the columns of a matrix, in the scale's order."""
    starts, ends = set(cells.from_grade), list(dict.fromkeys(cells.to_state))
    others = sorted((state for state in ends if state not in starts), key=lambda state: (state != "DEFAULT", state))
    rows = [grade for grade in grades if grade in starts]
    return rows, [*rows, *others]


def heat_map(
    title: str,
    reading: str,
    counts: np.ndarray,
    rows: Sequence[str],
    columns: Sequence[str],
    corner: str,
    words: Callable[[float], str] = "{:,.0f}".format,
) -> Table:
    """Each cell has its percentage of the row above its count in `words`. Grades that nobody is in are left out."""
    totals = counts.sum(axis=1)
    shown = [at for at in range(len(columns)) if at >= len(rows) or counts[:, at].any() or totals[at]]

    def shaded(row: int, column: int) -> Cell:
        count, own = counts[row, column], " diagonal" * (row == column)
        if not count:
            return Cell("" if totals[row] else MISSING, own.strip())
        share = count / totals[row]
        percent = "<0.1" if share < 0.0005 else f"{100 * share:.1f}"
        return Cell(percent, f"shade{np.searchsorted(SHADES, share)}{own}", words(count))

    head = [Cell(corner, "label"), *(Cell(columns[at]) for at in shown), Cell("Total")]
    body = [
        [Cell(rows[row], "label"), *(shaded(row, column) for column in shown), Cell(words(totals[row]), "total")]
        for row in shown
        if row < len(rows)
    ]
    return Table(title, reading, head, body, "heat dense" if len(shown) > 14 else "heat")


def transitions(source: Source, portfolio: str, rater: str) -> Iterator[Block]:
    """The yearly matrices, and those over any shorter horizon, which for a book in arrears are its roll rates."""
    own = source("transition_matrices", portfolio=portfolio, rater=rater)
    horizons = sorted(set(own.horizon_months[own.obligors > 0]))
    if not horizons:
        yield aside("There is no transition matrix: no cohort has been followed over a whole horizon yet.")
    for months in sorted({*horizons[:1], *{12}.intersection(horizons)}):
        yield Tabs(dict(_views(source, portfolio, rater, months)))


class View(NamedTuple):
    name: str
    cut: str
    who: str
    cells: pd.DataFrame
    grades: list[str]

    @property
    def label(self) -> str:
        return f"B{self.cut[2:]}" if self.cut else self.name


def _views(source: Source, portfolio: str, rater: str, months: int) -> Iterator[tuple[str, Table]]:
    own = partial(source, portfolio=portfolio, rater=rater, horizon_months=months)
    grades, span, views = source.grades(portfolio), plural(months, "month"), {}
    for convention, who in CONVENTIONS.items():
        cells = own("transition_matrices", convention=convention, cycle_phase="all")
        views[convention] = View(convention.replace("_", "-").capitalize(), "", who, cells, grades)
    # The weighted and grouped views are under the first convention that has obligors.
    lead = next(convention for convention, view in views.items() if view.cells.obligors.any())
    for phase, side in [("peak", "above"), ("trough", "at or below")]:
        cells = own("transition_matrices", convention="regulatory", cycle_phase=phase)
        views[phase] = View(
            phase.capitalize(), "", f"Regulatory cohorts that end with GDP {side} trend.", cells, grades
        )
    grouped = []
    for grouping in source.groupings(portfolio):
        cells = own("grouped_transition_matrices", convention=lead, grouping=grouping)
        cut, groups = f" by {grouping.replace('_', ' ')}", source.grades(portfolio, grouping)
        grouped.append(views[lead]._replace(cut=cut, cells=cells, grades=groups))
    for view in (view for view in [*views.values(), *grouped] if view.cells.obligors.any()):
        size = f"{view.cells.obligors.sum():,} obligors over {plural(view.cells.cohorts.max(), 'cohort')}."
        yield view.label, _matrix(view, span, f"{size} {READING.format('count')}", "obligors", "{:,.0f}".format)
    for view in (view for view in [views[lead], *grouped] if view.cells.exposure.any()):
        weighted = view._replace(cut=f"{view.cut} and exposure" if view.cut else " by exposure")
        yield weighted.label, _matrix(weighted, span, f"{WEIGHTS} {READING.format('amount')}", "exposure", amount)


def _matrix(view: View, span: str, reading: str, figure: str, words: Callable[[float], str]) -> Table:
    rows, columns = states(view.grades, view.cells)
    sums = as_array(view.cells, figure, from_grade=rows, to_state=columns)
    title = f"{view.name} matrix{view.cut}, {span}"
    return heat_map(title, f"{view.who} {reading}", sums, rows, columns, "From \\ to", words)
