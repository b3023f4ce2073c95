"""The database in which a build is made, and the record of which tables in it are finished.

Intake starts it from nothing, so every table in it derives from one reading of the files and the
settings. Building part of the graph can leave tables missing, but cannot mix old inputs with new.
"""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse import database
from warehouse.building.inputs import Inputs
from warehouse.building.loading import load_raw
from warehouse.building.provenance import Provenance, code_hash
from warehouse.errors import BuildError, InputError, quoted
from warehouse.output import Output
from warehouse.schema.history import SPARK_TABLES
from warehouse.schema.raw import RAW_TABLES
from warehouse.settings.root import Settings


@dataclass
class Workbench:
    output: Output
    _held: DuckDBPyConnection | None = field(default=None, init=False)

    @property
    def folder(self) -> Path:
        return self.output.work / "bench"

    @property
    def database(self) -> Path:
        return self.folder / "build.duckdb"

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

    def start(self, inputs: Inputs) -> None:
        self.close()
        shutil.rmtree(self.folder, ignore_errors=True)
        (self.folder / "finished").mkdir(parents=True)
        before = _stamps(inputs)
        provenance = Provenance.of(inputs)
        limit = inputs.settings.memory_limit
        with database.connect(self.database, memory_limit=limit, force_compression="bitpacking") as db:
            load_raw(db, inputs)
            database.create(db, SPARK_TABLES)
        if changed := [name for name, stamp in _stamps(inputs).items() if stamp != before[name]]:
            raise InputError(f"{quoted(changed)} changed while it was being read. Build again.")
        (self.folder / "provenance.json").write_text(json.dumps(asdict(provenance)), encoding="utf-8")
        for table in RAW_TABLES:
            self._mark(table.name).touch()

    def connect(self) -> DuckDBPyConnection:
        """The file stays open until `close`, since opening and closing it takes longer than most estimates."""
        self._held = self._held or database.connect(self.database, memory_limit=self.settings.memory_limit)
        return self._held.cursor().execute("set enable_progress_bar = false")

    def close(self) -> None:
        """Lets dbt, or another process, have the file."""
        held, self._held = self._held, None
        if held:
            held.close()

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

    def _mark(self, table: str) -> Path:
        return self.folder / "finished" / table


def _stamps(inputs: Inputs) -> dict[str, tuple[int, int]]:
    stats = {name: path.stat() for name, path in inputs.files.items()}
    return {name: (stat.st_size, stat.st_mtime_ns) for name, stat in stats.items()}
