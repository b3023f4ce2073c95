"""The assessments as tables."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from analytics.assessments import data
from analytics.assessments.checks import Context, Question, Verdict
from analytics.assessments.history import History
from analytics.assessments.verdicts import Policy, assess
from analytics.frames import RATER, Tables

FAULTS_THAT_SPOIL = ("silent_on_defaults", "unmatched_defaults", "missing_years", "unscored_defaults")
"""Each loses defaults, and so makes PDs look high enough."""


def of_raters(
    histories: Iterable[tuple[str, str, History, Context]], shapes: Mapping[str, str], policy: Policy
) -> Tables:
    """`shapes` has each portfolio's kind of history, or "spreads"."""
    answers, tests = [], []
    for portfolio, rater, history, context in histories:
        verdicts = assess(history, policy, context)
        verdicts["data"] = data.with_gaps(verdicts["data"], history, shapes[portfolio])
        if shapes[portfolio] == "loans":
            verdicts["stability"] = Verdict(None, "A tape shows each loan only when it was made, so no grade can move.")
        verdicts |= _with_samples(verdicts, history)
        for question, verdict in verdicts.items():
            answers.append((portfolio, rater, question, verdict.status, verdict.sentence))
            tests += [
                (
                    portfolio,
                    rater,
                    question,
                    own.test,
                    own.subject,
                    own.p_value,
                    *own.levels,
                    own.status,
                    own.sentence,
                )
                for own in verdict.checks
            ]
    figures = ["test", "grade", "p_value", "amber_below", "red_below"]
    return {
        "assessment_tests": pd.DataFrame(tests, columns=[*RATER, "question", *figures, "status", "sentence"]),
        "assessments": pd.DataFrame(answers, columns=[*RATER, "question", "status", "sentence"]),
    }


def _with_samples(verdicts: Mapping[Question, Verdict], history: History) -> dict[Question, Verdict]:
    """The verdicts whose figures rest on only some of the defaults, each with a sentence that says so."""
    total, tested = int(history.outcomes.defaults.sum()), history.tested
    untested = total - int(tested.defaults.sum()) if len(tested.years) and history.months == 12 else 0
    left_out: dict[Question, tuple[int, str]] = {
        "discrimination": (history.unranked_defaults, "have no PD or score"),
        "calibration": (untested, "have no PD, or are outside the tested sample"),
    }
    return {
        question: replace(
            verdicts[question],
            sentence=f"{verdicts[question].sentence} This leaves out {count:,} of all {total:,} defaults, which {why}.",
        )
        for question, (count, why) in left_out.items()
        if count > 0
    }


def with_data_findings(assessments: pd.DataFrame, findings: pd.DataFrame, missing: pd.DataFrame) -> pd.DataFrame:
    """`missing` is missing_snapshots, whose finding is on the portfolio but concerns only some of its raters."""
    findings, lacking = findings[findings.study == "data"], set(zip(missing.portfolio, missing.rater, strict=True))
    places, answers = findings.groupby([findings.portfolio, findings.rater.fillna("")]).indices, []
    for row in assessments.itertuples():
        status, sentence = row.status, row.sentence
        if row.question in ("data", "calibration"):
            own = findings.iloc[[*places.get((row.portfolio, row.rater), []), *places.get((row.portfolio, ""), [])]]
            own = own[(own.test != "missing_snapshots") | ((row.portfolio, row.rater) in lacking)]
            if row.question == "data":
                status, sentence = data.with_findings(status, sentence, own)
            elif (
                status == "green" and data.with_findings(status, "", own[own.test.isin(FAULTS_THAT_SPOIL)])[0] != status
            ):
                status, sentence = None, f"Defaults seem to be missing, so this cannot be confirmed: {sentence}"
        answers.append((status, sentence))
    return assessments[[*RATER, "question"]].join(pd.DataFrame(answers, assessments.index, ["status", "sentence"]))
