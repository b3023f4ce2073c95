"""Runs dbt in this process, through its public runner."""

import json
import os
import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from threading import current_thread, main_thread
from typing import Any, TextIO

from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner

from dbt_models import PROJECT_DIR
from warehouse import progress
from warehouse.building.engine import Counting
from warehouse.building.work_dir import WorkDir
from warehouse.errors import BuildError


def run_dbt(
    arguments: Sequence[str],
    target_path: Path,
    variables: Mapping[str, str | None],
    manifest: Any = None,
    project: Path = PROJECT_DIR,
) -> Any:
    """The command's result. A model or test that fails is part of that, and raises nothing.

    `variables` are those that the project reads from the environment, without their prefix. Without a `manifest`, dbt
    parses the project.
    """
    folders = {"project-dir": project, "profiles-dir": project, "target-path": target_path, "log-path": target_path}
    options = [*(f"--{name}={folder}" for name, folder in folders.items()), "--log-level=none", "--log-level-file=none"]
    target_path.mkdir(parents=True, exist_ok=True)
    # dbt's own log and the adapter would each hold their files until the process ends.
    with (target_path / "dbt.log").open("w", buffering=1, encoding="utf-8") as log, _environment(variables):
        try:
            with _interruptible():
                outcome = dbtRunner(manifest, [partial(_report, log)]).invoke([*arguments, *options])
        finally:
            DuckDBConnectionManager.close_all_connections()  # type: ignore[no-untyped-call]
    if isinstance(outcome.exception, Exception):
        raise BuildError(f"dbt failed: {outcome.exception}\n  Its log is in {target_path}.")
    if outcome.exception:
        raise outcome.exception
    return outcome.result


def build_models(
    work: WorkDir, counting: Counting, left_out: Sequence[str], absent: set[str], manifest: Callable[[], Any]
) -> Any:
    """The result of each model and test but those that are `left_out`. The `manifest` is for the default target."""
    command = ["build", "--no-write-json", f"--vars={json.dumps({'absent': sorted(absent)})}"]
    command += ["--resource-types", "model", "test", "--indirect-selection=empty"]
    command += ["--exclude", *left_out] * bool(left_out) + [f"--target={counting.target}"] * bool(counting.target)
    work.close()
    variables = counting.variables | {"FOLDER": str(work.folder)}
    return run_dbt(command, work.dbt_folder, variables, None if counting.target else manifest()).results


def _report(log: TextIO, event: Any) -> None:
    if event.info.level != "debug":
        log.write(f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} {event.info.level}: {event.info.msg}\n")
    if event.info.name in ("LogModelResult", "LogTestResult"):
        total = event.data.total if event.info.name == "LogModelResult" else event.data.num_models
        progress.report(f"{event.data.index} of {total} models and tests done")


@contextmanager
def _interruptible() -> Iterator[None]:
    """dbt cancels its queries on a KeyboardInterrupt, for which Dagster would raise an error of its own."""
    with ExitStack() as restoring:
        if current_thread() is main_thread():
            restoring.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        yield


@contextmanager
def _environment(variables: Mapping[str, str | None]) -> Iterator[None]:
    # Someone who also uses dbt elsewhere may have a target or a selection in their environment.
    theirs = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith(("DBT_", "NOTCHWORK_DBT_"))}
    ours = {f"NOTCHWORK_DBT_{name}": value for name, value in variables.items() if value}
    os.environ.update(ours)
    try:
        yield
    finally:
        for name in ours:
            del os.environ[name]
        os.environ.update(theirs)
