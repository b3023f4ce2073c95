"""The conclusion in the Dagster UI: as metadata of the warehouse, and as checks that warn without blocking."""

import re
from collections.abc import Iterator
from typing import Any

import dagster as dg

from analytics.assessments.checks import QUESTIONS
from analytics.conclusion.models import Model, Point, overall

CHECKS = {
    **{
        f"verdict_on_{topic}": (
            topic,
            f"{words} It warns of an amber or red verdict, and of unconfirmed PDs or rankings.",
        )
        for topic, words in QUESTIONS.items()
    },
    "no_weak_spots": ("weak_spots", "It warns if a part of a book has too many defaults."),
    "thresholds_hold": ("thresholds", "It warns of a red statistic, or an amber one that is too large to be chance."),
}
"""Each check's topic and description."""


def check_specs(asset: dg.AssetKey) -> list[dg.AssetCheckSpec]:
    return [dg.AssetCheckSpec(name, asset=asset, description=words) for name, (_, words) in CHECKS.items()]


def check_results(asset: dg.AssetKey, models: list[Model]) -> Iterator[dg.AssetCheckResult]:
    for name, (topic, _) in CHECKS.items():
        faults = [f"{own.name}: {point.title}" for own in models for point in own.faults if _is_of(topic, point)]
        unconfirmed = [own.name for own in models if own.verdicts.get(topic, "") is None]
        gap = [f"It could not be confirmed for {', '.join(unconfirmed)}."] * bool(unconfirmed)
        yield dg.AssetCheckResult(
            asset_key=asset,
            check_name=name,
            passed=not faults and not (unconfirmed and topic != "stability"),
            severity=dg.AssetCheckSeverity.WARN,
            description="\n\n".join(map(_inert, [*(faults or ["No fault was found."]), *gap])),
            metadata={"faults": len(faults), "unconfirmed": len(unconfirmed)},
        )


def metadata(models: list[Model]) -> dict[str, Any]:
    lines = [_inert(overall(models))]
    for model in models:
        lines.append(f"\n**{(model.status or 'unconfirmed').upper()}** {_inert(f'{model.name}: {model.headline}')}\n")
        lines += [f"- {point.status}: {_inert(f'{point.title} {point.evidence}')}" for point in model.faults]
        lines += [f"\nWhat to do: {' '.join(model.actions)}"] * bool(model.actions)
    worst = overall(models) or " ".join(model.headline for model in models[:1])
    return {"conclusion": dg.MetadataValue.text(worst), "by model": dg.MetadataValue.md("\n".join(lines))}


def _is_of(topic: str, point: Point) -> bool:
    """A weak spot colours the verdict on the PDs, or without PDs that on the ranking."""
    of_spots = "calibration" if point.title.startswith("The PDs") else "discrimination"
    return point.topic == topic or (point.topic == "weak_spots" and topic == of_spots)


def _inert(text: str) -> str:
    """The UI reads Markdown, and users' text must stay text."""
    return re.sub(r"([\\`*_\[\]<>|~!#&])", r"\\\1", " ".join(text.split()))
