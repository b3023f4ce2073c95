"""Vintage curves, from what happens to each vintage at each age."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.frames import SEGMENT, Floats, Tables, as_array, first_note, long_frame, ratio, stacked
from analytics.vintages import chain_ladder

ONLY_SURVIVORS = "The history starts after this vintage did, so it has only the loans that survived until then."
NOT_REACHED = "Not every loan of the vintage has reached this age."
AFTER_A_GAP = "A snapshot is missing before every loan reaches this age, and defaults could be missing with it."
NOT_COMPLETED = (
    f"The chain ladder needs {chain_ladder.YOUNGEST} months on book, a default, and an older vintage with defaults."
)
FEW_DEFAULTS = f"In a segment, each needs {chain_ladder.FEWEST_DEFAULTS} defaults."


def month_of(day: pd.Timestamp | pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(day.year * 12 + day.month)


@dataclass(frozen=True)
class Span:
    """What a rater's history covers, in months as `month_of` numbers them."""

    first_snapshot: int
    """0 for a tape, which is taken to hold every loan that was made."""
    last_month: int
    """The last whole one whose defaults are known."""
    missing: list[int]
    """The snapshots that it lacks."""
    step: int
    """Months between snapshots."""
    why_unseen: str = ""


def of_rater(counts: pd.DataFrame, span: Span) -> Tables:
    """`counts` has the rater's rows of int_vintage_counts."""
    if (counts := counts.dropna(subset="vintage").astype({"months_on_book": int})).empty:
        return {}
    book = counts[counts.segment_type.isna()]
    vintages = _Vintages.of(book, span)
    segments = (
        _curves(rows, vintages, span, chain_ladder.FEWEST_DEFAULTS).assign(segment_type=kind, segment=segment)
        for (kind, segment), rows in counts.groupby(SEGMENT)
    )
    return {"vintage_curves": _curves(book, vintages, span), "segment_vintage_curves": stacked(segments)}


@dataclass(frozen=True)
class _Vintages:
    days: pd.DatetimeIndex
    is_whole: np.ndarray
    reached: Floats
    """The age that the youngest loan of each has reached."""
    shown: Floats
    """The same, before any missing snapshot."""
    ages: np.ndarray

    @classmethod
    def of(cls, book: pd.DataFrame, span: Span) -> "_Vintages":
        youngest = book.groupby("vintage").last_month_made.max()
        days, made = pd.DatetimeIndex(youngest.index), youngest.to_numpy(float)
        ends = [
            min([span.last_month, *(own - span.step for own in span.missing if own >= at)]) for at in month_of(days)
        ]
        ages = np.arange(max(book.months_on_book.max(), int(span.last_month - made.min()), 0) + 1)
        return cls(days, month_of(days) >= span.first_snapshot, span.last_month - made, ends - made, ages)


def _curves(rows: pd.DataFrame, vintages: _Vintages, span: Span, fewest: int = 1) -> pd.DataFrame:
    def summed(figure: str) -> Floats:
        return as_array(rows, figure, vintage=vintages.days, months_on_book=vintages.ages)

    def total(figure: str) -> Floats:
        return np.where(vintages.is_whole, summed(figure).sum(1), np.nan)[:, None]

    ages, loans, amount, with_amount = vintages.ages, total("loans"), total("amount"), total("with_amount")
    is_known = (ages <= vintages.shown[:, None]) & (loans > 0) & (not span.why_unseen)
    defaults = np.where(is_known, summed("defaults").cumsum(1), np.nan)
    completed = np.minimum(ratio(chain_ladder.completed(defaults, fewest=fewest), loans), 1)
    departures = summed("departures")
    at_risk = (summed("arrivals") - departures).cumsum(1) + departures
    new_defaults = summed("defaults_at_risk") * (np.nan if span.why_unseen else 1)
    left_out = [_left_out(*own) for own in np.hstack([total("all_loans") - loans, loans - with_amount, with_amount])]
    curves = long_frame(
        {"vintage": vintages.days, "months_on_book": ages},
        loans=loans,
        defaults=defaults,
        cumulative_default_rate=ratio(defaults, loans),
        amount=np.where(with_amount > 0, amount, np.nan),
        cumulative_amount_rate=ratio(np.where(is_known, summed("defaulted_amount").cumsum(1), np.nan), amount),
        completed_rate=completed,
        backtest_rate=np.minimum(ratio(chain_ladder.backtest(defaults, vintages.reached, fewest), loans), 1),
        at_risk=at_risk,
        new_defaults=new_defaults,
        monthly_default_rate=ratio(new_defaults, at_risk),
        note=first_note(
            (bool(span.why_unseen), span.why_unseen),
            (np.isnan(loans), ONLY_SURVIVORS),
            (loans == 0, "No loan of this vintage was seen when it was new."),
            (~is_known & (ages <= vintages.reached[:, None]), AFTER_A_GAP),
            (~is_known & np.isnan(completed), f"{NOT_REACHED} {NOT_COMPLETED}" + f" {FEW_DEFAULTS}" * (fewest > 1)),
            (~is_known, NOT_REACHED),
            (True, np.array(left_out, object)[:, None]),
        ),
    )
    oldest = vintages.reached[vintages.is_whole].max(initial=0)
    return curves[(((loans > 0) & (ages <= oldest)) | (at_risk > 0)).ravel()]


def _left_out(late: float, without_amount: float, with_amount: float) -> str | None:
    notes = [f"Loans that were first seen too late to count as new: {late:,.0f}."] * bool(late > 0)
    notes += [f"Loans without an amount, which weigh nothing: {without_amount:,.0f}."] * bool(
        without_amount > 0 and with_amount > 0
    )
    return " ".join(notes) or None
