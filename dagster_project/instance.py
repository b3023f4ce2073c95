"""Dagster's home in the output folder, which the command line and the UI share."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import yaml

from warehouse.output import Output
from warehouse.publishing.mending import mend_run_history

if TYPE_CHECKING:
    from dagster import DagsterInstance

CONFIG_VARIABLE = "NOTCHWORK_CONFIG"
OUTPUT_VARIABLE = "NOTCHWORK_OUTPUT"
PREFIX_VARIABLE = "NOTCHWORK_PREFIX"
QUIET = {"python_log_level": "WARNING"}
"""For the terminal. A run's page in the UI has every event."""

_FILES = {
    "dagster.yaml": {
        "telemetry": {"enabled": False},
        "python_logs": QUIET,
        # Capturing a step's output would take the terminal from the command.
        "compute_logs": {"module": "dagster.core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
        "nux": {"enabled": False},
        # The output folder's lock queues runs. Dagster's queue would wait for ever on one that was killed.
        "run_coordinator": {"module": "dagster.core.run_coordinator", "class": "DefaultRunCoordinator"},
    },
    "workspace.yaml": {
        "load_from": [{"python_module": {"module_name": "dagster_project.definitions", "location_name": "notchwork"}}]
    },
}


def dagster_home(output: Output) -> Path:
    mend_run_history(output)
    home = output.work / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    for name, contents in _FILES.items():
        file, text = home / name, yaml.safe_dump(contents)
        shutil.rmtree(file, ignore_errors=True)
        if not file.exists() or file.read_bytes().replace(b"\r", b"") != text.encode():
            file.write_text(text, encoding="utf-8")
    return home


@contextmanager
def recording(output: Output, run_id: str) -> Iterator["DagsterInstance"]:
    """The output folder's instance, for a run in this process.

    Dagster connects to SQLite anew for each of a night's several hundred events. Two settings of SQLite's halve what
    that costs: an idle connection spares a checkpoint each time, and a commit need not wait for the disk. A power cut
    can then lose the last events, but cannot damage the log.
    """
    from dagster import DagsterInstance
    from sqlalchemy import Engine, event

    def without_waiting(connection: object, _: object) -> None:
        if isinstance(connection, sqlite3.Connection):
            connection.execute("pragma synchronous = normal")

    home = dagster_home(output)
    with ExitStack() as held:
        event.listen(Engine, "connect", without_waiting)
        held.callback(event.remove, Engine, "connect", without_waiting)
        instance = held.enter_context(DagsterInstance.from_config(str(home)))
        instance.all_logs(run_id)
        for file in filter(Path.exists, (home / "history" / "runs" / f"{name}.db" for name in ("index", run_id))):
            held.enter_context(closing(sqlite3.connect(file, timeout=30))).execute("pragma schema_version")
        yield instance


def prune_runs(instance: "DagsterInstance", output: Output, kept: int | None) -> None:
    """Deletes all but the latest runs. A deployment of the user's own keeps its history as it sees fit."""
    home = output.work / "dagster"
    if not kept or instance.is_ephemeral or Path(instance.root_directory).resolve() != home.resolve():
        return
    for run in instance.get_run_ids()[kept:]:
        instance.delete_run(run)
        shutil.rmtree(home / "storage" / run, ignore_errors=True)
        for file in (home / "history" / "runs").glob(f"{run}.db*"):
            with suppress(OSError):
                file.unlink()
