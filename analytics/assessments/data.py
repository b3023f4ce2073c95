"""Is the data sound? The verdict of the counts, joined with the findings about the files."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.assessments.checks import ORDER, Verdict
from analytics.assessments.history import History
from analytics.findings.studies import SUPPLY_DEFAULTS
from analytics.wording import plural

MATTER_OF_DEGREE = ("rejected_rows", "unmatched_defaults", "unfollowed_defaults", "faulty_loans")
"""Findings that are amber from a single row. Here they are amber once they are red, and red from ten times as much."""
FEWEST_OBLIGOR_YEARS = 1000
"""From so many, a history without any default or any exit is hard to believe."""


def with_gaps(verdict: Verdict, history: History, shape: str) -> Verdict:
    """Adds what the counts lack altogether."""
    if any(check.test == "missing_defaults" and check.status != "green" for check in verdict.checks):
        return verdict
    if gaps := list(_gaps(history, shape)):
        return Verdict("amber", " ".join([*gaps, verdict.sentence]).strip(), verdict.checks)
    if verdict.status != "green":
        return verdict
    counts = history.outcomes
    seen = f"Over {plural(len(counts.years), 'year')}, the data shows {plural(int(counts.defaults.sum()), 'default')}"
    seen += f" within {plural(history.months, 'month')} of origination" * (shape == "loans")
    seen += "." if np.isnan(history.exits) else f" and {plural(int(history.exits), 'exit')}."
    return Verdict("green", seen * bool(len(counts.years)), verdict.checks)


def _gaps(history: History, shape: str) -> Iterator[str]:
    counts = history.outcomes
    obligor_years = counts.obligors.sum() * history.months / 12
    if obligor_years >= FEWEST_OBLIGOR_YEARS and shape != "spreads":
        if not (counts.defaults.any() or len(history.tested.years)):
            yield f"Nobody defaults in {obligor_years:,.0f} obligor-years, so defaults seem to be missing."
            yield SUPPLY_DEFAULTS
        if shape == "events" and history.exits == 0:
            yield f"No rating is withdrawn in {obligor_years:,.0f} obligor-years, so exits seem to be missing."
    if shape == "transitions" and history.months <= 12 and (np.diff(counts.years) > 1).any():
        yield f"No transitions end in {counts.years[np.argmax(np.diff(counts.years) > 1)] + 1:.0f}."


def with_findings(status: str, sentence: str, findings: pd.DataFrame) -> tuple[str, str]:
    """`findings` has those on the data of this rater and of its portfolio."""
    is_silent = ((findings.test == "silent_on_defaults") & (findings.status == "red")).any()
    faults = [(status, sentence)] * (status != "green" and not is_silent)
    for row in findings[findings.status.isin(["amber", "red"])].itertuples():
        if row.test not in MATTER_OF_DEGREE:
            faults.append((row.status, row.sentence))
        elif row.status == "red":
            faults.append(("red" if row.value > 10 * row.red_threshold else "amber", row.sentence))
    if not faults:
        made, minor = findings.status.count(), int((findings.status == "amber").sum())
        passed = f"All {made} data checks pass." if made > 1 else "The data checks pass."
        passed = f"The {made} data checks find only minor faults, in {minor} of them." if minor else passed
        return "green", f"{passed} {sentence}".strip()
    faults.sort(key=lambda fault: ORDER[fault[0]])
    return faults[0][0], " ".join(words for _, words in faults)
