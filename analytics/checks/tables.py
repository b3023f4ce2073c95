"""Publishes the records as findings, assessment_tests and assessments."""

from collections.abc import Iterator

import pandas as pd

from analytics.checks.records import ORDER, Figures, Result
from analytics.checks.verdicts import Judged, Verdict
from analytics.frames import Tables

OF_AN_ANSWER = ["estimate", "worst_case", "first_year", "model_version", "defaulted_exposure", "expected_exposure"]


def as_tables(models: list[Judged]) -> Tables:
    def of_verdicts(model: Judged, verdict: Verdict) -> Figures:
        return {"portfolio": model.portfolio, "rater": model.rater, "question": verdict.question.name}

    verdicts = [(of_verdicts(model, verdict), verdict) for model in models for verdict in model.verdicts]
    return {
        "findings": pd.DataFrame([_finding(result) for model in models for result in model.statistics]),
        "assessment_tests": pd.DataFrame([key | row for key, verdict in verdicts for row in _tests(verdict)]),
        "assessments": pd.DataFrame([key | _assessment(verdict) for key, verdict in verdicts]),
    }


def _finding(result: Result) -> Figures:
    check, limit = result.check, result.limit
    return {
        "test": check.name,
        "portfolio": result.about.portfolio,
        "subject": result.subject,
        "rater": result.about.rater,
        "grade": result.figures.get("grade"),
        "study": check.topic,
        "period_end": result.figures.get("period_end"),
        "value": result.value,
        "status": result.status,
        "threshold": limit.red if result.status == "red" else limit.amber,
        "amber_threshold": limit.amber,
        "red_threshold": limit.red,
        "worse_when": "above" if limit.high_is_bad else "below",
        "threshold_basis": "policy",
        "sentence": result.sentence,
        "source_table": check.source_table or check.reads[0],
        "beyond_chance": result.is_proven,
        "years_in_breach": result.figures.get("years_in_breach"),
    }


def _tests(verdict: Verdict) -> Iterator[Figures]:
    """Each test's worst result, among the versions and the parts of the book."""
    tests = sorted((own for own in verdict.results if own.check.alarms), key=lambda own: (ORDER[own.status], own.value))
    for result in {own.check.name: own for own in reversed(tests)}.values():
        yield {
            "test": result.check.name,
            "grade": result.figures.get("grade"),
            "model_version": result.about.version or None,
            "p_value": result.value,
            "amber_below": result.limit.amber,
            "red_below": result.limit.red,
            "status": result.status,
            "sentence": result.sentence,
        }


def _assessment(verdict: Verdict) -> Figures:
    figures = {name: verdict.answer.figures.get(name) for name in OF_AN_ANSWER}
    return {"status": verdict.status, "standing": verdict.standing, "sentence": verdict.sentence} | figures
