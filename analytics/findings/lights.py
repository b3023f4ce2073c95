"""Gives each result its colour."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from operator import ge, gt
from typing import Protocol

import pandas as pd


class Threshold(Protocol):
    @property
    def amber(self) -> float: ...
    @property
    def red(self) -> float: ...
    @property
    def high_is_bad(self) -> bool: ...
    @property
    def includes_limit(self) -> bool: ...


@dataclass(frozen=True)
class Result:
    study: str
    test: str
    source_table: str
    portfolio: str
    rater: str | None
    subject: str
    value: float | None
    sentence: str
    period_end: pd.Timestamp | None = None


def status(value: float | None, threshold: Threshold) -> str | None:
    """A value that equals a threshold has not passed it, unless the threshold includes its limit."""
    if value is None or pd.isna(value):
        return None
    sign = 1 if threshold.high_is_bad else -1
    passes = ge if threshold.includes_limit else gt
    if passes(sign * value, sign * threshold.red):
        return "red"
    return "amber" if passes(sign * value, sign * threshold.amber) else "green"


def findings(results: Iterable[Result], thresholds: Mapping[str, Threshold]) -> pd.DataFrame:
    rows = []
    for result in results:
        own = thresholds[result.test]
        colour = status(result.value, own)
        rows.append(
            asdict(result)
            | {
                "status": colour,
                "threshold": own.red if colour == "red" else own.amber,
                "amber_threshold": own.amber,
                "red_threshold": own.red,
                "worse_when": "above" if own.high_is_bad else "below",
                "threshold_basis": "policy",
            }
        )
    return pd.DataFrame(rows)


def p_words(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
