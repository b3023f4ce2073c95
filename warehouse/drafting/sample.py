"""The first rows of files that share their columns."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.settings.base import FileOptions
from warehouse.sources.opening import open_source, reading
from warehouse.sources.source import Source
from warehouse.spelling import fold

MOST_ROWS = 300_000
# Tells the header from a title, and the table's sheet from a cover sheet.
LIKELY_HEADINGS = ("date", "rating", "grade", "id", "year")


@dataclass(frozen=True)
class Sample:
    names: list[str]
    rows: pd.DataFrame
    """Text, with a column for each heading that occurs once."""

    @cached_property
    def words(self) -> dict[str, set[str]]:
        """The words of each heading, as in CustomerId, customer_id or Customer ID."""
        return {
            name: set(re.findall(r"[^\W\d_]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", name).lower())) for name in self.rows
        }

    def named(self, *words: str) -> list[str]:
        return [name for name, own in self.words.items() if own.intersection(words)]

    def exactly(self, heading: str) -> str | None:
        """The column of this name, if it holds anything."""
        return next((name for name in self.rows if fold(name) == fold(heading) and self.rows[name].notna().any()), None)


def samples(db: DuckDBPyConnection, files: dict[str, Path]) -> list[Sample]:
    groups: dict[frozenset[str], list[Source]] = {}
    for name, path in files.items():
        with reading(name):
            source = open_source(db, path, name, LIKELY_HEADINGS, FileOptions())
        groups.setdefault(frozenset(map(fold, source.header)) - {""}, []).append(source)
    return [_sample(db, sources) for sources in groups.values()]


def _sample(db: DuckDBPyConnection, sources: list[Source]) -> Sample:
    folded = list(map(fold, sources[0].header))
    headings = [cell.strip() for cell in sources[0].header if fold(cell) and folded.count(fold(cell)) == 1]
    if not headings:
        raise InputError(f"{sources[0].name} has no header that names its columns.")
    columns, frames = {f"cell_{at}": heading for at, heading in enumerate(headings)}, []
    for source in sources:
        with reading(source.name):
            source.load_start(db, "sample", source.positions(columns), max(MOST_ROWS // len(sources), 5000))
        cells = db.sql(f"select {', '.join(columns)} from sample where flaw is null order by source_row")
        frames.append(cells.to_arrow_table().to_pandas().astype("str").rename(columns=columns))
    rows = pd.concat(frames, ignore_index=True)
    if rows.empty:
        flaws = db.sql("select source_row, flaw from sample order by 1 limit 1").fetchall()
        causes = "".join(f" Row {row} {flaw}." for row, flaw in flaws)
        raise InputError(f"{sources[-1].name} has a header but no whole rows.{causes}")
    return Sample([source.name for source in sources], rows)
