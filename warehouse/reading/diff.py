"""Finds two builds by their names, and what differs between them."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime

import pandas as pd
from duckdb import DuckDBPyConnection

from analytics import changes
from warehouse import database
from warehouse.errors import InputError
from warehouse.output import Output
from warehouse.publishing import frozen
from warehouse.publishing.published import fill_in, require_published
from warehouse.schema.catalog import published_tables
from warehouse.schema.history import HISTORY_TABLES

READ = [*(table.name for table in HISTORY_TABLES), *changes.COUNTS]


@dataclass(frozen=True)
class Build:
    db: DuckDBPyConnection
    id: int
    frozen_as: str | None = None

    @property
    def times(self) -> dict[int, datetime]:
        """When each build that its warehouse records was published."""
        return dict(self.db.execute("select build_id, finished_at from builds").fetchall())

    @property
    def name(self) -> str:
        frozen_as = f", frozen as {self.frozen_as}" if self.frozen_as else ""
        return f"build {self.id} ({self.times[self.id]:%Y-%m-%d %H:%M} UTC{frozen_as})"

    @property
    def has_matrices(self) -> bool:
        return self.id == max(self.times)

    def __call__(self, table: str) -> pd.DataFrame:
        rows = f"where build_id = {self.id}" * (table not in changes.COUNTS)
        return database.frame(self.db, f"from {table} {rows} order by {published_tables()[table].order}")


def compared(
    output: Output, old_name: str | Output | None, new_name: str | None, warn: Callable[[str], None]
) -> tuple[pd.DataFrame, str]:
    """The differences, and their summary. The older build may also be the latest one of another output folder."""
    with ExitStack() as stack:

        def latest_in(folder: Output, frozen_as: str | None = None) -> Build:
            fill_in(db := stack.enter_context(require_published(folder)), *READ)
            return Build(db, db.execute("select max(build_id) from builds").fetchall()[0][0], frozen_as)

        def named(name: str | Output) -> Build:
            if isinstance(name, Output):
                return latest_in(name)
            is_number, own = name.isascii() and name.isdigit(), name.removeprefix("frozen/")
            if is_number and name not in frozen.names(output):
                if int(name) not in (times := latest.times):
                    raise InputError(f"There is no build {name}. The builds run from {min(times)} to {max(times)}.")
                return Build(latest.db, int(name))
            if is_number and int(name) in latest.times:
                # Scripts that name a build by its id keep their meaning.
                warn(f'"{name}" is taken as a build id. Write frozen/{name} for the frozen build.')
                return Build(latest.db, int(name))
            return latest_in(frozen.to_read(output, own), own)

        latest = latest_in(output)
        new = named(new_name) if new_name else latest
        before = max((build for build in new.times if build < new.id), default=new.id)
        old = named(old_name) if old_name else Build(new.db, before)
        with_cells = old.has_matrices and new.has_matrices and old.db is not new.db
        found = changes.between(old, new, with_cells)
        if old.db is new.db and old.id == new.id == min(new.times):
            return found, f"Build {new.id} is the first, so there is nothing to compare it with."
        return found, f"From {old.name} to {new.name}\n{changes.summary(found, with_cells)}"
