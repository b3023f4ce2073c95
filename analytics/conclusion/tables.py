"""The conclusion in its two tables. A build keeps the words that it was published with."""

from collections.abc import Callable
from dataclasses import asdict, fields
from typing import Any

import pandas as pd

from analytics.checks.records import FAULTS, ORDER
from analytics.conclusion.models import OUTCOMES, Model, Point
from analytics.frames import RATER, Tables, rater_name

Read = Callable[..., pd.DataFrame]
"""Gives a published table, or with keywords its matching rows."""
EARLIER = (
    "An earlier release made this build, and its green says only that no test failed. Build again for the standings."
)
OF_A_MODEL = ["outcome", "headline", "scope", "at_stake", "outcomes_to"]


def as_tables(models: list[Model]) -> Tables:
    rated = [
        {name: getattr(model, name) or None for name in [*RATER, "status", *OF_A_MODEL]}
        for model in models
        if model.rater
    ]
    points = [
        {"portfolio": model.portfolio, "name": model.name, "rater": model.rater, "position": position} | asdict(point)
        for model in models
        for position, point in enumerate(model.points, start=1)
    ]
    return {"conclusions": pd.DataFrame(rated), "conclusion_points": pd.DataFrame(points).replace({"": None})}


def conclusions(read: Read) -> list[Model]:
    """The worst first."""
    models, points = [], read("conclusion_points")
    for (portfolio, rater), verdicts in read("assessments").groupby(RATER):
        standings = {row["question"]: (row["status"], row["standing"]) for row in _records(verdicts)}
        [row] = _records(read("conclusions", portfolio=portfolio, rater=rater)) or [{}]
        own = _points(read("conclusion_points", portfolio=portfolio, rater=rater)) or _earlier_points(verdicts, read)
        row = row or _of_earlier_release(standings, own)
        about = {name: row.get(name) or ("" if name in ("scope", "at_stake") else None) for name in OF_A_MODEL}
        models.append(Model(portfolio, rater, rater_name(portfolio, rater), points=own, standings=standings, **about))
    for (portfolio, name), rows in points[points.rater.isna()].groupby(["portfolio", "name"]):
        models.append(Model.of_study(portfolio, name, _points(rows)))
    return sorted(models, key=lambda model: (list(OUTCOMES).index(model.outcome), model.rater is None))


def _records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    return list(rows.astype(object).where(rows.notna(), None).to_dict("records"))


def _points(rows: pd.DataFrame) -> list[Point]:
    texts = [own.name for own in fields(Point) if own.type is str]
    return [
        Point(row["status"], is_needed=row["is_needed"], **{own: row[own] or "" for own in texts})
        for row in _records(rows)
    ]


def _of_earlier_release(standings: dict[str, tuple[Any, Any]], points: list[Point]) -> dict[str, Any]:
    """Those published only a colour and a sentence for each question."""
    colours = [colour for question, (colour, _) in standings.items() if colour or question != "stability"]
    status = min(colours, key=ORDER.__getitem__)
    outcome = (
        "bad_data" if standings["data"][0] == "red" else {"green": "passes", None: "thin_evidence"}.get(status, status)
    )
    outcome = "breach" if status not in FAULTS and any(point.is_fault for point in points) else outcome
    return {"outcome": outcome, "headline": OUTCOMES[outcome][1], "scope": EARLIER}


def _earlier_points(verdicts: pd.DataFrame, read: Read) -> list[Point]:
    points = []
    for row in _records(verdicts):
        colour, question = row["status"], row["question"]
        mark = colour if colour in FAULTS else "passes" if colour else "thin_evidence"
        title = f"The verdict on {question} {f'is {colour}' if colour else 'has no colour'}."
        points.append(Point(colour, mark, title, row["sentence"], question, question, comment=row["comment"] or ""))
    for row in _records(read("findings", portfolio=verdicts.portfolio.iloc[0], rater=verdicts.rater.iloc[0])):
        if row["study"] != "data" and (row["status"] == "red" or row["beyond_chance"]):
            drawn = (row["status"], row["status"]) if row["beyond_chance"] else (None, "unproven")
            title = f"The statistic {row['test']} is {row['status']}."
            points.append(
                Point(*drawn, title, row["sentence"], "thresholds", test=row["test"], comment=row["comment"] or "")
            )
    return sorted(points, key=lambda point: ORDER[point.status])


def cautions(read: Read) -> dict[str, str]:
    """A sentence for each projection that did worse in its backtest than no projection."""
    words = "Do not rely on the lifetime PDs of {}. In past years, the long-run average did better."
    return {
        row.projection: words.format(row.projection) for row in read("projections").itertuples() if row.error_ratio > 1
    }
