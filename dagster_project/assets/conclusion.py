"""The conclusion in the Dagster UI: as metadata of the warehouse, and as checks that warn without blocking."""

import re
from collections.abc import Iterator
from typing import Any

import dagster as dg

from analytics.assessments.verdicts import QUESTIONS
from analytics.conclusion.models import MARKS, Model, overall
from analytics.conclusion.tables import conclusions
from dagster_project.keys import Keys
from warehouse.output import Output
from warehouse.publishing.published import require_published
from warehouse.publishing.reports import published_source

WAREHOUSE = "ratings_duckdb"
CHECKS = {
    **{
        f"verdict_on_{name}": ("question", name, f"{question.asks} It warns unless every model's verdict is green.")
        for name, question in QUESTIONS.items()
    },
    "no_weak_spots": ("test", "weak_spots", "It warns if a part of a book has too many defaults."),
    "thresholds_hold": ("section", "thresholds", "It warns of a red statistic, or an amber one that is no chance."),
}
"""For each check, the field and the value that pick its points from the conclusion, and its description."""


def check_specs(asset: dg.AssetKey) -> list[dg.AssetCheckSpec]:
    return [dg.AssetCheckSpec(name, asset=asset, description=words) for name, (*_, words) in CHECKS.items()]


def check_results(asset: dg.AssetKey, models: list[Model]) -> Iterator[dg.AssetCheckResult]:
    for name, (field, value, _) in CHECKS.items():
        points = [(model, point) for model in models for point in model.points if getattr(point, field) == value]
        warnings = [f"{model.name}: {point.title}" for model, point in points if point.status != "green"]
        faults = sum(point.is_fault for _, point in points)
        yield dg.AssetCheckResult(
            asset_key=asset,
            check_name=name,
            passed=not warnings,
            severity=dg.AssetCheckSeverity.WARN,
            description="\n\n".join(map(_inert, warnings or ["No fault was found."])),
            metadata={"faults": faults, "unconfirmed": len(warnings) - faults},
        )


def report_again(instance: dg.DagsterInstance, keys: Keys, output: Output) -> None:
    """Gives the published build's results once more. A run that skips a check would show it as skipped."""
    with require_published(output) as db:
        models = conclusions(published_source(db))
    for result in check_results(asset := keys(WAREHOUSE), models):
        instance.report_runless_asset_event(
            dg.AssetCheckEvaluation(
                asset_key=asset,
                check_name=str(result.check_name),
                passed=result.passed,
                severity=result.severity,
                description=result.description,
                metadata=result.metadata,
            )
        )


def metadata(models: list[Model]) -> dict[str, Any]:
    lines = [_inert(overall(models))]
    for model in models:
        lines.append(
            f"\n**{(model.status or MARKS[model.outcome]).upper()}** {_inert(f'{model.name}: {model.headline}')}\n"
        )
        lines += [f"- {point.status}: {_inert(f'{point.title} {point.evidence}')}" for point in model.faults]
        lines += [f"\nWhat to do: {' '.join(model.actions)}"] * bool(model.actions)
    worst = overall(models) or " ".join(model.headline for model in models[:1])
    return {"conclusion": dg.MetadataValue.text(worst), "by model": dg.MetadataValue.md("\n".join(lines))}


def _inert(text: str) -> str:
    """The UI reads Markdown, and users' text must stay text."""
    return re.sub(r"([\\`*_\[\]<>|~!#&])", r"\\\1", " ".join(text.split()))
