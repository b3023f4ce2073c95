"""Tables that the reader narrows down by segment or cohort, through lookup.js."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from analytics.report.blocks import Block, Choice, Explorer, aside, packed, sql_text, table
from analytics.report.sections.assessments import Own
from analytics.wording import sentences

ALL, WHOLE_BOOK, TOTAL = "", "Whole book", "Total of all years"
MOST_ROWS = 20_000
"""For one rater's segments."""


def lookup(
    title: str,
    reading: str,
    rows: pd.DataFrame,
    chosen: Mapping[str, str],
    empty: str,
    captions: Mapping[str, str] | None = None,
    /,
    **columns: str,
) -> Explorer:
    """As `table`, with a choice for each column of text in `chosen`, which says what is chosen at first.

    `empty` says why a choice has no rows, and names the choices in braces. `captions` go with the chosen cohort.
    """
    columns = {name: spec for name, spec in columns.items() if not spec.endswith("|wrap") or rows[name].notna().any()}
    whole = table(title, reading, rows, len(rows), **columns)
    is_first = (rows[list(chosen)].eq(pd.Series(chosen)) | pd.Series(chosen).eq(ALL)).all(axis=1)
    choices = [
        Choice(name, columns[name].partition("|")[0], {ALL: "All"} | {own: own for own in rows[name].unique()}, first)
        for name, first in chosen.items()
    ]
    cells = {
        "keys": rows[list(chosen)].to_numpy().tolist(),
        "rows": [[own.text for own in row] for row in whole.rows],
        "numbers": {at: _plain(rows[name]) for at, name in enumerate(columns) if whole.head[at].style == "number"},
    }
    data: dict[str, Any] = {"styles": [own.style for own in whole.rows[0]], "cells": packed(json.dumps(cells).encode())}
    data |= {"reading": reading, "captions": captions or {}, "empty": empty}
    whole = replace(whole, reading=sentences(reading, (captions or {}).get(chosen["cohort"])))
    first_rows = [row for row, is_shown in zip(whole.rows, is_first, strict=True) if is_shown]
    return Explorer("lookup", choices, replace(whole, rows=first_rows), data)


def _plain(numbers: pd.Series) -> list[float | None]:
    return [None if pd.isna(own) else float(f"{own:.12g}") for own in numbers]


def _totals(rows: pd.DataFrame) -> pd.DataFrame:
    """Each segment over all years. Cohorts less than a year apart would count the same defaults again."""
    rows = rows[rows.cohort_date.dt.month == rows.cohort_date.max().month]
    rows = rows.assign(expected=rows.pd * rows.tested_obligors)
    figures = ["obligors", "defaults", "tested_obligors", "tested_defaults", "expected"]
    sums = rows.groupby("cut", as_index=False, sort=False)[figures].sum(min_count=1)
    return sums.assign(
        cohort=TOTAL, default_rate=sums.defaults / sums.obligors, pd=sums.expected / sums.tested_obligors
    )


def by_segment_and_cohort(own: Own, months: int, interval: str) -> Iterator[Block]:
    key, accuracy = ["segment_type", "segment", "cohort_date"], ["accuracy_ratio", "ci_low", "ci_high"]
    tests = ["tested_obligors", "tested_defaults", "pd", "jeffreys_p_value", "correlated_p_value"]

    def with_whole_book(by_segment: pd.DataFrame, whole: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([whole.assign(segment_type="", segment=""), by_segment], ignore_index=True)

    sums = ["obligors", "defaults", "default_rate"]
    # A book without grades has default rates by segment, but no accuracy.
    counts = own("segment_default_rates", horizon_months=months).groupby(key, as_index=False)[sums[:2]].sum()
    segments = counts.merge(own("segment_accuracy", horizon_months=months)[[*key, *accuracy]], "left")
    rows = with_whole_book(segments, own("rating_accuracy", horizon_months=months))
    rows = rows.assign(default_rate=rows.defaults / rows.obligors)[rows.obligors > 0]
    tested = with_whole_book(own("segment_calibration"), own("overall_calibration"))
    rows = rows.merge(tested[[*key, *tests]][: len(tested) * (months == 12)], "left", key)
    sizes = rows.groupby("segment_type").size().sort_values(kind="stable")
    too_large = [name for name, total in sizes.cumsum().items() if name and total > MOST_ROWS]
    if len(rows := rows[~rows.segment_type.isin(too_large)]) > 1:
        rows = rows.assign(
            cut=(rows.segment_type + ": " + rows.segment).mask(rows.segment_type == "", WHOLE_BOOK),
            cohort=rows.cohort_date.dt.strftime("%Y-%m-%d"),
        )
        columns = {"cut": "Segment|wrap", "cohort": "Cohort", "obligors": "Obligors|,", "defaults": "Defaults|,"}
        columns |= {"default_rate": "Default rate|.2%", "accuracy_ratio": "Accuracy ratio|.2f"}
        columns |= {"ci_low": "From|.2f", "ci_high": "To|.2f"}
        reading = f"From and To give the {interval} of the accuracy ratio, which is a rough guide under ten defaults."
        if rows.pd.notna().any():
            if (rows.tested_obligors < rows.obligors).any():
                columns |= {"tested_obligors": "Tested|,.0f", "tested_defaults": "Their defaults|,.0f"}
            columns |= {"pd": "PD|.2%", "jeffreys_p_value": "Jeffreys p|p", "correlated_p_value": "Correlated p|p"}
            reading += " A small p-value says that the PD is too low. The p-values do not allow for the number of rows."
        chosen, empty = {"cut": ALL, "cohort": rows.cohort.max()}, "No performing obligor was in {cut} on {cohort}."
        if rows.cohort.nunique() > 1:
            rows = pd.concat([_totals(rows), rows], ignore_index=True)
        captions = {TOTAL: "The total adds up cohorts a year apart, so an obligor counts once for each year."}
        yield lookup(
            "Accuracy and calibration by segment and cohort", reading, rows, chosen, empty, captions, **columns
        )
    for name in too_large:
        names = {
            "portfolio": own("raters").portfolio.iloc[0],
            "rater": own("raters").rater.iloc[0],
            "segment_type": name,
        }
        matches = " and ".join(f"{column} = {sql_text(value)}" for column, value in names.items())
        yield aside(
            f"The figures by {name} are too many for this page. These queries give them: "
            f"from segment_accuracy where {matches}; from segment_calibration where {matches}"
        )
