"""Finds the values of a segment or a risk driver that differ only in how they were typed.

It looks at the lists of values that exist anyway, so it reads no row of the book.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

import pandas as pd

from analytics.checks.records import Checks, Figures
from analytics.wording import listed

CHECKS = Checks()
MOST_NAMED = 5
_SLIPS = re.compile(r"(?<=[^\W\d_])[-\u2010-\u2014_.,/'\u2019\s]+(?=[^\W\d_])|(?<=\w)[.,;:\s]+$|(?<!\d)\s|\s(?!\d)")
"""Marks between letters, closing marks, and spaces. Signs and what divides digits have a meaning, as in A- and 1.5."""


@CHECKS.declare(
    "data",
    fault="One group seems to be spelled in several ways",
    evidence="""These are counted apart, which can hide a weak spot: {named}.
    The same holds for {others:whole} more.
    To merge the first, correct the file, or add this to the settings of the file that has the column: {setting}.
    {fails:if}If they do differ, set near_twins.amber = 1 under [thresholds].""",
    advice="Merge the spellings, and build again before you rely on the weak spots.",
)
def near_twins(_: object, segment_sets: pd.DataFrame, int_driver_bins: pd.DataFrame) -> Iterator[Figures]:
    segments = zip(segment_sets.segment_type, segment_sets.segment, strict=True)
    texts = int_driver_bins.dropna(subset="text_value")
    if groups := _groups([*segments, *zip(texts.risk_driver, texts.text_value, strict=True)]):
        named = [
            f"{listed([json.dumps(own, ensure_ascii=False) for own in spellings])} in {column}"
            for column, spellings in groups[:MOST_NAMED]
        ]
        others = len(groups) - len(named) or None
        yield {"value": 1, "named": "; ".join(named), "others": others, "setting": _merging(*groups[0])}


def _groups(values: Iterable[tuple[str, str]]) -> list[tuple[str, list[str]]]:
    """The column and the spellings of each value that has several. The plainest spelling comes first."""
    alike = defaultdict[tuple[str, str], set[str]](set)
    for column, text in set(values):
        alike[column, _SLIPS.sub("", unicodedata.normalize("NFKC", text)).casefold()].add(text)
    return [
        (column, sorted(spellings, key=lambda own: (own.isupper() or own.islower(), not own[-1].isalnum(), own)))
        for (column, _), spellings in sorted(alike.items())
        if len(spellings) > 1
    ]


def _merging(column: str, spellings: list[str]) -> str:
    """The line of TOML that gives them all the first spelling."""
    name = '"' + column.replace('"', '""') + '"'
    kept, *others = ("'" + own.replace("'", "''") + "'" for own in spellings)
    expression = f"if({name} in ({', '.join(others)}), {kept}, {name})"
    return f"derived.{json.dumps(column, ensure_ascii=False)} = {json.dumps(expression, ensure_ascii=False)}"
