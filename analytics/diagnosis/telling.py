"""Puts weak spots into words."""

import re
from typing import Any

import numpy as np
import pandas as pd

from analytics.diagnosis.bins import MISSING, SIZE, VINTAGE
from analytics.frames import SEGMENT
from analytics.wording import about, fill, plural, sentences

DECILE = r"\d\d: (up to|over) "
MOST_TOLD = 3
SPOT = """{subject} had {defaults:defaults} {when}, where {yardstick}.
    The evidence needs earlier ratings too: since {first_year:.0f} there were \
    {all_defaults:whole} against {all_expected:about}.
    The excess seems to start in {start:.0f}.
    It vanishes once {leader} is allowed for.
    It also accounts for the excess in {echoes:list}."""


def name_of(segment_type: str, segment: str) -> str:
    """As it stands in the middle of a sentence."""
    if segment == MISSING:
        return "a missing " + {VINTAGE: "date of origination", SIZE: "exposure"}.get(segment_type, segment_type)
    if segment_type in (VINTAGE, SIZE):
        return f"the vintage of {segment}" if segment_type == VINTAGE else f"the {segment} of obligors by exposure"
    return f"{segment_type} {segment[4:] if re.match(DECILE, segment) else segment}"


def with_sentences(spots: pd.DataFrame) -> pd.DataFrame:
    """Adds `status`, `explained_by`, and for each named row its `sentence`."""
    named = spots[spots.is_named]
    names = pd.Series(list(map(name_of, named.segment_type, named.segment)), named.index, object)
    led_by = named.led_by.dropna().astype(int)
    explained_by = pd.Series(names[led_by].to_numpy(), led_by.index, object)
    explained_by = explained_by[explained_by != names[led_by.index]]
    words = {}
    for row in named.itertuples():
        echoes = sorted(set(names[explained_by.index[led_by[explained_by.index] == row.Index]]))
        words[row.Index] = fill(
            SPOT, _figures(row) | {"echoes": echoes[:MOST_TOLD], "leader": explained_by.get(row.Index)}
        )
    colours = pd.Series(np.where(spots.is_named & spots.counts_against, "amber", "green"), spots.index)
    return spots.assign(
        status=colours.where(spots.p_value.notna()), explained_by=explained_by, sentence=pd.Series(words, dtype=object)
    )


def _figures(spot: Any) -> dict[str, Any]:
    """Those under the model in use come first, unless the spot colours no verdict."""
    name, has_pds = name_of(spot.segment_type, spot.segment), pd.notna(spot.pd_expected_defaults)
    whole = spot.first_year, spot.defaults, spot.expected_defaults, spot.pd_expected_defaults
    in_use = spot.in_use_from, spot.defaults_in_use, spot.expected_in_use, spot.pd_expected_in_use
    first, defaults, expected, by_pds = in_use if spot.counts_against else whole
    yardstick = f"obligors of the same grades would have had {about(expected)}"
    if has_pds:
        is_alike = about(expected) == about(by_pds)
        yardstick = f"the PDs expect {about(by_pds)}" + f", or {about(expected)} at the whole book's level" * (
            not is_alike
        )
    return {
        "subject": f"Obligors with {name}" if spot.segment == MISSING else f"{name[0].upper()}{name[1:]}",
        "defaults": defaults,
        "when": f"from {first:.0f} to {spot.last_year:.0f}" if first < spot.last_year else f"in {first:.0f}",
        "yardstick": yardstick,
        "first_year": spot.first_year,
        "all_defaults": spot.defaults if defaults < spot.defaults else None,
        "all_expected": spot.pd_expected_defaults if has_pds else spot.expected_defaults,
        "start": spot.since_year if spot.since_year > first else None,
    }


def what_was_searched(spots: pd.DataFrame) -> str:
    """For a search that leaves the verdict as it is."""
    if (tested := spots[spots.p_value.notna()]).empty or (tested.status == "amber").any():
        return ""
    if len(named := tested[tested.is_leading].sort_values("p_value", kind="stable")):
        return sentences(named.sentence.iloc[0], named.note.iloc[0])
    found = f"No weak spot was found among {plural(len(tested.drop_duplicates(SEGMENT)), 'part')} of the book"
    if pd.isna(times := tested.smallest_found_ratio.iloc[0]):
        return f"{found}, but the book has too few defaults to show one."
    return f"{found}. A tenth of the book could have up to {times:.1f} times its expected defaults and still be missed."
