"""All that a rater's counts say on the four questions."""

from dataclasses import dataclass

from analytics.assessments import calibration, discrimination, stability
from analytics.assessments.checks import Question, Verdict, judged
from analytics.assessments.history import History
from analytics.assessments.missing import missing_defaults
from analytics.findings.lights import Threshold


@dataclass(frozen=True)
class Policy:
    asset_correlation: float
    confidence: float
    smallest_cohort: int
    accuracy_ratio: Threshold


def assess(history: History, policy: Policy) -> dict[Question, Verdict]:
    """The verdict on the data has yet to take in the findings about the files."""
    data = judged(missing_defaults(history, policy.asset_correlation), "", "")
    return {
        "data": data,
        "calibration": calibration.assess(history, policy.asset_correlation, data.status != "green"),
        "discrimination": discrimination.assess(history, policy.accuracy_ratio, policy.confidence),
        "stability": stability.assess(history, policy.smallest_cohort),
    }
