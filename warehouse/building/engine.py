"""What a night asks of the engine that counts the obligors. This one is DuckDB, and any other extends it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field

from duckdb import DuckDBPyConnection

from warehouse.building.work_dir import WorkDir
from warehouse.loading.extracts import extract
from warehouse.loading.inputs import Inputs
from warehouse.loading.loader import Loader
from warehouse.loading.raw_tables import local_loader
from warehouse.output import Output


@dataclass(frozen=True)
class Counting:
    """How dbt is to be run."""

    variables: dict[str, str | None] = field(default_factory=dict)
    """Those that profiles.yml reads, without their prefix."""
    finish: Callable[[set[str]], None] = lambda _: None
    """Is given the models that were built, once all have been."""
    target: str | None = None
    """That of profiles.yml, if it is not the default. The project is then parsed for it each night."""


class Engine:
    keeps_counts = True
    """Whether a model's rows are still there for a later run of dbt."""

    def fetch(self, inputs: Inputs, output: Output, name: str | None = None) -> Inputs:
        """The inputs, with whatever is not a file on this machine made readable.

        A `name` keeps this reading apart from that of a build. The caller holds the output folder's lock.
        """
        return extract(inputs, output)

    def clear(self, inputs: Inputs, work: WorkDir | None = None) -> None:
        """Deletes the raw rows that it holds outside this machine. A build gives its `work` before it loads any."""

    def loader(self, db: DuckDBPyConnection, inputs: Inputs, portfolio: str) -> AbstractContextManager[Loader]:
        return local_loader(db, inputs, portfolio)

    @contextmanager
    def counting(self, work: WorkDir) -> Iterator[Counting]:
        yield Counting({"MEMORY_LIMIT": work.settings.memory_limit})

    def adopt(self, work: WorkDir, build_id: int, frozen: set[str] | None) -> None:
        """Is told that the build is published. `frozen` has the locations that frozen builds rely on, if known."""
