"""Gathers a projection's inputs from the warehouse's tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.frames import performing_grades
from analytics.projection.cycle import Migrations
from analytics.projection.link import changed
from analytics.projection.study import Driver, Projection, Scenario


@dataclass(frozen=True)
class Given:
    """The tables of those names."""

    transition_counts: pd.DataFrame
    latest_book: pd.DataFrame
    pd_curves: pd.DataFrame
    macro_annual: pd.DataFrame
    scenario_annual: pd.DataFrame
    grades: pd.DataFrame
    default_evidence: pd.DataFrame


def first_year_of(paths: pd.DataFrame, book_date: pd.Timestamp) -> int:
    """The first year that the scenarios' files reach into, or else the year after the book's.

    A series is published later than the book, so a file may begin with the rest of a year that is mostly behind it.
    """
    is_behind = paths.is_partly_known & (paths.year < (book_date + pd.DateOffset(months=7)).year)
    return int(min((paths.year + is_behind)[paths.is_projected], default=book_date.year + 1))


def projection_of(name: str, stated: Mapping[str, Any], portfolio: pd.Series, given: Given) -> Projection:
    """`stated` has the projection's settings with its rater filled in, and `portfolio` is its row of portfolios."""

    def own(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[(rows.portfolio == portfolio.portfolio) & (rows.rater == stated["rater"])]

    grades, book, driver = performing_grades(given.grades, portfolio.portfolio), own(given.latest_book), None
    if stated["driver"]:
        macro = given.macro_annual
        levels = macro[(macro.economy == portfolio.economy) & (macro.series == stated["driver"])].set_index("year")
        driver = Driver(
            stated["driver"], stated["change"], stated["good_when"], changed(levels.value, stated["change"])
        )
    paths = given.scenario_annual
    paths = paths[(paths.projection == name) & (paths.series == stated["driver"])]
    first_year = first_year_of(paths, book.book_date.max() if len(book) else portfolio.as_of)
    scenarios = {}
    for label, scenario in stated["scenarios"].items():
        values = scenario["z"] or scenario["values"]
        if values is None:
            values = changed(paths[paths.scenario == label].set_index("year").value, stated["change"])
            values = values.reindex(range(first_year, max(values.index, default=0) + 1))
        scenarios[label] = Scenario(np.array(values, float), bool(scenario["z"]), scenario["weight"])
    curves = own(given.pd_curves)
    curve = curves[curves.is_chosen if stated["pd_curve"] == "chosen" else curves.method == stated["pd_curve"]]
    return Projection(
        grades,
        Migrations.of(own(given.transition_counts), grades),
        "".join(own(given.default_evidence).note.dropna()),
        book,
        driver,
        scenarios,
        first_year,
        stated["years"],
        stated["persistence"],
        stated["significance"],
        stated["correlation"],
        next(iter(curve.method), stated["pd_curve"]),
        curve.set_index("grade").pd.reindex(grades).to_numpy(float) if stated["pd_curve"] else None,
    )
