"""Finds the weak spots that only echo a stronger one, because they hold largely the same obligors."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from analytics.diagnosis.weak_spots import LEVEL

SharedDefaults = Callable[[Any, Any], float]
"""The defaults that two rows of the search have in common."""


def with_leaders(spots: pd.DataFrame, shared: SharedDefaults) -> pd.DataFrame:
    """Adds `is_leading`, and for each other named row the index of the leading one that accounts for it.

    A leader whose evidence reaches back before the model in use gives way to its latest years, if those are named too.
    """
    named = spots[spots.is_named].sort_values(["counts_against", "p_value"], ascending=[False, True], kind="stable")
    leaders: list[Any] = []
    led_by = pd.Series(np.nan, spots.index)
    for row in named.itertuples():
        if leader := next((own for own in leaders if _accounts_for(own, row, shared)), None):
            led_by[row.Index] = leader.Index
        else:
            leaders.append(row)
    for leader in (own for own in leaders if own.defaults_in_use < own.defaults and own.counts_against):
        same = named[(named.segment_type == leader.segment_type) & (named.segment == leader.segment)]
        for later in same.index[same.counts_against & (same.first_year > leader.first_year)]:
            led_by = led_by.replace(leader.Index, later)
            led_by[[leader.Index, later]] = later, np.nan
    return spots.assign(is_leading=spots.is_named & led_by.isna(), led_by=led_by)


def _accounts_for(leader: Any, row: Any, shared: SharedDefaults) -> bool:
    """Whether the leader explains most of the row's excess, and what is left would not be named."""
    if leader.segment_type == row.segment_type:
        return bool(leader.segment == row.segment)
    explained = shared(leader, row) * (1 - 1 / leader.ratio)
    if 2 * explained < row.defaults - row.expected_defaults:
        return False
    left = np.log(row.defaults / (row.expected_defaults + explained)) / np.log(row.ratio)
    return bool(ndtr(ndtri(max(row.p_value, 1e-300)) * left) * row.multiple >= LEVEL)
