"""Invokes dbt in this process. Run as a program, it does so for each call that arrives on standard input."""

import gc
import json
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any

from dagster_project.dbt.call import Call, DbtError, Result

UNUSED_MACROS = {"utils", "relations", "snapshots", "functions", "seeds", "models", "incremental_strategy"}
"""Folders of dbt's own macros that a build on DuckDB never calls, since the project has its own materializations."""


def invoke(call: Call, on_progress: Callable[[str], None]) -> list[Result]:
    """A model or test that fails is part of the results, and raises nothing."""
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    def report(event: Any) -> None:
        # dbt's own logger would word every debugging event before it dropped it.
        if event.info.level != "debug":
            log.write(f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} {event.info.level}: {event.info.msg}\n")
        if event.info.name in ("LogModelResult", "LogTestResult"):
            total = event.data.total if event.info.name == "LogModelResult" else event.data.num_models
            on_progress(f"{event.data.index} of {total} models and tests done")

    folders = {"project-dir": call.project, "profiles-dir": call.project}
    folders |= dict.fromkeys(["target-path", "log-path"], call.target_path)
    options = [*(f"--{name}={folder}" for name, folder in folders.items()), "--log-level=none", "--log-level-file=none"]
    (log_path := Path(call.target_path, "dbt.log")).parent.mkdir(parents=True, exist_ok=True)
    with log_path.open("w", buffering=1, encoding="utf-8") as log, _environment(call.variables), chdir(call.project):
        try:
            outcome = dbtRunner(_manifest(call.parsed), [report]).invoke([*call.arguments, *options])
        finally:
            DuckDBConnectionManager.close_all_connections()  # type: ignore[no-untyped-call]
    if isinstance(outcome.exception, Exception):
        raise DbtError(str(outcome.exception))
    if outcome.exception:
        raise outcome.exception
    return [
        Result(own.node.unique_id, own.node.name, str(own.status), own.message, own.failures, own.execution_time)
        for own in getattr(outcome.result, "results", [])
    ]


def _manifest(parsed: str | None) -> Any:
    """None makes dbt parse the project."""
    from dbt.contracts.graph.manifest import Manifest

    if not (parsed and Path(parsed).exists()):
        return None
    manifest = Manifest.from_msgpack(Path(parsed).read_bytes())
    # dbt wraps every macro anew, twice for each model, and these are half of them.
    manifest.macros = {
        id: macro
        for id, macro in manifest.macros.items()
        if macro.package_name == "notchwork" or UNUSED_MACROS.isdisjoint(Path(macro.original_file_path).parts)
    }
    return manifest


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    # Someone who also uses dbt elsewhere may have a target or a selection in their environment.
    theirs = {name: os.environ.pop(name) for name in list(os.environ) if name.startswith(("DBT_", "NOTCHWORK_DBT_"))}
    ours = {f"NOTCHWORK_DBT_{name}": value for name, value in variables.items()}
    os.environ.update(ours)
    try:
        yield
    finally:
        for name in ours:
            del os.environ[name]
        os.environ.update(theirs)


def _warm_up() -> None:
    """Does what dbt would do first whatever the call: its imports, and the schemas that it checks a project against."""
    import dbt.cli.main  # noqa: F401
    from dbt.adapters.duckdb.credentials import DuckDBCredentials
    from dbt.contracts.project import Configuration, PackageConfig, ProfileConfig, Project, ProjectFlags

    for contract in (Configuration, DuckDBCredentials, PackageConfig, ProfileConfig, Project, ProjectFlags):
        contract.json_schema()


def _serve() -> None:
    """Loads dbt while the night reads its files, and then answers each call with lines of JSON."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The two pipes are kept from the libraries, which may print, and on Windows wait for standard input as they load.
    lines, answers, calls = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w"), SimpleQueue[Call]()
    os.dup2(nowhere := os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(nowhere, 1)

    def listen() -> None:
        for line in lines:
            calls.put(Call(**json.loads(line)))
        # The night has ended or was killed. Without its lock, nothing more may be written.
        os._exit(0)

    def answer(**message: object) -> None:
        answers.write(f"{json.dumps(message)}\n")
        answers.flush()

    Thread(target=listen, daemon=True).start()
    gc.disable()
    sys.setswitchinterval(0.0005)
    _warm_up()
    while call := calls.get():
        try:
            answer(results=list(map(asdict, invoke(call, lambda text: answer(progress=text)))))
        except DbtError as error:
            answer(error=str(error))


if __name__ == "__main__":
    _serve()
