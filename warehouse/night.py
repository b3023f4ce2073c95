"""How every night begins, whether the command line or the schedule starts it. It imports neither Dagster nor dbt."""

from datetime import date
from functools import cached_property
from pathlib import Path

from warehouse.building.provenance import Provenance
from warehouse.building.work_dir import WorkDir
from warehouse.engines import engine_for
from warehouse.errors import BuildError
from warehouse.incremental.changes import load_changes
from warehouse.loading.inputs import Inputs, Place, find_inputs
from warehouse.output import Output
from warehouse.publishing import nights
from warehouse.publishing.history import is_published
from warehouse.publishing.mending import set_aside_damaged_database
from warehouse.publishing.swap import settle


class Night:
    """The inputs of one build. Whoever calls its methods holds the output folder's lock."""

    def __init__(
        self, config: Path, output: Output, as_of: date | None, may_reuse: bool, place: Place | None = None
    ) -> None:
        self._output, self._found, self._may_reuse = output, find_inputs(config, as_of, output, place), may_reuse
        self._config, self.settings = config, self._found.settings
        self._engine = engine_for(self.settings)

    @cached_property
    def _inputs(self) -> Inputs:
        nights.begin(self._config, self._output)
        settle(self._output.folder)
        set_aside_damaged_database(self._output)
        return self._engine.fetch(self._found, self._output)

    def is_unchanged(self) -> bool:
        """Whether the published build was made from these very inputs, settings and code."""
        return is_published(self._output, self._inputs)

    def require_as_read(self, work: WorkDir) -> None:
        """For a run that publishes what an earlier one read."""
        if Provenance.of(self._inputs).hashes != work.provenance.hashes:
            raise BuildError(
                "The files or the settings have changed since they were read. Materialise the whole graph."
            )

    def read_files(self, work: WorkDir) -> None:
        """Fills the raw tables."""
        load_changes(work, self._inputs, self._engine, self._may_reuse)
