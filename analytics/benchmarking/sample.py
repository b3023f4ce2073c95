"""Which of the model's ratings are compared, and what became of the other companies."""

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

import pandas as pd

RATING = ["entity_id", "model_date"]
# A company counts under the last of these that any of its ratings reaches.
STEPS = ["not_rated_by_model", "excluded", "default", "no_match", "compared"]


def attributes_of(attributes: pd.DataFrame, kind: str, ratings: pd.DataFrame) -> pd.DataFrame:
    """A column for each attribute of one kind, in the rows of `ratings`."""
    values = "number_value" if kind in ("amount", "ratio") else "text_value"
    wide = attributes[attributes.kind == kind].pivot(index=RATING, columns="attribute", values=values)
    return wide.reindex(pd.MultiIndex.from_frame(ratings[RATING])).set_axis(ratings.index)


def with_exclusions(
    candidates: pd.DataFrame, attributes: pd.DataFrame, exclude: Mapping[str, Sequence[str]]
) -> pd.DataFrame:
    """A rating is excluded if any of the columns matches any of its patterns, in any case."""
    filters = attributes_of(attributes, "filter", candidates).reindex(columns=list(exclude)).astype(object).fillna("")
    is_excluded = pd.Series(False, candidates.index)
    for column, patterns in exclude.items():
        wanted = [pattern.strip().lower() for pattern in patterns]
        matched = [v for v in set(filters[column]) if any(v.lower() == p or fnmatchcase(v.lower(), p) for p in wanted)]
        is_excluded |= filters[column].isin(matched)
    return candidates.assign(status=candidates.status.mask(is_excluded, "excluded"))


def compared(candidates: pd.DataFrame, sample: str) -> pd.DataFrame:
    matched = candidates[candidates.status == "matched"].sort_values(["against", *RATING])
    return matched if sample == "all" else matched.drop_duplicates(["against", "entity_id"], keep="last")


def matched_by_all(candidates: pd.DataFrame, consensuses: int) -> pd.DataFrame:
    """The rows of those ratings of the model that every consensus has a match for."""
    matched = candidates[candidates.status == "matched"]
    return matched[matched.groupby(RATING).against.transform("size") == consensuses]


def funnel(candidates: pd.DataFrame, companies: int) -> pd.DataFrame:
    """For one consensus. The steps add up to all the companies."""
    steps = pd.Series([STEPS.index("compared" if s == "matched" else s) for s in candidates.status], candidates.index)
    reached = steps.groupby(candidates.entity_id).max()
    counts = [companies - len(reached), *(int((reached == at).sum()) for at in range(1, len(STEPS)))]
    return pd.DataFrame({"step": STEPS, "step_number": range(1, len(STEPS) + 1), "companies": counts})
