"""Typed sources, with their place among all those of the build."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from warehouse.errors import InputError, quoted
from warehouse.intake.layout import Field, Layout
from warehouse.intake.typed import Account, Typed, good_rows
from warehouse.sources.numbers import is_missing
from warehouse.templates import literal

ROWS_PER_FILE = 2**40
_AMOUNT = r"[-+(\x{2212}]?[\d.,][-+\d.,%eE '\x{2019})]*"

Source = tuple[str, Path, Layout]
"""Its name, its path and its layout."""


class Listed(NamedTuple):
    file_id: int
    name: str
    account: Account
    stays_on_cluster: bool = False
    fingerprint: str | None = None
    """The same on each night on which its typed rows are."""


@dataclass(frozen=True)
class File:
    """The typed rows of all the sources of a layout, as SQL for the loader that has them."""

    sources: list[Listed]
    layout: Layout
    rows: str
    bad_rows: str
    """With file_id, source_row, rule and reason. It can be read only if there are any."""
    file_id: str
    row_id: str
    """Identifies a row in the whole build, and sorts in file order."""
    entity_id: str
    looks_numeric: Callable[[Field], bool]
    """Whether each cell of a segment is missing or looks like an amount."""
    number: Callable[[Field], str | None]
    """SQL for the amount in a segment's cell. None if some cell is neither a number nor missing."""

    @classmethod
    def of(cls, db: DuckDBPyConnection, ids: list[int], sources: list[Typed]) -> "File":
        """The ids rise from source to source."""
        layout, rows, by_id = sources[0].layout, good_rows(sources), dict(zip(ids, sources, strict=True))
        file_id = f"({ids[0]} + source_index)" if ids[-1] - ids[0] < len(ids) else f"({ids}[source_index + 1])"
        parts = len(layout.periods)
        bad = (f"select {at} as file_id, * from {own.bad_rows}" for at, own in by_id.items() if own.account.bad_rows)
        names = ", ".join(literal(f"{source.name}:") for source in sources)
        return cls(
            sources=[
                Listed(at, source.name, source.account, False, source.fingerprint) for at, source in by_id.items()
            ],
            layout=layout,
            rows=rows,
            bad_rows=f"({' union all '.join(bad)})",
            file_id=file_id,
            row_id=f"({file_id} * {ROWS_PER_FILE} + {f'source_row * {parts} + part' if parts else 'source_row'})",
            entity_id="entity_text" if "entity" in layout else f"([{names}][source_index + 1] || source_row)",
            looks_numeric=partial(_looks_numeric, db, rows),
            number=partial(_number, db, sources),
        )

    @property
    def has_bad_rows(self) -> bool:
        return any(own.account.bad_rows for own in self.sources)


def _looks_numeric(db: DuckDBPyConnection, rows: str, field: Field) -> bool:
    is_amount = f"regexp_full_match({field.text}, {literal(_AMOUNT)}) and not regexp_matches({field.text}, '^0\\d')"
    query = f"from {rows} where not ({is_amount}) and not {is_missing(field.text)} limit 1"
    return not db.execute(query).fetchall()


def _number(db: DuckDBPyConnection, sources: list[Typed], field: Field) -> str | None:
    """Each source has a decimal mark of its own."""
    places = defaultdict[str, list[int]](list)
    for at, source in enumerate(sources):
        places[number := source.number(db, field)].append(at)
        if db.execute(f"from {source.rows} where {number} is null and not {is_missing(field.text)} limit 1").fetchall():
            return None
    return f"case {' '.join(f'when source_index in {at} then {number}' for number, at in places.items())} end"


def sources_in(paths: Mapping[str, Path], layout: Layout) -> list[Source]:
    """With `sheets`, each of those sheets counts as a file."""
    if not (layout.portfolio and layout.portfolio.sheets):
        return [(name, path, layout) for name, path in paths.items()]
    return [
        (f"{name} [{sheet}]", path, replace(layout, options=layout.options.model_copy(update={"sheet": sheet})))
        for name, path in paths.items()
        for sheet in layout.portfolio.sheets
    ]


def require_rows(sources: list[Listed], layout: Layout) -> None:
    """Raises an InputError if no row is both kept and good."""
    accounts, keep = [own.account for own in sources], layout.options.keep
    if any(own.accepted_rows for own in accounts):
        return
    names = quoted((own.name for own in sources), most=3)
    for reason in [own.first_reason for own in accounts if own.bad_rows][:1]:
        if not keep or "the row" not in reason:
            raise InputError(f"Every row of {names} is bad. In the first, {reason}.")
    held = zip(keep, accounts[0].keep_values, strict=True)
    contents = [f'Column "{column}" holds {quoted(values, most=10) or "nothing"}.' for column, values in held]
    raise InputError(f"keep matches no row of {names}. {' '.join(contents)}")
