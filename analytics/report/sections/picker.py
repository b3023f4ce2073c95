"""The matrix that a reader picks. matrix.js sums it from the counts that are packed here."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from analytics.frames import RATER, as_array
from analytics.report.blocks import Block, Choice, Explorer, Table, aside, packed, sql_text
from analytics.report.sections import matrices
from analytics.report.source import Source
from analytics.wording import plural

MOST_BYTES = 8_500_000
"""For all the counts in a page."""
CELL_BYTES, EXPOSURE_BYTES = 3, 10
"""What a cell and its exposure take at most, once they are packed."""
WHOLE_BOOK = ""

Cut = tuple[str, str, str]
"""A portfolio, a rater, and a type of segment or the whole book."""


def cuts_that_fit(source: Source) -> set[Cut]:
    """The whole books, and then the segments, each smallest first, while there is room."""
    whole, by_segment = source("transition_counts"), source("segment_transition_counts")
    sizes = []
    for rows in (whole[whole.convention != "withdrawal_adjusted"].assign(segment_type=WHOLE_BOOK), by_segment):
        cells = rows.groupby([*RATER, "segment_type"]).exposure.agg(["size", "count"])
        sizes.append((CELL_BYTES * cells["size"] + EXPOSURE_BYTES * cells["count"]).sort_values(kind="stable"))
    return {
        cut
        for cut, total in zip([*sizes[0].index, *sizes[1].index], np.cumsum([*sizes[0], *sizes[1]]), strict=True)
        if total <= MOST_BYTES
    }


def picker(source: Source, portfolio: str, rater: str, fitting: set[Cut]) -> Iterator[Block]:
    whole = source("transition_counts", portfolio=portfolio, rater=rater)
    if whole.empty:
        yield aside("There is no transition matrix: no cohort has been followed over a whole horizon yet.")
        return
    for note in source("default_evidence", portfolio=portfolio, rater=rater).note.dropna():
        yield aside(f"The matrices understate defaults. {note}")
    horizons = sorted(set(whole.horizon_months))
    months = 12 if 12 in horizons else horizons[0]
    conventions = [name for name in matrices.CONVENTIONS if (whole.convention == name).any()]
    lead = next(own for own in conventions if ((whole.convention == own) & (whole.horizon_months == months)).any())
    first = _first(source, portfolio, rater, lead, months)
    segments = dict(iter(source("segment_transition_counts", portfolio=portfolio, rater=rater).groupby("segment_type")))
    cuts = {WHOLE_BOOK: whole[whole.convention != "withdrawal_adjusted"].assign(segment=""), **segments}
    embedded = {name: rows for name, rows in cuts.items() if (portfolio, rater, name) in fitting}
    if embedded:
        data = _data(source, portfolio, rater, embedded, horizons)
        yield Explorer("matrix", list(_choices(data, conventions, lead, months)), first, data)
    else:
        yield first
    for name in (name for name in cuts if name not in embedded):
        what = f"The matrices by {name}" if name else "The other matrices"
        yield aside(
            f"{what} are too large for this page. This query gives one: {_query(cuts[name], name, lead, months)}"
        )


def _first(source: Source, portfolio: str, rater: str, convention: str, months: int) -> Table:
    own = {"portfolio": portfolio, "rater": rater, "convention": convention, "horizon_months": months}
    cells = source("transition_matrices", **own, cycle_phase="all")
    rows, columns = matrices.states(source.grades(portfolio), cells)
    size = f"{cells.obligors.sum():,} obligors over {plural(cells.cohorts.max(), 'cohort')}."
    return matrices.heat_map(
        f"{_name(convention)} matrix, {plural(months, 'month')}",
        f"{matrices.CONVENTIONS[convention]} {size} {matrices.READING}",
        as_array(cells, from_grade=rows, to_state=columns),
        rows,
        columns,
        "From \\ to",
    )


def _data(
    source: Source, portfolio: str, rater: str, cuts: dict[str, pd.DataFrame], horizons: list[int]
) -> dict[str, Any]:
    grades, days = source.grades(portfolio), pd.DatetimeIndex(cuts[WHOLE_BOOK].cohort_date.unique()).sort_values()
    economy = source("portfolios", portfolio=portfolio).economy.iloc[0]
    phases = source("business_cycle", economy=economy).set_index("year").cycle_phase.dropna()
    groupings = {}
    for name in source.groupings(portfolio):
        groups = source.grades(portfolio, name)
        of_grade = source("grade_groups", portfolio=portfolio, grouping=name).set_index("grade").grade_group
        groupings[name] = {"labels": groups, "of": [groups.index(of_grade[grade]) for grade in grades]}
    return {
        "portfolio": portfolio,
        "rater": rater,
        "grades": grades,
        "performing": int((~source("grades", portfolio=portfolio).is_default).sum()),
        "groupings": groupings,
        "horizons": list(map(int, horizons)),
        "cohorts": list(days.strftime("%Y-%m-%d")),
        "phases": [phases.get(year + 1) for year in days.year],
        "build": int(source("builds").build_id.max()),
        "unweighted": matrices.unweighted(cuts[WHOLE_BOOK]),
        "conventions": matrices.CONVENTIONS,
        "reading": matrices.READING,
        "shades": matrices.SHADES,
        "cuts": [_packed_cut(name, rows, grades, horizons, days) for name, rows in cuts.items()],
    }


def _packed_cut(
    name: str, rows: pd.DataFrame, grades: list[str], horizons: list[int], days: pd.DatetimeIndex
) -> dict[str, Any]:
    """A column after the other: obligors and any exposures as doubles, and then the keys as 16-bit numbers.

    The withdrawal-adjusted counts are the regulatory ones without the exits.
    """
    (segment, segments), is_snapshot = pd.factorize(rows.segment), (rows.convention == "snapshot").to_numpy()
    outcome = _places(rows.to_state, ["DEFAULT", "EXIT"])
    end = np.where((outcome >= 0) & ~is_snapshot, len(grades) + outcome, _places(rows.to_state, grades))
    keys = [segment, is_snapshot, _places(rows.horizon_months, horizons), _places(rows.cohort_date, days)]
    is_weighted = bool(rows.exposure.notna().any())
    figures = np.array([rows.obligors, *[rows.exposure.fillna(0)] * is_weighted], "<f8")
    cells = figures.tobytes() + np.array([*keys, _places(rows.from_grade, grades), end], "<u2").tobytes()
    return {
        "type": name,
        "segments": list(segments),
        "length": len(rows),
        "isWeighted": is_weighted,
        "cells": packed(cells),
    }


def _places(values: pd.Series, labels: Any) -> np.ndarray:
    codes, distinct = pd.factorize(values)
    return np.asarray(pd.Index(labels).get_indexer(distinct)[codes])


def _choices(data: dict[str, Any], conventions: list[str], lead: str, months: int) -> Iterator[Choice]:
    days = {day: day for day in data["cohorts"]}
    segments = {
        f"{at}/{place}": f"{cut['type']}: {segment}" if at else "Whole book"
        for at, cut in enumerate(data["cuts"])
        for place, segment in enumerate(cut["segments"])
    }
    phases = {
        phase: f"{phase.title()} years"
        for phase in ("peak", "trough")
        if phase in data["phases"] and 12 in data["horizons"]
    }
    groupings = {name: name.replace("_", " ") for name in data["groupings"]}
    weights = {"exposure": "Exposure"} if data["cuts"][0]["isWeighted"] else {}
    yield Choice("first", "Cohorts from", days, min(days))
    yield Choice("last", "To", days, max(days))
    yield Choice("horizon", "Horizon", {str(own): plural(own, "month") for own in data["horizons"]}, str(months))
    yield Choice("convention", "Convention", {name: _name(name) for name in conventions}, lead)
    yield Choice("phase", "Ending in", {"all": "Any year"} | phases, "all", only_with={"horizon": "12"})
    yield Choice("segment", "Segment", segments, "0/0")
    yield Choice("grouping", "Grouping", {"": "Grades"} | groupings, "")
    yield Choice("by", "By", {"number": "Number"} | weights, "number")
    yield Choice("figure", "Show", {"pooled": "Pooled", "mean": "Mean and deviation"}, "pooled")


def _name(convention: str) -> str:
    return convention.replace("_", "-").capitalize()


def _query(rows: pd.DataFrame, segment_type: str, convention: str, months: int) -> str:
    texts = ["portfolio", "rater", *["segment_type", "segment"] * bool(segment_type)]
    matches = " and ".join(f"{column} = {sql_text(rows[column].iloc[0])}" for column in texts)
    counts = "segment_transition_counts" if segment_type else "transition_counts"
    return (
        f"select from_grade, to_state, sum(obligors), sum(exposure) from {counts} "
        f"where {matches} and convention = '{convention}' and horizon_months = {months} group by all order by all"
    )
