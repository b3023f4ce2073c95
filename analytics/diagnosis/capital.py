"""Expected loss and risk-weighted amounts, at the PDs in use and at recalibrated ones."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from analytics.frames import Floats, joined_notes, ratio
from analytics.weights import rounded
from analytics.wording import amount

MAJOR, SEVERE = 0.05, 0.1
"""The ECB's words for an impact from these shares of the risk-weighted amount."""
INDICATIVE = "Indicative: it is not the bank's own calculation."
Part = tuple[str, str]
"""A segment_type and a segment."""
BOOK, TOTAL = ("all", "all"), ("total", "total")
SHIFTS = ["shift", "shift_low", "shift_high"]
RECALIBRATED = ["impact", "recalibrated_expected_loss"]


class Rules(Protocol):
    @property
    def exposure_class(self) -> str: ...
    @property
    def maturity(self) -> float: ...
    @property
    def sales(self) -> float | None: ...
    @property
    def pd_floor(self) -> float: ...


def risk_weight(pds: Floats, rules: Rules) -> Floats:
    """Basel's, for each unit of exposure times LGD. The PDs are taken as they are."""
    adjustment: Floats | float = 1.0
    if rules.exposure_class == "corporate":
        size = np.clip(rules.sales or 50, 5, 50)
        correlation = _between(0.12, 0.24, 50, pds) - 0.04 * (1 - (size - 5) / 45)
        # Far below any floor, the adjustment's denominator would pass through zero.
        slope = (0.11852 - 0.05478 * np.log(np.maximum(pds, 1e-5))) ** 2
        adjustment = (1 + (rules.maturity - 2.5) * slope) / (1 - 1.5 * slope)
    elif rules.exposure_class == "other_retail":
        correlation = _between(0.03, 0.16, 35, pds)
    else:
        correlation = np.full(np.shape(pds), {"mortgage": 0.15, "revolving": 0.04}[rules.exposure_class])
    stressed = ndtr((ndtri(pds) + np.sqrt(correlation) * ndtri(0.999)) / np.sqrt(1 - correlation))
    return np.asarray(12.5 * (stressed - pds) * adjustment)


def _between(low: float, high: float, decay: float, pds: Floats) -> Floats:
    weight = np.expm1(-decay * pds) / np.expm1(-decay)
    return np.asarray(low * weight + high * (1 - weight))


def priced(pds: Floats, losses: Floats, shifts: Floats | float, rules: Rules | None) -> tuple[Floats, Floats, Floats]:
    """Each PD after its shift and the floor, with its expected loss and its risk-weighted amount.

    `losses` are exposures times LGDs. What is unknown stays NaN.
    """
    moved = np.maximum(np.where(np.equal(shifts, 0), pds, ndtr(ndtri(pds) + shifts)), rules.pd_floor if rules else 0)
    return moved, moved * losses, (risk_weight(moved, rules) if rules else np.nan * moved) * losses


def largest_shifts(parts: Sequence[tuple[np.ndarray, Sequence[float]]]) -> tuple[np.ndarray, Floats]:
    """Which rows are in any of the parts, and for each row the shifts of its part whose first shift is largest."""
    shifts = np.full((len(parts[0][1]), len(parts[0][0])), np.nan)
    for is_inside, own in sorted(parts, key=lambda part: part[1][0]):
        shifts[:, is_inside] = np.array(own)[:, None]
    return ~np.isnan(shifts[0]), shifts


def at_stake(rows: pd.DataFrame, shifts: Floats, rules: Rules | None, why_unshifted: str | None) -> dict[str, Any]:
    """A row of capital_at_stake, from some rows of int_driver_losses. Each shift is one, or one for each row."""
    has_pd, left_out = rows.pd.notna().to_numpy(), rows.obligors[rows.pd.isna()].sum()
    pds, losses = rows.pd.to_numpy(float)[has_pd], rows.loss_in_default.to_numpy(float)[has_pd]
    if len(pds) and np.isin(pds, (0, 1)).all():
        shifts, why_unshifted = np.full(3, np.nan), "Every one is 0 or 1, which no shift moves."
    sums = [priced(pds, losses, shift[has_pd] if np.ndim(shift) else shift, rules) for shift in [0.0, *shifts]]
    expected, weighted = (np.array([own[figure].sum() for own in sums]) for figure in (1, 2))
    expected[1:], weighted[1:] = (np.nan, np.nan) if why_unshifted else (expected[1:], weighted[1:])
    weighted = weighted if rules else np.full(4, np.nan)
    impacts = ratio(weighted[1:], weighted[0]) - 1
    return {
        "obligors": rows.obligors[has_pd].sum(),
        "exposure": rows.exposure[has_pd].sum(),
        **dict(zip(SHIFTS, shifts if shifts.ndim == 1 else [np.nan] * 3, strict=True)),
        "rwea": weighted[0],
        "recalibrated_rwea": weighted[1],
        "impact": impacts[0],
        "ci_low": impacts.min(),
        "ci_high": impacts.max(),
        "expected_loss": expected[0],
        "recalibrated_expected_loss": expected[1],
        "expected_loss_low": expected[2],
        "expected_loss_high": expected[3],
        "note": joined_notes(
            INDICATIVE,
            why_unshifted and f"The PDs cannot be recalibrated. {why_unshifted}",
            None if shifts.ndim == 1 else "Each obligor has the largest shift among the faults that hold it.",
            None if rules else "Risk-weighted amounts need the setting capital.",
            None if len(pds) else "The latest book has no such obligor.",
            f"Obligors without a PD or an exposure are left out: {rounded(left_out):,.0f}." if left_out else None,
        ),
    }


def severity(share_of_book: pd.Series) -> pd.Series:
    """By the size of the impact, whether that is up or down."""
    words = np.select([share_of_book.abs() >= SEVERE, share_of_book.abs() >= MAJOR], ["severe", "major"], "minor")
    return pd.Series(words, share_of_book.index).where(share_of_book.notna())


def change_in_words(
    row: Mapping[str, Any], whose: str = "", at_worst: bool = False, share: float | None = None
) -> str | None:
    """What follows "would", for a row of capital_at_stake. A `share` stands in for that of the row's own amount."""
    impact, loss = (row[name] for name in (["ci_high", "expected_loss_high"] if at_worst else RECALIBRATED))
    parts, change = [], loss - row["expected_loss"]
    if is_known := bool(abs(impact) > 0):
        size = f"{amount(abs(impact) * row['rwea'])} ({abs(impact if share is None else share):.1%})"
        parts.append(f"{_verb(impact)} {whose}risk-weighted amounts by {size}")
    if abs(change) > 0:
        is_alike = is_known and _verb(impact) == _verb(change)
        parts.append(f"{'' if is_alike else f'{_verb(change)} {whose}'}expected loss by {amount(abs(change))}")
    return " and ".join(parts) or None


def _verb(change: float) -> str:
    return "raise" if change >= 0 else "lower"
