"""Adds the `derived` columns to a table of text."""

from collections.abc import Mapping
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError
from warehouse.sources.expressions import rewritten
from warehouse.sources.source import cleaned
from warehouse.spelling import fold
from warehouse.templates import sql


@dataclass(frozen=True)
class Step:
    name: str
    expression: str
    reads: dict[str, str]
    """The columns that it names, by their keys."""


class Derivation:
    """What it takes to have the `wanted` columns under their keys, when some of them are derived.

    An expression may name the file's columns, and the derived ones above it. Its own name means the file's column.
    """

    def __init__(self, derived: Mapping[str, str], wanted: Mapping[str, str]) -> None:
        self._derived, self._names = derived, list(derived)
        self.columns = {key: column for key, column in wanted.items() if self._place(column, len(derived)) is None}
        """The file's columns that must be loaded, by their keys."""
        self.steps: dict[str, Step] = {}
        self.outputs = {key: self._key(wanted[key], len(derived)) for key in wanted if key not in self.columns}
        """For each wanted key that is derived, the key of its step."""

    def apply(self, db: DuckDBPyConnection, table: str) -> None:
        """Gives the loaded table the derived columns, and `failure`, which says why one has no value on a row."""
        if self.steps:
            db.execute(sql(__file__, "derived", table=table, derivation=self, cleaned=cleaned))

    def _place(self, column: str, before: int) -> int | None:
        alike = [at for at, name in enumerate(self._names[:before]) if fold(name) == fold(column)]
        return next((at for at in alike if self._names[at] == column), alike[0] if alike else None)

    def _key(self, column: str, before: int) -> str:
        if (at := self._place(column, before)) is None:
            key = next((key for key, own in self.columns.items() if own == column), f"input_{len(self.columns)}")
            self.columns[key] = column
            return key
        if (key := f"derived_{at}") not in self.steps:
            self.steps[key] = self._step(at)
        return key

    def _step(self, at: int) -> Step:
        name, reads = self._names[at], {}

        def key_of(column: str) -> str:
            reads[key := self._key(column, at)] = column
            return key

        try:
            return Step(name, rewritten(self._derived[name], key_of), reads)
        except InputError as error:
            raise InputError(str(error) if str(error).startswith("derived.") else f"derived.{name}: {error}") from None


def require_valid(where: str, derived: Mapping[str, str]) -> None:
    try:
        Derivation(derived, {f"wanted_{at}": name for at, name in enumerate(derived)})
    except InputError as error:
        raise InputError(f"{where}.{error}") from None
