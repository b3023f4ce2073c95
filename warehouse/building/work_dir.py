"""The folder in which a build is made, and the record of which tables in it are finished.

Intake empties it, so every table in it derives from one reading of the files and the settings. Building part of the
graph can leave tables unfinished, but cannot mix old inputs with new.
"""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from warehouse import database
from warehouse.building.provenance import Provenance, code_hash
from warehouse.errors import BuildError, quoted
from warehouse.output import Output
from warehouse.schema.raw import RAW_TABLES
from warehouse.schema.table import Table
from warehouse.settings.root import Settings
from warehouse.templates import literal

_ABSENT = "absent"


@dataclass
class WorkDir:
    output: Output
    passed: set[tuple[str, str]] = field(default_factory=set, init=False)
    """The table and name of each check that has passed in this run."""
    has_read_files: bool = field(default=False, init=False)
    """Whether intake has run in this run."""
    _held: DuckDBPyConnection | None = field(default=None, init=False)
    _frames: dict[tuple[str, str], pd.DataFrame] = field(default_factory=dict, init=False)

    @property
    def folder(self) -> Path:
        return self.output.work / "bench"

    @property
    def database(self) -> Path:
        """Has the counts and the estimates."""
        return self.folder / "build.duckdb"

    @property
    def scratch(self) -> Path:
        """Has the tables with a row for each obligor that are not published."""
        return self.folder / "scratch.duckdb"

    @property
    def published(self) -> Path:
        """Becomes ratings.duckdb. dbt writes the tables with a row for each obligor, and publishing the others."""
        return self.folder / "published.duckdb"

    @property
    def dbt_folder(self) -> Path:
        """Where dbt keeps its log and its compiled SQL."""
        return self.output.work / "dbt"

    @cached_property
    def provenance(self) -> Provenance:
        try:
            found = Provenance(**json.loads((self.folder / "provenance.json").read_text(encoding="utf-8")))
        except FileNotFoundError:
            raise BuildError("The input files have not been read. Materialise the whole graph.") from None
        if found.code_hash != code_hash():
            raise BuildError("Notchwork has changed since the files were read. Materialise the whole graph.")
        return found

    @cached_property
    def settings(self) -> Settings:
        """The settings as they were at intake."""
        return Settings.model_validate_json(self.provenance.settings)

    def clear(self) -> None:
        self.close()
        self.passed.clear()
        self._frames.clear()
        for remembered in ("provenance", "settings"):
            vars(self).pop(remembered, None)
        shutil.rmtree(self.folder, ignore_errors=True)
        (self.folder / "finished").mkdir(parents=True)

    def finish_intake(self, provenance: Provenance) -> None:
        (self.folder / "provenance.json").write_text(json.dumps(asdict(provenance)), encoding="utf-8")
        self.has_read_files = True
        for table in RAW_TABLES:
            self._mark(table.name).touch()

    def connect(self, settings: Settings | None = None) -> DuckDBPyConnection:
        """The files stay open until `close`, since opening and closing them takes longer than most estimates.

        Intake gives the settings, which are not on record until it ends.
        """
        if not self._held:
            # A night that is cut off starts these files anew, so it need not wait for the disk.
            limit = (settings or self.settings).memory_limit
            self._held = database.connect(self.database, memory_limit=limit, fsync_mode="none")
            self._held.execute(f"attach if not exists {literal(self.scratch)} as {database.SCRATCH} (type duckdb)")
            # DuckDB 2 writes files that 1.x clients, and so most BI drivers, cannot open unless told not to.
            self._held.execute(f"attach {literal(self.published)} as published (storage_version 'v1.0.0')")
        return self._held.cursor().execute("set enable_progress_bar = false")

    def close(self) -> None:
        """Lets dbt, or another process, have the files."""
        held, self._held = self._held, None
        if held:
            held.close()

    def has(self, tables: Iterable[str]) -> bool:
        return all(self._mark(table).exists() for table in tables)

    def require(self, tables: Iterable[str]) -> None:
        if missing := [table for table in sorted(tables) if not self._mark(table).exists()]:
            raise BuildError(
                f"Not built since the files were last read: {quoted(missing, most=5)}. Materialise the whole graph."
            )

    @contextmanager
    def building(self, tables: Iterable[str], needs: Iterable[str]) -> Iterator[None]:
        """Counts the tables as finished only if the block ends without an error."""
        self.require(needs)
        marks = [self._mark(table) for table in tables]
        for mark in marks:
            mark.unlink(missing_ok=True)
        yield
        for mark in marks:
            mark.touch()

    def leave_out(self, tables: Iterable[str]) -> None:
        """Counts tables as finished and empty, and drops what an earlier night left of them."""
        names = list(tables)
        query = """select table_type, table_catalog, table_schema, table_name from information_schema.tables
            where table_catalog <> 'published' and table_name in ?"""
        with self.connect() as db:
            for kind, *relation in db.execute(query, [names]).fetchall():
                db.execute(f"drop {kind.split()[-1]} {'.'.join(relation)}")
        for name in names:
            self._mark(name).write_text(_ABSENT, encoding="utf-8")

    def is_absent(self, table: str) -> bool:
        return self._mark(table).exists() and self._mark(table).read_text(encoding="utf-8") == _ABSENT

    def is_long(self, table: Table) -> bool:
        """Whether dbt writes it into the database that is to be published."""
        return table.per_obligor and not self.is_absent(table.name)

    def rows(self, table: Table) -> str:
        """A relation with the table's rows, even if it was left out."""
        return f"(select {database.select_list(table)} limit 0)" if self.is_absent(table.name) else table.relation

    def digest(self, table: Table) -> str:
        """The same for the same rows of a finished table, in any order. Its mark remembers it."""
        if not (known := self._mark(table.name).read_text(encoding="utf-8")):
            query = f"select count(*) || ':' || coalesce(sum(hash(hash(held))), 0) from {table.relation} as held"
            with self.connect() as db:
                self._mark(table.name).write_text(known := db.execute(query).fetchall()[0][0], encoding="utf-8")
        return known

    def read(self, table: Table, clause: str = "") -> pd.DataFrame:
        """A finished table, in the order of its key. Several estimates read most tables, and each is fetched once."""
        if (key := (table.name + clause, self.digest(table))) not in self._frames:
            with self.connect() as db:
                self._frames[key] = database.frame(db, f"from {self.rows(table)} {clause} order by {table.order}")
        return self._frames[key].copy(deep=False)

    def _mark(self, table: str) -> Path:
        return self.folder / "finished" / table
