"""Runs the nightly job in this process, with a line for each stage in place of Dagster's log."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import dagster as dg
from sqlalchemy.exc import OperationalError

from dagster_project.dbt.process import Dbt
from dagster_project.definitions import JOB, make_definitions
from dagster_project.failures import failed_check
from dagster_project.instance import dagster_home
from dagster_project.resources import Workspace
from notchwork.console import Listener
from notchwork.nightly import Request
from warehouse.errors import BuildError
from warehouse.night import Night

_OPEN_EVENT_LOG = {"module": "dagster_project.event_log", "class": "OpenEventLog"}
_NO_LOG_CAPTURE = {"module": "dagster.core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"}


class _Progress(logging.Handler):
    def __init__(self, stages: Listener) -> None:
        super().__init__()
        self.stages = stages
        self.failed_checks: list[str] = []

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
        elif isinstance(check := event.event_specific_data, dg.AssetCheckEvaluation) and not check.passed:
            self.failed_checks += [failed_check(check)] * (check.severity == dg.AssetCheckSeverity.ERROR)


@contextmanager
def _writing_run_history() -> Iterator[None]:
    try:
        yield
    except OperationalError as error:
        raise OSError(f"Dagster's run history could not be written: {error.orig}") from None


def quick_instance(home: Path) -> dg.DagsterInstance:
    """The instance in that folder, with the quicker event log unless this version of Dagster no longer suits it."""
    with suppress(ImportError, AttributeError, TypeError):
        from dagster._core.instance.ref import InstanceRef

        from dagster_project.event_log import OpenEventLog

        OpenEventLog.require_fitting()
        storage = _OPEN_EVENT_LOG | {"config": {"base_dir": str(home / "history" / "runs")}}
        overrides = {"compute_logs": _NO_LOG_CAPTURE, "event_log_storage": storage}
        return dg.DagsterInstance.from_ref(InstanceRef.from_dir(str(home), overrides=overrides))
    return dg.DagsterInstance.from_config(str(home))


def unrecorded_instance() -> dg.DagsterInstance:
    """For a run that nobody will look up. Storing its thousand events would take a second."""
    instance = dg.DagsterInstance.ephemeral(settings={"python_logs": {"python_log_level": "WARNING"}})
    vars(instance.event_log_storage)["store_event"] = lambda _: None
    return instance


class WorkspaceOfTheCommand(Workspace):
    def tell_of_failure(self, context: dg.InitResourceContext) -> None:
        """The command prints the message and sends the notice itself."""


class Job:
    """The nightly job, loaded and ready to run."""

    def __init__(self, request: Request, night: Night, dbt: Dbt, stages: Listener) -> None:
        workspace = WorkspaceOfTheCommand(
            config_path=str(request.config),
            output_path=str(request.output.folder),
            as_of=request.as_of.isoformat() if request.as_of else None,
            accept_row_fall=request.accept_row_fall,
        )
        self._progress = _Progress(stages)

        @dg.logger
        def console(_: dg.InitLoggerContext) -> logging.Logger:
            logger = logging.Logger("notchwork")
            logger.addHandler(self._progress)
            return logger

        self._job = make_definitions(workspace, {"console": console}, night, dbt=dbt).resolve_job_def(JOB)
        with _writing_run_history():
            self._instance = (
                unrecorded_instance() if request.is_temporary else quick_instance(dagster_home(request.output))
            )

    def run(self) -> None:
        """Raises what stopped the build."""
        with _writing_run_history(), self._instance as instance:
            try:
                self._job.execute_in_process({"loggers": {"console": {}}}, instance)
            except dg.Failure as worded:
                raise worded.__cause__ or worded from None
            except dg.DagsterError:
                if not self._progress.failed_checks:
                    raise
                raise BuildError(*self._progress.failed_checks) from None
            if failure := getattr(instance.event_log_storage, "failure", None):
                print(f"The UI will show only part of this run. Its log failed: {failure}", file=sys.stderr)
