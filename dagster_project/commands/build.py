"""notchwork build"""

import gc
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from dagster_project.commands.summary import summary
from dagster_project.stages import Stages
from warehouse.building.inputs import find_inputs
from warehouse.building.spark.extracts import with_extracts
from warehouse.building.workbench import Workbench
from warehouse.output import Output
from warehouse.publishing.history import is_published
from warehouse.publishing.swap import settle

if TYPE_CHECKING:
    from dagster_project.in_process import Night


@contextmanager
def _uncollected() -> Iterator[None]:
    """For making millions of objects that never die, which the collector would walk again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def build(config: Path, output: Output, as_of: date | None, force: bool, accept_row_fall: bool) -> None:
    stages, say = Stages(), partial(print, flush=True)

    @_uncollected()
    def load() -> "Night":
        # Importing Dagster and dbt takes seconds, which an unchanged night is spared.
        from dagster_project.in_process import Night
        from dagster_project.resources import Workspace

        workspace = Workspace(
            config_path=str(config),
            output_path=str(output.folder),
            as_of=as_of.isoformat() if as_of else None,
            accept_row_fall=accept_row_fall,
        )
        return Night(workspace, stages)

    inputs = find_inputs(config, as_of)
    with output.lock(on_wait=say):
        settle(output.folder)
        inputs = with_extracts(inputs, output)
        if is_published(output, inputs) and not force:
            say(f"Nothing to do: the inputs, settings and version are unchanged since {output.database} was built.")
            say("Use --force to build anyway.")
            return
        say(f"Building {os.path.normpath(config)}")
        # Loading keeps one core busy, so DuckDB reads the files meanwhile.
        with ThreadPoolExecutor(1) as pool:
            loading, intake_error = pool.submit(load), None
            try:
                Workbench(output).start(inputs)
            except Exception as error:
                intake_error = error
        night = loading.result()
        if not intake_error:
            stages.done("Read the input files")
        night.run(intake_error)
        stages.done("Published")
        say(summary(output))
