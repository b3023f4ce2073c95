"""Sorts a portfolio's typed rows into segments: text as it is, numbers by decile."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from warehouse.building.files import File
from warehouse.errors import InputError
from warehouse.intake.layout import Field
from warehouse.sources.numbers import is_missing
from warehouse.templates import literal, sql

MISSING = "(missing)"
MOST_SEGMENTS = 500
DECILES = 10


class Segments:
    """The segment columns of files that share a layout."""

    def __init__(self, db: DuckDBPyConnection, files: list[File], coded: Collection[str]) -> None:
        self.db, self.files, self.fields = db, files, files[0].layout.having("segment")
        self.amounts = {field: found for field in self.fields if (found := self._amounts(field, coded))}
        """For each column that measures something, SQL for its number in each file."""

    def labels(self) -> list[dict[str, str]]:
        """For each file, SQL for a row's segment under each column."""
        labels: list[dict[str, str]] = [{} for _ in self.files]
        for field in self.fields:
            deciles = self._deciles(field) if field in self.amounts else None
            for index, by_column in enumerate(labels):
                label = field.text
                if deciles:
                    cases = " ".join(f"when value <= {top!r}::double then {literal(name)}" for name, top in deciles)
                    label = f"list_transform([{self.amounts[field][index]}], lambda value: case {cases} end)[1]"
                by_column[field.column] = f"coalesce({label}, '{MISSING}')"
        return labels

    def _amounts(self, field: Field, coded: Collection[str]) -> list[str] | None:
        """None for a column of codes: those that take few values, start with a zero, or are among `coded`."""
        db, is_empty = self.db, is_missing(field.text)
        query = sql(__file__, "segment_values", files=self.files, text=field.text, is_empty=is_empty)
        [(values, looks_numeric)] = db.execute(query).fetchall()
        if values > DECILES and looks_numeric and field.column not in coded:
            numbers = [file.typed.number(db, field) for file in self.files]
            unread = (
                db.execute(f"from {file.rows} where {number} is null and not {is_empty} limit 1").fetchall()
                for file, number in zip(self.files, numbers, strict=True)
            )
            if not any(unread):
                return numbers
        if values > MOST_SEGMENTS:
            raise InputError(
                f'The segment column "{field.column}" has {values:,} different values, and the limit is '
                f"{MOST_SEGMENTS}. Group them, or if they are amounts, mend the cells that are not numbers."
            )
        return None

    def _deciles(self, field: Field) -> list[tuple[str, str]]:
        """Each decile's label and highest value. Equal values stay together, so there may be fewer than ten."""
        each = zip(self.files, self.amounts[field], strict=True)
        values = " union all ".join(f"select {number} as value from {file.rows}" for file, number in each)
        shares = [step / DECILES for step in range(1, DECILES + 1)]
        [(tops,)] = self.db.execute(f"select quantile_disc(value, {shares}) from ({values})").fetchall()
        return [(f"{place:02}: up to {top:.10g}", repr(top)) for place, top in enumerate(sorted(set(tops)), start=1)]


def with_segment_sets(
    db: DuckDBPyConnection, portfolio: str, rows: list[str], labels: list[dict[str, str]]
) -> list[str]:
    """A portfolio's relations with each row's `segment_set`, whose segments it stores. They hold until the next."""
    if not (columns := list(labels[0])):
        return [f"(select *, 0 as segment_set from {relation})" for relation in rows]
    each = [(relation, list(by_column.values())) for relation, by_column in zip(rows, labels, strict=True)]
    db.execute(sql(__file__, "store_segment_sets", portfolio=portfolio, columns=columns, relations=each))
    joined = []
    for relation, expressions in each:
        matches = " and ".join(f"{label} = sets.label_{index}" for index, label in enumerate(expressions))
        joined.append(f"(from {relation} join segment_sets_wide as sets on {matches})")
    return joined
