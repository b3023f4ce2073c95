"""Puts weak spots and the money at stake into words, for their own table and for the verdicts."""

import re
from typing import Any

import numpy as np
import pandas as pd

from analytics.assessments.checks import Check
from analytics.diagnosis.bins import MISSING, VINTAGE
from analytics.diagnosis.capital import change_in_words
from analytics.diagnosis.where import DECILE
from analytics.frames import SEGMENT
from analytics.wording import about, plural, sentences

MOST_TOLD = 3
NO_SPOT = "No part of the book has clearly more defaults than the rest explains"


def name_of(segment_type: str, segment: str) -> str:
    """As it stands in the middle of a sentence."""
    if segment == MISSING:
        return f"a missing {'date of origination' if segment_type == VINTAGE else segment_type}"
    if segment_type == VINTAGE:
        return f"the vintage of {segment}"
    return f"{segment_type} {segment[4:] if re.match(DECILE, segment) else segment}"


def with_sentences(spots: pd.DataFrame, stakes: pd.DataFrame) -> pd.DataFrame:
    """Adds `status`, `explained_by`, and for each named row its `sentence`. `stakes` are rows of capital_at_stake."""
    named = spots[spots.is_named]
    names = pd.Series(list(map(name_of, named.segment_type, named.segment)), named.index, object)
    led_by = named.led_by.dropna().astype(int)
    explained_by = pd.Series(names[led_by].to_numpy(), led_by.index, object)
    explained_by = explained_by[explained_by != names[led_by.index]]
    stake_of = {(row.segment_type, row.segment): row for row in stakes.itertuples()}
    words = {
        row.Index: _sentence(
            row,
            stake_of.get((row.segment_type, row.segment)),
            sorted(set(names[explained_by.index[led_by[explained_by.index] == row.Index]])),
            explained_by.get(row.Index),
        )
        for row in named.itertuples()
    }
    colours = pd.Series(np.where(spots.is_named & spots.counts_against, "amber", "green"), spots.index)
    return spots.assign(
        status=colours.where(spots.p_value.notna()), explained_by=explained_by, sentence=pd.Series(words, dtype=object)
    )


def _sentence(spot: Any, stake: Any, echoes: list[str], leader: str | None) -> str:
    name, due = name_of(spot.segment_type, spot.segment), about(spot.expected_defaults)
    subject = (
        f"The vintage of {spot.segment} has" if spot.segment_type == VINTAGE else f"{name[0].upper()}{name[1:]} has"
    )
    subject = f"Obligors with {name} have" if spot.segment == MISSING else subject
    yardstick = f"obligors of the same grades would have had {due}"
    if pd.notna(stated := spot.pd_expected_defaults):
        is_like = abs(np.log(spot.expected_defaults / stated)) < 0.2
        yardstick = f"the PDs expect {about(stated)}" + f", or {due} at the rest of the book's level" * (not is_like)
    when = f"since {spot.first_year:.0f}" if spot.first_year < spot.last_year else f"in {spot.last_year:.0f}"
    change = change_in_words(stake, stake.impact, stake.recalibrated_expected_loss, "their ") if stake else ""
    return sentences(
        f"{subject} had {spot.defaults:,.0f} defaults {when}, where {yardstick}.",
        f"The excess seems to start in {spot.since_year:.0f}." * bool(spot.since_year != spot.first_year),
        f"It vanishes once {leader} is allowed for." if leader else None,
        f"Correcting these obligors' PDs would {change}." if change and not leader else None,
        f"It also accounts for the excess in {', '.join(echoes[:MOST_TOLD])}." if echoes else None,
    )


def as_check(spots: pd.DataFrame) -> Check | None:
    """From one rater's rows of weak_spots."""
    if (tested := spots[spots.p_value.notna()]).empty:
        return None
    p_value = min(tested.adjusted_p_value[tested.counts_against], default=1.0)
    if (leaders := tested[tested.is_leading & tested.counts_against].sort_values("p_value", kind="stable")).empty:
        return Check("weak_spots", p_value, "Some part of the book has more defaults than the rest explains", NO_SPOT)
    fault = "The PDs are too low" if tested.pd_expected_defaults.notna().any() else "The grades understate the risk"
    others = f"The other {len(leaders) - MOST_TOLD} are in weak_spots." * (len(leaders) > MOST_TOLD)
    more = sentences(*leaders.sentence[:MOST_TOLD], others)
    return Check("weak_spots", p_value, f"{fault} in {plural(len(leaders), 'part')} of the book", NO_SPOT, more=more)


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


def book_at_stake(stakes: pd.DataFrame) -> tuple[str, str]:
    """What recalibrating the book would change, and what the upper end of its interval would."""
    for row in stakes[(stakes.segment_type == "all") & (stakes.segment == "all")].itertuples():
        if change := change_in_words(row, row.impact, row.recalibrated_expected_loss):
            at_worst = change_in_words(row, row.ci_high, row.expected_loss_high)
            return f"Recalibrating them would {change}.", f"That would {at_worst}."
    return "", ""
