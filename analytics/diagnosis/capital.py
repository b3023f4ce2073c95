"""Expected loss and risk-weighted amounts, at the PDs in use and at recalibrated ones."""

from typing import Any, Protocol

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from analytics.frames import Floats, joined_notes, ratio
from analytics.wording import amount

MAJOR, SEVERE = 0.05, 0.1
"""The ECB's words for an impact from these shares of the risk-weighted amount."""
INDICATIVE = "Indicative: it is not the bank's own calculation."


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


def at_stake(bands: pd.DataFrame, shifts: Floats, rules: Rules | None, why_unshifted: str | None) -> dict[str, Any]:
    """A row of capital_at_stake, from some obligors' rows of int_book_losses.

    `shifts` has the one that recalibrates the PDs, and then the two ends of its interval.
    """
    priced = bands[bands.pd_band.notna()]
    losses, left_out = priced.loss_in_default.to_numpy(), bands.obligors.sum() - priced.obligors.sum()
    stated = np.nan_to_num(ratio(priced.expected_loss, losses)).clip(0, 1)
    pds = np.maximum(ndtr(ndtri(stated) + np.append(0, shifts)[:, None]), rules.pd_floor if rules else 0)
    is_known = ~np.isnan(np.append(0, shifts))
    expected = np.where(is_known, pds @ losses, np.nan)
    weighted = np.where(is_known, risk_weight(pds, rules) @ losses, np.nan) if rules else np.full(4, np.nan)
    impacts = ratio(weighted[1:], weighted[0]) - 1
    return {
        "obligors": priced.obligors.sum(),
        "exposure": priced.exposure.sum(),
        **dict(zip(["shift", "shift_low", "shift_high"], shifts, strict=True)),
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
            None if rules else "Risk-weighted amounts need the setting capital.",
            None if len(priced) else "The latest book has no such obligor.",
            f"Obligors without a PD or an exposure are left out: {left_out:,}." if left_out else None,
        ),
    }


def severity(share_of_book: pd.Series) -> pd.Series:
    words = np.select([share_of_book >= SEVERE, share_of_book >= MAJOR], ["severe", "major"], "minor")
    return pd.Series(words, share_of_book.index).where(share_of_book.notna())


def change_in_words(row: Any, impact: float, expected_loss: float, whose: str = "") -> str:
    """What follows "would", for a row of capital_at_stake. It is empty if nothing is known."""
    parts = []
    if pd.notna(impact):
        parts.append(
            f"{_verb(impact)} {whose}risk-weighted amounts by {amount(abs(impact) * row.rwea)} ({abs(impact):.0%})"
        )
    if pd.notna(change := expected_loss - row.expected_loss) and row.expected_loss > 0:
        is_alike = pd.notna(impact) and _verb(impact) == _verb(change)
        parts.append(f"{'' if is_alike else _verb(change) + ' '}{whose}expected loss by {amount(abs(change))}")
    return " and ".join(parts)


def _verb(change: float) -> str:
    return "raise" if change >= 0 else "lower"
