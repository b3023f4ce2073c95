"""The tests behind the assessments, the false alarms that each may cause, and how they make one verdict."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from analytics.assessments.history import Versions
from analytics.findings.lights import p_words

Question = Literal["data", "calibration", "discrimination", "stability"]
QUESTIONS: dict[Question, str] = {
    "data": "Is the data complete?",
    "calibration": "Do defaults match the PDs?",
    "discrimination": "Do the ratings rank risk?",
    "stability": "Did ratings move as usual?",
}
LEVELS: dict[str, tuple[float, float]] = {
    "missing_defaults": (0.005, 0.001),
    "stale_drivers": (0.005, 0),
    "pds_too_low": (0.08, 0.015),
    "pds_too_high": (0.005, 0),
    "latest_defaults": (0.01, 0.003),
    "grade_defaults": (0.01, 0.003),
    "rising_defaults": (0.005, 0),
    "weak_spots": (0.03, 0),
    "weak_accuracy": (0.025, 0),
    "very_weak_accuracy": (0.01, 0.01),
    "latest_accuracy": (0.015, 0.004),
    "falling_accuracy": (0.02, 0),
    "inverted_grades": (0.005, 0),
    "latest_movement": (0.03, 0.004),
    "frozen_years": (0.001, 0),
    "latest_distribution": (0.005, 0.001),
    "erratic_ratings": (0.005, 0),
    "very_erratic_ratings": (0.001, 0.001),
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
    """The fault, as a sentence without its full stop."""
    passed: str
    """The same for what was seen if there is no fault."""
    subject: str | None = None
    more: str = ""
    """Whole sentences that follow a fault."""
    can_be_red: bool = True

    @property
    def levels(self) -> tuple[float, float]:
        amber, red = LEVELS[self.test]
        return amber, red * self.can_be_red

    @property
    def status(self) -> str:
        amber, red = self.levels
        return "red" if self.p_value < red else "amber" if self.p_value < amber else "green"

    @property
    def sentence(self) -> str:
        if self.status == "green":
            return f"{self.passed} ({p_words(self.p_value)})."
        return f"{self.words} ({p_words(self.p_value)}). {self.more}".strip()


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


@dataclass(frozen=True)
class Context:
    """What a rater's verdicts draw on besides its counts by grade."""

    versions: Versions | None = None
    weak_spots: Check | None = None
    have_spots_pds: bool = True
    """Whether the search for weak spots was against PDs, and not against the grades' default rates."""
    search: str = ""
    """What a search that found no fault could have found."""
    drivers: Check | None = None
    is_economy_calm: bool | None = None
    """In the latest year. None without an economy."""
    at_stake: str = ""
    """What recalibrating the book would change, in a sentence."""
    at_worst: str = ""
    """The same for the upper end of its interval."""
