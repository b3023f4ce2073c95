"""The comments in the settings that stand beside nothing in this build."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd


def unplaced(comments: list[dict[str, Any]], read: Callable[[str], pd.DataFrame]) -> Iterator[str]:
    """A sentence for each. `read` gives a published table."""
    for number, comment in enumerate(comments, start=1):
        kind = next(kind for kind in ("assessment", "finding", "weak_spot") if comment.get(kind))
        rows = read(f"{kind}s").dropna(subset="comment")
        placed = rows.comment[rows.portfolio == comment["portfolio"]]
        if not any(comment["date"] in own and comment["text"] in own for own in placed):
            whose = "".join(
                f' for "{comment[key]}"' for key in ("rater", "subject", "segment_type") if comment.get(key)
            )
            yield (
                f'The comment of {comment["date"]} (number {number}) is not shown, since "{comment["portfolio"]}" has '
                f'no {kind.replace("_", " ")} "{comment[kind]}"{whose} in this build. Mend or remove it.'
            )
