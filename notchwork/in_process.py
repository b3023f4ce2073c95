"""Runs the nightly job in this process, with a line for each stage in place of Dagster's log."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import uuid4

import dagster as dg
from sqlalchemy.exc import OperationalError

from dagster_project.definitions import JOB, make_definitions
from dagster_project.instance import QUIET, recording
from dagster_project.resources import Workspace
from notchwork.console import Listener
from notchwork.request import Request
from warehouse.errors import BuildError
from warehouse.night import Night


class _Progress(logging.Handler):
    def __init__(self, stages: Listener) -> None:
        super().__init__()
        self.stages = stages

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "dagster_event", None) or getattr(record, "dagster_meta", {}).get("dagster_event")
        if event is None:
            return
        if event.is_step_success and event.step_key == "intake":
            self.stages.done("Read the input files")
        elif event.is_step_success and event.step_key == "dbt":
            self.stages.done("Built and tested the dbt models")
        elif event.is_step_start and event.step_key == "publishing":
            self.stages.done("Estimated and checked")


@contextmanager
def _writing_run_history() -> Iterator[None]:
    try:
        yield
    except (OperationalError, sqlite3.OperationalError) as error:
        raise OSError(f"Dagster's run history could not be written: {getattr(error, 'orig', error)}") from None


def _unrecorded() -> dg.DagsterInstance:
    return dg.DagsterInstance.ephemeral(settings={"python_logs": QUIET})


class WorkspaceOfTheCommand(Workspace):
    def tell_of_failure(self, context: dg.InitResourceContext) -> None:
        """The command prints the message and sends the notice itself."""


class Job:
    """The nightly job, loaded and ready to run."""

    def __init__(self, request: Request, night: Night, stages: Listener) -> None:
        workspace = WorkspaceOfTheCommand(
            config_path=str(request.config),
            output_path=str(request.output.folder),
            as_of=request.as_of.isoformat() if request.as_of else None,
            accept_row_fall=request.accept_row_fall,
        )
        self._request, self._progress = request, _Progress(stages)

        @dg.logger
        def console(_: dg.InitLoggerContext) -> logging.Logger:
            logger = logging.Logger("notchwork")
            logger.addHandler(self._progress)
            return logger

        self._job = make_definitions(workspace, {"console": console}, night).resolve_job_def(JOB)

    def run(self) -> None:
        """Raises what stopped the build."""
        request, run_id = self._request, str(uuid4())
        with (
            _writing_run_history(),
            _unrecorded() if request.is_temporary else recording(request.output, run_id) as instance,
        ):
            try:
                self._job.execute_in_process({"loggers": {"console": {}}}, instance, run_id=run_id)
            except dg.Failure as worded:
                raise worded.__cause__ or BuildError(str(worded)) from None
