"""Dagster's home in the output folder, which the command line and the UI share."""

import shutil
from contextlib import suppress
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

_FILES = {
    "dagster.yaml": {
        "telemetry": {"enabled": False},
        # For the terminal. A run's page in the UI has every event.
        "python_logs": {"python_log_level": "WARNING"},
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
