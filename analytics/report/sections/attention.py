"""The evidence over all raters: each statistic against its threshold, and the conclusions of the studies."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from analytics.assessments import supervisory
from analytics.frames import rater_name
from analytics.report.blocks import MISSING, Block, Cell, Section, Table, Text, linked, place_of, table
from analytics.report.sections import assessments
from analytics.report.sections.raters import test_name
from analytics.report.source import Source
from analytics.wording import plural

MARKS = {"red": "\u25a0", "amber": "\u25b2", "green": "\u25cf"}
BREACHES = {
    "Breaches that are too large to be chance": (
        True,
        "Neither the size of the sample, nor good and bad years, nor the number of tests explains these.",
    ),
    "Breaches that are not proven": (
        False,
        "Chance, bad years or a change of model could explain these. A threshold is policy, and no regulation "
        "prescribes it.",
    ),
}


def sections(source: Source) -> Iterator[Section]:
    yield Section("Statistics against their thresholds", list(_findings(source)), name="thresholds")
    if blocks := list(_verdicts(source)):
        yield Section("Conclusions of the studies", blocks, name="studies")


def by_urgency(source: Source) -> pd.DataFrame:
    """The findings with the reds first, and the proven ones first within a colour."""
    findings = source.findings()
    order = findings.status.map({"red": 0, "amber": 1, "green": 2})
    ranked = findings.assign(order=order, is_chance=~findings.beyond_chance.eq(True))
    return ranked.sort_values(["order", "is_chance"], kind="stable").drop(columns="is_chance")


def counted(findings: pd.DataFrame) -> str:
    count, made = findings.status.value_counts(), plural(findings.status.count(), "statistic")
    red, amber, proven = int(count.get("red", 0)), int(count.get("amber", 0)), findings.beyond_chance.eq(True).sum()
    if not red + amber:
        return f"All {made} are within their thresholds."
    breach = (
        f"{red + amber} of the {made} {'breach their thresholds' if red + amber > 1 else 'breaches its threshold'}."
    )
    if not proven:
        return f"{breach} {'Not one of them is' if red + amber > 1 else 'It is not'} a proven fault."
    return f"{breach} {proven} of those {'are' if proven > 1 else 'is'} too large to be chance."


def _findings(source: Source) -> Iterator[Block]:
    findings = by_urgency(source)
    yield Text(counted(findings), "lead")
    if len(rows := findings[(findings.order < 2) | findings.comment.notna()]):
        rows = assessments.with_limits(assessments.with_comments(rows)).assign(
            subject=list(map(rater_name, rows.portfolio, rows.subject)),
            test=rows.test.map(test_name),
        )
        columns = {"status": "Status|status", "subject": "Subject|wrap", "test": "Test|wrap", "period_end": "Year to"}
        columns |= {"sentence": "Result|wrap"} | assessments.AGAINST_LIMITS
        for title, (is_fault, reading) in BREACHES.items():
            if len(own := rows[(rows.order < 2) & (rows.beyond_chance.eq(True) == is_fault)]):
                places = (place_of(row.portfolio, row.rater, "thresholds") for row in own.itertuples())
                yield linked(table(title, reading, own, len(own), **columns), 2, places)
        if len(own := rows[~(rows.order < 2)]):
            yield table("Other findings with a comment", "", own, **columns)
    if (overview := _overview(source)).rows:
        yield overview
    metrics = source("metric_history", build_id=source("builds").build_id.max())
    latest = metrics[metrics.period_end == metrics.groupby(["portfolio", "rater"]).period_end.transform("max")]
    if len(latest):
        columns = {"obligors": "Obligors|,.0f", "defaults": "Defaults|,.0f", "default_rate": "Default rate|.2%"}
        columns |= {"accuracy_ratio": "Accuracy ratio|.2f", "ratvol": "RatVol, notches|.2f"}
        rows = latest.pivot(index=["portfolio", "rater", "period_end"], columns="metric", values="value")
        rows = rows.reindex(columns=list(columns)).reset_index()
        reading = (
            "Obligors are counted at the year's end. Defaults and accuracy are of those who were performing at its "
            "start. "
            "RatVol is the typical move of a rating in the year."
        )
        rows["name"] = list(map(rater_name, rows.portfolio, rows.rater))
        yield table("The latest year", reading, rows, name="Rater|wrap", period_end="Year to", **columns)


def _overview(source: Source) -> Table:
    tests, rows = [check.name for check in supervisory.CHECKS if check.name != "jeffreys_grade"], []
    for portfolio, rater in source.raters():
        own = {row.test: row for row in source("findings", portfolio=portfolio, rater=rater).itertuples()}
        if own.keys() & tests:
            rows.append([Cell(rater_name(portfolio, rater), "label"), *(_light(own.get(test)) for test in tests)])
    key = ", ".join(f"{mark} {colour}" for colour, mark in MARKS.items())
    head = [Cell("Rater", "label"), *(Cell(test_name(test)) for test in tests)]
    return Table("Every rater's tests", f"{key}, {MISSING} not tested.", head, rows, "lights")


def _light(finding: Any) -> Cell:
    """The cell is empty for a test that the rater's shape of history does not allow."""
    if finding is None:
        return Cell("")
    return Cell(
        MARKS.get(finding.status, MISSING), finding.status if finding.status in MARKS else "", hint=finding.sentence
    )


def _verdicts(source: Source) -> Iterator[Block]:
    rows = [
        ("Business cycle", rater_name(row.portfolio, row.rater), row.sentence)
        for row in source("cycle_verdicts").itertuples()
    ]
    rows += [("Readjustment", row.readjustment, row.sentence) for row in source("readjustments").itertuples()]
    rows += [("Projection", row.projection, row.sentence) for row in source("projections").itertuples()]
    rows += [("Benchmark", row.subject, row.sentence) for row in source("findings", test="benchmark_mad").itertuples()]
    if rows:
        frame = pd.DataFrame(rows, columns=["study", "subject", "sentence"])
        yield table("", "", frame, study="Study", subject="Subject|wrap", sentence="Verdict|wrap")
