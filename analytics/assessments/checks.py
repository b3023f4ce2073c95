"""The tests behind the assessments, the false alarms that each may cause, and how they make one verdict."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from analytics.findings.lights import p_words

Question = Literal["data", "calibration", "discrimination", "stability"]
QUESTIONS: dict[Question, str] = {
    "data": "Is the data sound?",
    "calibration": "Are the PDs right?",
    "discrimination": "Do the grades rank risk?",
    "stability": "Are the ratings stable?",
}
LEVELS: dict[str, tuple[float, float]] = {
    "missing_defaults": (0.005, 0.001),
    "pds_too_low": (0.1, 0.015),
    "pds_too_high": (0.005, 0),
    "latest_defaults": (0.01, 0.003),
    "grade_defaults": (0.01, 0.003),
    "weak_accuracy": (0.025, 0),
    "very_weak_accuracy": (0.01, 0.01),
    "latest_accuracy": (0.015, 0.004),
    "inverted_grades": (0.005, 0),
    "latest_movement": (0.03, 0.004),
    "frozen_years": (0.001, 0),
    "latest_distribution": (0.005, 0.001),
}
"""The p-values under which each test is amber and red. They share out a rater's false alarms.

PDs that are too low get the largest share, since that fault is the costliest and the hardest to tell from bad years.
"""
ORDER = {"red": 0, "amber": 1, None: 2, "green": 3}


@dataclass(frozen=True)
class Check:
    test: str
    p_value: float
    words: str
    """What was seen, as a sentence without its full stop."""
    subject: str | None = None

    @property
    def status(self) -> str:
        amber, red = LEVELS[self.test]
        return "red" if self.p_value < red else "amber" if self.p_value < amber else "green"

    @property
    def sentence(self) -> str:
        return f"{self.words} ({p_words(self.p_value)})."


@dataclass(frozen=True)
class Verdict:
    status: str | None
    sentence: str
    checks: tuple[Check, ...] = ()


def judged(checks: Iterable[Check], evidence: str, passed: str, doubt: str | None = None) -> Verdict:
    """The worst check's colour. Where none fails, a `doubt` withholds the green."""
    made = tuple(checks)
    if failed := sorted((own for own in made if own.status != "green"), key=lambda own: ORDER[own.status]):
        return Verdict(failed[0].status, " ".join([*(own.sentence for own in failed), evidence]).strip(), made)
    return Verdict(None if doubt else "green", f"{doubt or passed} {evidence}".strip(), made)
