"""All that a rater's counts say on the four questions."""

from dataclasses import dataclass, replace

from analytics.assessments import calibration, discrimination, stability
from analytics.assessments.checks import ORDER, Context, Question, Verdict, judged
from analytics.assessments.history import History, Version, Versions
from analytics.assessments.missing import missing_defaults
from analytics.findings.lights import Threshold
from analytics.wording import sentences, span


@dataclass(frozen=True)
class Policy:
    asset_correlation: float
    confidence: float
    smallest_cohort: int
    accuracy_ratio: Threshold


def assess(history: History, policy: Policy, context: Context | None = None) -> dict[Question, Verdict]:
    """The verdict on the data has yet to take in the findings about the files.

    The other three are about the model in use. Where several versions are, each question gets the worst of them.
    """
    context, missing = context or Context(), list(missing_defaults(history, policy.asset_correlation))
    data = judged([*missing, *filter(None, [context.drivers])], "", "")
    lacks_defaults, versions = any(check.status != "green" for check in missing), context.versions

    def of_model(own: History, correlation: float, is_new: bool) -> dict[Question, Verdict]:
        return {
            "calibration": calibration.assess(own, correlation, lacks_defaults, context, policy.confidence, is_new),
            "discrimination": discrimination.assess(own, policy.accuracy_ratio, policy.confidence, context, is_new),
            "stability": stability.assess(own, policy.smallest_cohort),
        }

    if not versions:
        return {"data": data, **of_model(history, policy.asset_correlation, is_new=False)}
    each = []
    for version in versions.in_use:
        correlation = calibration.correlation_for(version.history, history, policy.asset_correlation)
        found = of_model(version.history, correlation, bool(versions.retired))
        each.append({question: _told(verdict, question, version, versions) for question, verdict in found.items()})
    worst = {own: min((found[own] for found in each), key=lambda verdict: ORDER[verdict.status]) for own in each[0]}
    return {"data": data, **worst}


def _told(verdict: Verdict, question: Question, version: Version, versions: Versions) -> Verdict:
    """With the version that the verdict is about, and what the retired ones did."""
    which = f"This is about the model {version.name} alone"
    which += f", the worst of the {len(versions.in_use)} in use." if versions.in_use[1:] else "."
    if not (retired := versions.retired):
        return replace(verdict, sentence=sentences(verdict.sentence, which))
    old, earlier = retired.history, ""
    if question == "stability":
        earlier = f"Moves across the change from {retired.name} are left out."
    elif question == "calibration" and not calibration.why_untested(old):
        earlier = f"Under {retired.name}, {span(*old.tested.years[[0, -1]])}, {calibration.against_pds(old.tested)}."
    elif question == "discrimination" and len(old.rankings.years):
        accuracy = discrimination.pooled_accuracy(old.rankings).value
        earlier = f"Under {retired.name}, {span(*old.rankings.years[[0, -1]])}, the accuracy ratio was {accuracy:.2f}."
    return replace(verdict, sentence=sentences(verdict.sentence, which, earlier))
