"""One benchmark, from candidates to the tables of each consensus."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.benchmarking import sample
from analytics.benchmarking.agreement import agreement
from analytics.benchmarking.challenger import TOO_FEW, challenge
from analytics.benchmarking.levels import Levels
from analytics.benchmarking.segments import cuts
from analytics.frames import Tables, combined, labelled, long_frame, ratio, stacked

DISAGREEMENTS = 25


@dataclass(frozen=True)
class Plan:
    against: Sequence[str]
    is_challenger: bool
    sample: str
    exclude: Mapping[str, Sequence[str]]
    levels: Levels
    smallest_segment: int
    confidence: float


def compare(candidates: pd.DataFrame, attributes: pd.DataFrame, companies: int, plan: Plan) -> Tables:
    candidates, parts = sample.with_exclusions(candidates, attributes, plan.exclude), []
    if plan.is_challenger:
        parts.append(challenge(candidates[candidates.against == plan.against[0]], attributes, plan.levels))
        candidates = _rated_by(parts[0].get("challenger_ratings"), candidates)
    every_pair = sample.compared(candidates, plan.sample)
    for against in plan.against:
        pairs = _described(every_pair[every_pair.against == against], plan.levels)
        tables = {
            "benchmark_pairs": pairs,
            "benchmark_funnel": sample.funnel(candidates[candidates.against == against], companies),
            "benchmark_metrics": pd.DataFrame(_metrics(pairs, candidates, attributes, plan)),
        }
        if plan.is_challenger and not parts[0]:
            tables["benchmark_metrics"]["note"] = TOO_FEW
        if len(pairs):
            tables |= {
                "benchmark_confusion": _confusion(pairs, plan.levels),
                "benchmark_disagreements": _largest(pairs),
            }
            tables |= {
                "benchmark_overrides": _overrides(pairs, plan.levels),
                "benchmark_scores": _scores(pairs, plan.levels),
            }
            tables |= {"challenger_performance": _against_the_median(pairs, plan.levels)} if plan.is_challenger else {}
        parts.append(labelled(tables, against=against))
    shared = sample.compared(sample.matched_by_all(candidates, len(plan.against)), plan.sample)
    for against, pairs in shared.groupby("against"):
        groups = _groups(pairs := _described(pairs, plan.levels), candidates, attributes, plan)
        company, gaps = pd.factorize(pairs.entity_id)[0], {own: pairs[f"{own}_gap"].to_numpy() for own in plan.levels}
        rows = [key | _errors(gaps[key["level"]][within], company[within]) for key, within in groups]
        parts.append(labelled({"benchmark_side_by_side": pd.DataFrame(rows)}, against=against))
    return combined(parts)


def _rated_by(challenger: pd.DataFrame | None, candidates: pd.DataFrame) -> pd.DataFrame:
    if challenger is not None:
        candidates = candidates.drop(columns=["score", "model_notch", "model_grade"]).merge(
            challenger, "left", sample.RATING
        )
    return candidates[candidates.model_notch.notna() | (candidates.status == "excluded")]


def _described(pairs: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    pairs = pairs.astype({"model_notch": int, "benchmark_notch": int})
    return pairs.assign(
        benchmark_grade=levels["notch"].labels(pairs.benchmark_notch),
        **{f"{side}_letter": levels["letter"].labels(pairs[f"{side}_notch"]) for side in ("model", "benchmark")},
        **{
            f"{name}_gap": level.ranks(pairs.benchmark_notch) - level.ranks(pairs.model_notch)
            for name, level in levels.items()
        },
    )


def _groups(
    pairs: pd.DataFrame, candidates: pd.DataFrame, attributes: pd.DataFrame, plan: Plan
) -> list[tuple[dict[str, Any], np.ndarray]]:
    """The key of each level and segment, and which of the pairs are in it."""
    groups = [("all", "all", 1, np.ones(len(pairs), bool))]
    by_type = cuts(pairs, candidates, attributes, plan.levels["letter"], plan.smallest_segment) if len(pairs) else {}
    for kind, labels in by_type.items():
        segments = labels.cat.remove_unused_categories().cat.categories
        groups += [(kind, segment, at, (labels == segment).to_numpy()) for at, segment in enumerate(segments, start=1)]
    return [
        ({"level": level, "segment_type": kind, "segment": segment, "segment_order": position}, within)
        for level in plan.levels
        for kind, segment, position, within in groups
    ]


def _metrics(
    pairs: pd.DataFrame, candidates: pd.DataFrame, attributes: pd.DataFrame, plan: Plan
) -> Iterator[dict[str, Any]]:
    company = pd.factorize(pairs.entity_id)[0]
    ranks = {
        name: (own.ranks(pairs.model_notch), own.ranks(pairs.benchmark_notch)) for name, own in plan.levels.items()
    }
    for key, within in _groups(pairs, candidates, attributes, plan):
        model, benchmark = ranks[key["level"]]
        yield key | agreement(model[within], benchmark[within], company[within], plan.confidence)


def _errors(gap: np.ndarray, company: np.ndarray) -> dict[str, float]:
    return {"companies": len(np.unique(company)), "pairs": len(gap), "mad": np.abs(gap).mean(), "bias": gap.mean()}


def _confusion(pairs: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    frames = []
    for name, level in levels.items():
        counts, ranks = np.zeros((len(level.grades),) * 2, int), np.arange(1, len(level.grades) + 1)
        np.add.at(counts, (level.ranks(pairs.model_notch) - 1, level.ranks(pairs.benchmark_notch) - 1), 1)
        axes = {"model_grade": level.grades, "benchmark_grade": level.grades}
        frames.append(long_frame(axes, level=name, model_rank=ranks[:, None], benchmark_rank=ranks, pairs=counts))
    return stacked(frames)


def _largest(pairs: pd.DataFrame) -> pd.DataFrame:
    largest = pairs[pairs.notch_gap != 0].sort_values("notch_gap", key=lambda gap: -gap.abs(), kind="stable")
    largest = largest.drop_duplicates("entity_id").head(DISAGREEMENTS)
    return largest.assign(position=range(1, len(largest) + 1))


def _overrides(pairs: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    if pairs.notch_before_override.isna().all():
        return pd.DataFrame()
    rows, unchanged = [], pairs.notch_before_override.fillna(pairs.model_notch)
    for name, level in levels.items():
        before, after = level.ranks(pairs.benchmark_notch) - level.ranks(unchanged), pairs[f"{name}_gap"].to_numpy()
        row = {"level": name, "pairs": len(pairs), "overridden": (before != after).sum()}
        row |= {"closer": (abs(after) < abs(before)).sum(), "farther": (abs(after) > abs(before)).sum()}
        for stage, gap in {"before": before, "after": after}.items():
            row |= {f"mad_{stage}": abs(gap).mean(), f"bias_{stage}": gap.mean(), f"mse_{stage}": (gap**2).mean()}
        rows.append(row)
    return pd.DataFrame(rows)


def _scores(pairs: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    scored, rows = pairs.dropna(subset="score"), []
    for name, level in levels.items():
        for rank, scores in scored.score.groupby(level.ranks(scored.benchmark_notch)):
            spread = zip(
                ["lowest", "lower_quartile", "median", "upper_quartile", "highest"],
                np.quantile(scores, np.arange(5) / 4),
                strict=True,
            )
            key = {"level": name, "benchmark_grade": level.grades[rank - 1], "benchmark_rank": rank}
            rows.append(key | {"pairs": len(scores), "mean": scores.mean()} | dict(spread))
    return pd.DataFrame(rows)


def _against_the_median(pairs: pd.DataFrame, levels: Levels) -> pd.DataFrame:
    mad = np.array([pairs[f"{name}_gap"].abs().mean() for name in levels])
    naive = np.array(
        [abs(level.ranks(pairs.benchmark_notch) - level.ranks(pairs.median_notch)).mean() for level in levels.values()]
    )
    note = np.where(naive == 0, "The median grade is always right.", np.array(None))
    figures = {"mad": mad, "median_grade_mad": naive, "improvement": 1 - ratio(mad, naive), "note": note}
    return long_frame({"level": list(levels)}, companies=pairs.entity_id.nunique(), **figures)
