"""The diagnosis as tables, and as what it adds to each rater's verdicts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from analytics.assessments.bad_years import is_economy_calm
from analytics.assessments.checks import Context
from analytics.diagnosis import capital, drivers, telling
from analytics.diagnosis.changes import rating_breaks
from analytics.diagnosis.raters import Rater
from analytics.diagnosis.where import Parts
from analytics.frames import SEGMENT, Tables, joined_notes, ratio


def of_rater(
    parts: Parts, driver_losses: pd.DataFrame, rules: capital.Rules | None, assumed: str | None, confidence: float
) -> Tables:
    """`driver_losses` are the rater's labelled rows of int_driver_losses. `assumed` says what stands in for the LGD."""
    rater, spots = parts.rater, parts.weak_spots(confidence)
    stakes = pd.DataFrame(list(_stakes(rater, spots, driver_losses, rules, confidence)))
    if len(stakes):
        share = pd.Series(ratio(stakes.recalibrated_rwea - stakes.rwea, stakes.rwea[0]))
        stakes = stakes.assign(
            book_date=rater.book.book_date.iloc[0],
            impact_on_book=share,
            severity=capital.severity(share),
            note=[joined_notes(note, assumed) for note in stakes.note],
        )
    return {
        "weak_spots": telling.with_sentences(spots, stakes) if len(spots) else spots,
        "rating_breaks": rating_breaks(rater),
        "capital_at_stake": stakes,
    }


def _stakes(
    rater: Rater, spots: pd.DataFrame, driver_losses: pd.DataFrame, rules: capital.Rules | None, confidence: float
) -> Iterator[dict[str, Any]]:
    """The whole book, and then each named spot that the model in use still has."""
    if not rater.book.pd_band.notna().any():
        return
    shifts = np.full(3, np.nan)
    if rater.basis:
        shifts = np.array([rater.basis.shifts.long_run, *rater.basis.shifts.interval(confidence)])
    whole = rater.book[rater.book.segment_type.isna()]
    yield dict.fromkeys(SEGMENT, "all") | capital.at_stake(whole, shifts, rules, rater.why_untested)
    if spots.empty or not rater.has_pds:
        return
    named = spots[spots.is_named & ~spots.is_gone].sort_values(["is_leading", "p_value"], ascending=[False, True])
    for spot in named.drop_duplicates(SEGMENT).itertuples():
        bands = rater.book if (rater.book.segment_type == spot.segment_type).any() else driver_losses
        bands = bands[(bands.segment_type == spot.segment_type) & (bands.segment == spot.segment)]
        own = shifts[0] + spot.own_shift + ndtri((1 + confidence) / 2) * spot.shift_error * np.array([0, -1, 1])
        part = {"segment_type": spot.segment_type, "segment": spot.segment}
        yield part | capital.at_stake(bands, own, rules, rater.why_untested)


def context_of(
    rater: Rater, spots: pd.DataFrame, monitoring: pd.DataFrame, stakes: pd.DataFrame, gaps: dict[int, float]
) -> Context:
    """From the rater's rows of weak_spots, risk_driver_monitoring and capital_at_stake, and its economy's GDP gaps."""
    at_stake, at_worst = telling.book_at_stake(stakes)
    years = rater.in_use.tested.years
    return Context(
        versions=rater.versions,
        weak_spots=telling.as_check(spots),
        have_spots_pds=rater.has_pds,
        search=telling.what_was_searched(spots),
        drivers=drivers.as_check(monitoring),
        is_economy_calm=is_economy_calm(gaps, years[-1]) if len(years) else None,
        at_stake=at_stake,
        at_worst=at_worst,
    )
